/**
 * A kernel's memory, by address: the parser's state, the kernel's own tables, a window onto the
 * source, and from `FREE_START` on whatever its owner keeps there.
 */

/** The words through which numbers go in and out, from address 0. The parser's state comes first. */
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
  /** What a fold has done, and the address and length of what it has printed. */
  LINES: 9,
  INSTRUCTIONS: 10,
  PATCHES: 11,
  OPERATIONS: 12,
  OUTPUT: 13,
  OUTPUT_LENGTH: 14,
  /** The number of the line that a fold starts at. */
  FIRST_LINE: 15,
  /** The size of the inner lines that were read, in which a line end counts as one byte. */
  LINE_BYTES: 16,
  /** Whether any line that the kernel has unwrapped was a deletion. */
  HAS_DELETED: 17,
  /** For `--item-key`: the first array that could not be matched by key, that key, and why. */
  FALLBACK_ARRAY: 18,
  FALLBACK_KEY: 19,
  IS_REPEATED: 20,
  /** Whether a line with a list of hashes is left to JavaScript, which gives a notice about it. */
  DECLINES_LISTS_OF_HASHES: 21,
  /** The tree's state, from here on. */
  TREE: 22,
} as const;

/** What a pointer into an envelope is for. */
export const Role = { NO_MORE: 0, TAKE: 1, DELETE_WHEN: 2, KEY: 3, OUTER_KEY: 4 } as const;

export const STATIC_START = 1024;
export const STATIC_END = 32_768;
export const WINDOW_START: number = STATIC_END;
export const WINDOW_SIZE = 262_144;
/** A search looks this far ahead at most. */
export const MAX_DISTANCE = 1024;
/** The most bytes of the text that a printer puts before a line's number. */
export const MAX_HEADING = 32_768;
export const FREE_START: number = WINDOW_START + WINDOW_SIZE + 2 * MAX_DISTANCE;

/** The most words that one window of source can add to a tape. */
export const TOKEN_ROOM: number = (WINDOW_SIZE + 2) * 4;
export const WORD_ROOM: number = WINDOW_SIZE;

/** A kernel that folds has a marker, then a heap for the tree and the output, and the tape last. */
export const MARKER_START: number = FREE_START;
export const HEAP_START: number = MARKER_START + MAX_DISTANCE;
/** The bytes of a buffer for printing, which is more than any admitted instruction can need. */
export const BUFFER_SIZE: number = 12 * 2 ** 20;
