import type { Tape } from "../tape/tape.ts";

/** Something that is done to each instruction between the parser and the rule. */
export interface TapeStep {
  /** May edit the tape. Returns false to skip the instruction; a `Fault` rejects it. */
  apply(tape: Tape, line: number): boolean;
  /**
   * While this is true, the kernel may not bypass the step, even if the table of options lets it.
   */
  readonly needsEveryTape?: boolean;
}
