/** Finds JavaScript's two kinds of comment within one line. */

import { byteSet, COLON, isLetter, SLASH, SPACE } from "../bytes/ascii.ts";
import { isLineEnd } from "../input/lines.ts";
import type { Problem } from "../rejection.ts";
import { lookAhead, skipSpaces } from "./characters.ts";

export const STAR = 0x2a;
/**
 * How many bytes a lookahead may read. This must stay well below the readers' `MARGIN`, so that the
 * result does not depend on how much of a line has arrived.
 */
export const COMMENT_REACH = 256;

const TOUCHES_COMMENT = byteSet(/(?![,()[\]{}])[!-~]/);
const EMPTY_REGEX = /^\/\/[mixnu]*\s*(?:[,\]})]|$)/;

export function unclosedComment(closer = "*/"): Problem {
  return { code: "unfinished", reason: `this comment is never closed by \`${closer}\`` };
}

export function startsBlockComment(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === SLASH && bytes[at + 1] === STAR;
}

/**
 * Whether a comment starts at `at`. The `//` of an unquoted URL does not count, because
 * `[http://a,` would then be read as a label that waits for its value.
 */
export function startsComment(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== SLASH) return false;
  if (bytes[at + 1] !== SLASH) return bytes[at + 1] === STAR;
  return bytes[at - 1] !== COLON || !isLetter(bytes[at - 2]!) || bytes[at + 2]! <= SPACE;
}

/** Tells a comment from part of a path such as `src/*.js`, in text that does not parse. */
export function isSureComment(bytes: Uint8Array, comment: number): boolean {
  return !TOUCHES_COMMENT[bytes[comment - 1]!] || bytes[comment + 2]! <= SPACE;
}

/** Whether the `//` at `at` can be an empty regular expression, which is a value in a log. */
export function isEmptyRegex(bytes: Uint8Array, at: number): boolean {
  return EMPTY_REGEX.test(lookAhead(bytes, at, COMMENT_REACH));
}

/** Where the block comment that `at` is inside ends, or -1 if the line or `limit` comes first. */
export function findCommentEnd(bytes: Uint8Array, at: number, limit: number = Infinity): number {
  for (; at < limit && !isLineEnd(bytes[at]!); at++) {
    if (bytes[at] === STAR && bytes[at + 1] === SLASH) return at + 2;
  }
  return -1;
}

/** Skips white space, and block comments that end in this line and within `reach` bytes. */
export function skipBlanks(bytes: Uint8Array, start: number, reach: number = Infinity): number {
  let at = skipSpaces(bytes, start);
  while (startsBlockComment(bytes, at)) {
    const end = findCommentEnd(bytes, at + 2, start + reach);
    if (end < 0) break;
    at = skipSpaces(bytes, end);
  }
  return at;
}

/** Whether only white space and comments follow in the line, as far as a lookahead can tell. */
export function isRestBlank(bytes: Uint8Array, at: number): boolean {
  const next = skipBlanks(bytes, at, COMMENT_REACH);
  return isLineEnd(bytes[next]!) || startsComment(bytes, next);
}
