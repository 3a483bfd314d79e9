export { allocateWords } from "./bytes/heap";
export { setEnvelope } from "./envelope";
export { readInnerLines, readSimpleLine, readSimpleTokens } from "./fast_path";
export {
  addItemKey,
  foldSimpleLines,
  foldTape,
  setMode,
  setOutput,
  setRule,
  startFolding,
} from "./fold";
export { findStop, skipSimpleLines } from "./search";
export { setRoom } from "./snapshots";
export { setMarker } from "./markers";
