/** What the first bytes of a line say about it. */

import * as ascii from "../bytes/ascii.ts";
import { isLineEnd } from "../input/lines.ts";
import {
  hasKeyword,
  isByteOrderMark,
  KEYWORD,
  lookAhead,
  skipSpaces,
} from "../parser/characters.ts";
import { isRestBlank } from "../parser/comments.ts";
import { type CurrentLine, MARGIN } from "./current_line.ts";

const { COLON, EQUALS, OPEN_BRACE, OPEN_BRACKET, SPACE, UNDERSCORE, hasText } = ascii;

/** Enough of a line to tell how it starts, however low the size limit is. */
export const LINE_HEAD = 16;

const SCALAR = String.raw`"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*|true|false|null|nil`;
/** Many logs start their lines with a bracket too: `[INFO]`, `[2031-04-05 06:07]`, `[1] pry>`. */
const ARRAY_START = new RegExp(
  String
    .raw`^\[\s*(?:$|[[{]|"(?:[^"\\]|\\.?)*$|(?:${SCALAR})\s*(?:,|$)|(?:${SCALAR})?\s*\]\s*(?:$|\[\s*\{)|\]\s*[[{])`,
);

const STRING_OR_COMMENT = /("(?:[^"\\]|\\.)*"?)|\/\*.*?(?:\*\/|$)|\/\/.*/gs;

export function skipByteOrderMarks(bytes: Uint8Array, at: number): number {
  while (isByteOrderMark(bytes, at)) at += 3;
  return at;
}

export function startsInstruction(bytes: Uint8Array, first: number): boolean {
  return bytes[first] === OPEN_BRACE || bytes[first] === COLON || hasKeyword(bytes, first);
}

/** Whether this is a new instruction whatever came before. `populate: 1` is a pair. */
export function startsWithKeyword(bytes: Uint8Array, first: number): boolean {
  const after = first + KEYWORD.length;
  return hasKeyword(bytes, first) && !(bytes[after] === COLON && bytes[after + 1]! <= SPACE);
}

/** Unlike `startsArray`, this needs no more of the line than the `[{`. */
export function startsArrayOfHashes(bytes: Uint8Array, first: number): boolean {
  return bytes[first] === OPEN_BRACKET && bytes[skipSpaces(bytes, first + 1)] === OPEN_BRACE;
}

export function startsArray(bytes: Uint8Array, first: number): boolean {
  return bytes[first] === OPEN_BRACKET &&
    ARRAY_START.test(lookAhead(bytes, first).replace(STRING_OR_COMMENT, "$1"));
}

/** Whether the line is a lone `null`, which is how Kafka's tools print a tombstone. */
export function isNullLine(bytes: Uint8Array, first: number): boolean {
  return hasText(bytes, first, "null") && isRestBlank(bytes, first + 4);
}

export function hintForStrayLine(bytes: Uint8Array, first: number): string {
  const text = lookAhead(bytes, first, 400);
  if (text.startsWith("```")) return "a comment starts with `#`";
  return /\{\s*(?:["':]|\w+:|$)/.test(text) && !text.includes(KEYWORD)
    ? "to fold the hashes in a log, use --scan; --logs and --after TEXT pick out instructions"
    : "to pick instructions out of a log, use --logs or --after TEXT";
}

/** Ruby's marks for block comments and for the end of the code. They count only in column 1. */
type LineMark = "=begin" | "=end" | "__END__";

/**
 * The mark at `start`, in column 1. The result is "unknown" until enough of the line has arrived.
 */
export function markAt(line: CurrentLine, start: number): LineMark | "unknown" | undefined {
  const { bytes } = line;
  if (bytes[start] !== EQUALS && bytes[start] !== UNDERSCORE) return;
  if (line.lacks(start)) return "unknown";
  for (const mark of ["=begin", "=end"] as const) {
    if (hasText(bytes, start, mark) && bytes[start + mark.length]! <= SPACE) return mark;
  }
  if (!hasText(bytes, start, "__END__")) return;
  const end = skipSpaces(bytes, start + "__END__".length);
  return end - start < MARGIN && isLineEnd(bytes[end]!) ? "__END__" : undefined;
}
