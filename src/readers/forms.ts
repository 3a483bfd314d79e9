import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { hasKeyword, KEYWORD } from "../parser/characters.ts";
import { Dialect } from "../parser/dialect.ts";
import { Parser } from "../parser/parser.ts";
import { asFault, type Place, type Problem } from "../rejection.ts";
import type { Construct } from "./bracket_counter.ts";
import { MARGIN } from "./current_line.ts";

/** One way of writing an instruction: how it is parsed, and how its end is found. */
export interface Form {
  readonly counted: Construct;
  readonly ends: "with its line" | "at its bracket" | "where another starts";
  /** How many bytes past the size limit must arrive before an instruction counts as too long. */
  readonly margin: number;
  /** Parses the instruction's first line, and returns whether that completes it. */
  parse(parser: Parser, source: ByteBuffer, first: number): boolean;
  /** Adds hints to the parser's problem. `begun` is set if it began on an earlier line. */
  explain?(problem: Problem, source: ByteBuffer, first: number, begun?: Place): Problem;
}

/** Deeper than any log line, and shallow enough for a trial parse to cost next to nothing. */
const TRIAL_DEPTH = 1000;
let trialParser: Parser | undefined;

function withHint(problem: Problem, hint: string | undefined): Problem {
  return { ...problem, hint: [problem.hint, hint].filter(Boolean).join("; ") };
}

function withOrigin(problem: Problem, begun: Place | undefined): Problem {
  return withHint(problem, begun && `the instruction began on line ${begun.line}`);
}

/** Adds the advice to use `--scan`, if that option can read the hash at `brace`. */
export function withScanHint(problem: Problem, source: ByteBuffer, brace: number): Problem {
  if (brace < 0 || (problem.code !== "syntax" && problem.code !== "argument")) return problem;
  trialParser ??= new Parser(TRIAL_DEPTH, true);
  try {
    if (!trialParser.readHash(source, brace, Dialect.SCANNED)) return problem;
  } catch (error) {
    asFault(error);
    return problem;
  }
  return withHint(problem, "--scan reads the hash in this line");
}

/** An argument list, with or without the word `populate`. */
export const ARGUMENTS: Form = {
  counted: "all",
  ends: "with its line",
  margin: 0,
  parse: (parser, source, first) =>
    hasKeyword(source.bytes, first)
      ? parser.readFirstLine(source, first + KEYWORD.length, Dialect.RUBY)
      : parser.readFirstLine(source, first, Dialect.WORDLESS),
  explain: (problem, _source, _first, begun) => withOrigin(problem, begun),
};

/** An instruction that starts with `{`. */
export const DOCUMENT: Form = {
  counted: "document",
  ends: "where another starts",
  margin: 2 * MARGIN,
  parse: (parser, source, first) => parser.readFirstLine(source, first, Dialect.WORDLESS),
  explain: (problem, source, first, begun) =>
    withOrigin(begun ? problem : withScanHint(problem, source, first), begun),
};

/** A hash in a top-level array. */
export const ITEM: Form = {
  ...DOCUMENT,
  ends: "at its bracket",
  parse: (parser, source, first) => parser.readHash(source, first, Dialect.WORDLESS),
};

/** With `--under`, a top-level array is one instruction. */
export const ARRAY: Form = {
  ...ARGUMENTS,
  counted: "array",
  ends: "at its bracket",
  margin: 2 * MARGIN,
  parse: (parser, source, first) => parser.readArray(source, first),
};
