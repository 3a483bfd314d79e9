/**
 * A kernel's memory, by address: the parser's state, the kernel's own tables, a window onto the
 * source, and from `FREE_START` on whatever its owner keeps there.
 */

/** The parser's state, in words from address 0. */
export const Cell = {
  EXPECTING: 0,
  OPEN: 1,
  DEPTH: 2,
  MAX_DEPTH: 3,
  LAST_CLOSER: 4,
  READS_ONE_HASH: 5,
  DIALECT: 6,
  END: 7,
  WORD_COUNT: 8,
} as const;

export const STATIC_START = 1024;
export const STATIC_END = 32_768;
export const WINDOW_START: number = STATIC_END;
export const WINDOW_SIZE = 262_144;
/** A search looks this far ahead at most. */
export const MAX_DISTANCE = 1024;
export const FREE_START: number = WINDOW_START + WINDOW_SIZE + 2 * MAX_DISTANCE;
