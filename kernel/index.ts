export { readPlainLine, readPlainTokens } from "./fast_lane";
export { findStop, skipPlainLines } from "./search";
