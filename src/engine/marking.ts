/** Where the instruction is in a line that has a marker. */
export const Marking = {
  /** No log: each line is an instruction. */
  NO_MARKER: 0,
  /** `--logs`: from the word `populate` on. */
  WORD: 1,
  /** `--after`: the arguments behind the marker. */
  ARGUMENTS_AFTER: 2,
  /** The same, once ambiguous arguments have been reported, or if no notices are wanted. */
  ANY_AFTER: 3,
  /** `--scan`: the hash at the first brace, or behind the marker. */
  FIRST_HASH: 4,
  HASH_AFTER: 5,
} as const;

/** What a reader of logs looks for, so that the kernel can take the simple lines by itself. */
export interface LineMarker {
  readonly marking: number;
  readonly text: Uint8Array;
}
