import type { Plan } from "./translate/translator.ts";

/** What the kernel takes from `src/`. `suitsKernel` in `src/engine` keeps it from what is left out. */
export const PLAN: Plan = {
  entries: ["kernel/fold.ts", "kernel/markers.ts", "kernel/tree_cells.ts"],
  replacements: [
    "kernel/bytes/arrays.ts",
    "kernel/bytes/byte_buffer.ts",
    "kernel/bytes/packed_text.ts",
    "kernel/paths.ts",
  ],
  singletons: [
    ...["Tape", "Entries", "Rule", "Editor", "LeafText", "ChangeRecorder", "Changes", "UndoLog"],
    ...["Store", "Nodes", "TextHeap", "ChildIndex", "ChangePrinter", "PatchPrinter", "PathPrinter"],
  ],
  leftOut: [
    // No array is opened.
    ...["openArray", "ArrayMerger.constructor", "ArrayMerger.merge"],
    ...["ItemLookUps.linked", "ItemLookUps.unlinked", "ItemLookUps.forget"],
    // No old values are kept, and no patch is applied.
    ...["ChangeRecorder.#noteOldValues", "PatchPrinter.#printTest", "sameNumber"],
  ],
};
