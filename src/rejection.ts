/**
 * Why input was refused.
 *
 * - `syntax`: not an instruction, or not JSON where JSON is needed
 * - `unfinished`: the instruction breaks off
 * - `argument`: well formed, but the rule has no use for it, as in `populate 42`
 * - `encoding`: bytes that are not text
 * - `max-depth`, `max-bytes`: past that limit
 * - `value`: a JavaScript value that has no JSON form
 * - `patch`: an operation or pointer that does not fit the tree
 * - `capacity`: out of memory
 */
export type PopulateErrorCode =
  | "syntax"
  | "unfinished"
  | "argument"
  | "encoding"
  | "max-depth"
  | "max-bytes"
  | "value"
  | "patch"
  | "capacity";

export interface Problem {
  readonly code: PopulateErrorCode;
  readonly reason: string;
  readonly hint?: string | undefined;
}

export interface Place {
  readonly line: number;
  readonly column: number;
  /** Printable text around the place, and how many of its characters come before it. */
  readonly excerpt: string;
  readonly caret: number;
}

/** Plain data rather than an `Error`: a log can hold millions, and stack traces are slow. */
export type Rejection = Problem & Place;

/** Thrown by code that knows what is wrong; whoever counts the lines makes it a `Rejection`. */
export class Fault {
  readonly problem: Problem;
  readonly offset: number;

  constructor(problem: Problem, offset = 0) {
    this.problem = problem;
    this.offset = offset;
  }
}

/** For `catch` blocks: lets through all but a `Fault`. */
export function asFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  throw error;
}
