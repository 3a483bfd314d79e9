import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { hasKeyword, KEYWORD } from "../parser/characters.ts";
import { Dialect } from "../parser/dialect.ts";
import type { Parser } from "../parser/parser.ts";
import type { Place, Problem } from "../rejection.ts";
import type { Counted } from "./bracket_counter.ts";
import { MARGIN } from "./current_line.ts";
import { withScanHint } from "./scan_hint.ts";

/** What sets one way of writing an instruction apart from the others. */
export interface Form {
  readonly counted: Counted;
  readonly ends: "with its line" | "at its bracket" | "where another starts";
  /** How many bytes past the size limit must have arrived, before it is known to be too long. */
  readonly margin: number;
  /** Reads its first line, and returns whether that completes it. */
  parse(parser: Parser, source: ByteBuffer, first: number): boolean;
  /** Adds hints to what the parser has found wrong. */
  explain?(problem: Problem, source: ByteBuffer, first: number, begun?: Place): Problem;
}

function withOrigin(problem: Problem, begun: Place | undefined): Problem {
  const origin = begun && `the instruction began on line ${begun.line}`;
  return { ...problem, hint: [problem.hint, origin].filter(Boolean).join("; ") };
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

/** One that starts with `{`. */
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
  counted: "array",
  ends: "at its bracket",
  margin: 2 * MARGIN,
  parse: (parser, source, first) => parser.readArray(source, first),
  explain: ARGUMENTS.explain!,
};
