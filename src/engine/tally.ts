/** How many instructions have been folded, and what has come of them. */
export interface Tally {
  accepted: number;
  patches: number;
  operations: number;
}
