import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { Dialect } from "../parser/dialect.ts";
import { Parser } from "../parser/parser.ts";
import { asFault, type Problem } from "../rejection.ts";

/** Deeper than any log line, and shallow enough for the trial to cost next to nothing. */
const MAX_DEPTH = 1000;
let parser: Parser | undefined;

/** Adds the advice to use `--scan`, if that can read the hash at `brace`. */
export function withScanHint(problem: Problem, source: ByteBuffer, brace: number): Problem {
  if (brace < 0 || (problem.code !== "syntax" && problem.code !== "argument")) return problem;
  try {
    if (!(parser ??= new Parser(MAX_DEPTH, true)).readHash(source, brace, Dialect.SCANNED)) {
      return problem;
    }
  } catch (error) {
    asFault(error);
    return problem;
  }
  const advice = "--scan reads the hash in this line";
  return { ...problem, hint: problem.hint ? `${problem.hint}; ${advice}` : advice };
}
