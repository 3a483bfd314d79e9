/** What the first bytes of a line say about it. */

import { COLON, hasText, OPEN_BRACE, OPEN_BRACKET, SPACE } from "../bytes/ascii.ts";
import {
  hasKeyword,
  isByteOrderMark,
  KEYWORD,
  lookAhead,
  skipSpaces,
} from "../parser/characters.ts";
import { isRestBlank } from "../parser/comments.ts";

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

/** Can be told without waiting for more of the line. */
export function startsArrayOfHashes(bytes: Uint8Array, first: number): boolean {
  return bytes[first] === OPEN_BRACKET && bytes[skipSpaces(bytes, first + 1)] === OPEN_BRACE;
}

export function startsArray(bytes: Uint8Array, first: number): boolean {
  return bytes[first] === OPEN_BRACKET &&
    ARRAY_START.test(lookAhead(bytes, first).replace(STRING_OR_COMMENT, "$1"));
}

/** Kafka's tools print a tombstone so. */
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
