/**
 * Why input was refused.
 *
 * - `syntax`: the text is not an instruction, or not JSON where JSON is needed
 * - `unfinished`: the instruction is cut off
 * - `argument`: the instruction is well formed, but cannot be folded, as in `populate 42`
 * - `encoding`: the bytes are not valid text
 * - `max-depth`, `max-bytes`: the instruction is past that limit
 * - `value`: a JavaScript value has no JSON form
 * - `patch`: an operation or a pointer does not fit the tree
 * - `capacity`: memory has run out
 * - `unreadable`: a layer cannot be read, or the parser of its format cannot be loaded
 * - `schema`: the layers do not add up to what the schema asks for
 *
 * @example Recognise input that is cut off
 * ```ts
 * import { throws } from "node:assert/strict";
 * import { OptionsTree, type PopulateErrorCode } from "@populate/populate";
 *
 * const code: PopulateErrorCode = "unfinished";
 * throws(() => new OptionsTree().fold("populate :a => [:b"), { code });
 * ```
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
  | "capacity"
  | "unreadable"
  | "schema";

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
