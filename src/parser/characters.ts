/** Classifies and skips the characters of UTF-8 text: spaces, names, quotes and the keyword. */

import * as ascii from "../bytes/ascii.ts";
import { pack } from "../bytes/packed_text.ts";
import { characterLength, decode, shortCodePoint } from "../bytes/utf8.ts";
import { isLineEnd } from "../input/lines.ts";

const { APOSTROPHE, BACKSLASH, CASE_BIT, LOWER_B, LOWER_U, NON_ASCII, QUOTE, SPACE, TAB } = ascii;
const { byteSet, depthSteps } = ascii;

export const KEYWORD = "populate";
export const OPEN_CURLY_APOSTROPHE = 0x2018;
export const OPEN_CURLY_QUOTE = 0x201c;
export const ALL_BRACKETS: Int8Array = depthSteps(/[[{(]/, /[\]})]/);

const [POPU, LATE] = pack(KEYWORD);
const encoder = new TextEncoder();
const ASCII_NAME = byteSet(/\w/);

function isWideSpace(code: number): boolean {
  return code === 0xa0 || (code >= 0x2000 && code <= 0x200b) || code === 0x202f ||
    code === 0x2060 || code === 0x3000;
}

export function isByteOrderMark(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf;
}

/** The length of the white space character at `at`, or 0. */
export function spaceLength(bytes: Uint8Array, at: number): number {
  const byte = bytes[at]!;
  if (byte < NON_ASCII) {
    return byte === SPACE || byte === TAB || byte === 0x0b || byte === 0x0c ? 1 : 0;
  }
  return isWideSpace(shortCodePoint(bytes, at)) ? characterLength(bytes, at) : 0;
}

export function skipSpaces(bytes: Uint8Array, at: number): number {
  for (let length; (length = spaceLength(bytes, at)) > 0;) at += length;
  return at;
}

/**
 * The length of the non-ASCII name character at `at`, or 0. As in Ruby, any such character can be
 * part of a name, except for those that this parser treats as spaces or quotes.
 */
function wideNameLength(bytes: Uint8Array, at: number): number {
  const code = shortCodePoint(bytes, at);
  const isCurlyQuote = code >= OPEN_CURLY_APOSTROPHE && code <= OPEN_CURLY_QUOTE + 1;
  return isWideSpace(code) || isCurlyQuote || code === 0xfeff ? 0 : characterLength(bytes, at);
}

export function skipName(bytes: Uint8Array, at: number): number {
  for (;;) {
    while (ASCII_NAME[bytes[at]!] === 1) at++;
    const length = bytes[at]! < NON_ASCII ? 0 : wideNameLength(bytes, at);
    if (length === 0) return at;
    at += length;
  }
}

/**
 * Like `skipName`, for a symbol. Ruby's `inspect` leaves every non-ASCII character unquoted, so
 * only trailing spaces are not part of the name.
 */
export function skipSymbolName(bytes: Uint8Array, start: number): number {
  let end = skipName(bytes, start);
  for (let at = end, length; bytes[at]! >= NON_ASCII && (length = characterLength(bytes, at));) {
    if (isByteOrderMark(bytes, at)) break;
    const isSpace = at > start && spaceLength(bytes, at) > 0;
    const next = skipName(bytes, at += length);
    if (!isSpace || next > at) end = at = next;
  }
  return end;
}

export function isQuote(byte: number): boolean {
  return byte === QUOTE || byte === APOSTROPHE;
}

/** Whether Python's `u'…'` or `b'…'` starts at `at`. */
export function hasStringPrefix(bytes: Uint8Array, at: number): boolean {
  return (bytes[at] === LOWER_U || bytes[at] === LOWER_B) && isQuote(bytes[at + 1]!);
}

/** Whether a string opens at `at`, in text that need not parse. The quote of `it's` opens none. */
export function opensQuote(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== APOSTROPHE) return bytes[at] === QUOTE;
  return !ASCII_NAME[bytes[hasStringPrefix(bytes, at - 1) ? at - 2 : at - 1]!];
}

/** The quote that closes the one at `open`, or the end of the line if that comes first. */
export function findClosingQuote(bytes: Uint8Array, open: number): number {
  let at = open + 1;
  for (; !isLineEnd(bytes[at]!) && bytes[at] !== bytes[open]; at++) {
    if (bytes[at] === BACKSLASH && !isLineEnd(bytes[at + 1]!)) at++;
  }
  return at;
}

function lowerCaseWord(bytes: Uint8Array, at: number): number {
  const word = bytes[at]! | bytes[at + 1]! << 8 | bytes[at + 2]! << 16 | bytes[at + 3]! << 24;
  return word | CASE_BIT * 0x01010101;
}

/** Whether the word `populate`, in any case and not the start of a longer name, is at `at`. */
export function hasKeyword(bytes: Uint8Array, at: number): boolean {
  if (lowerCaseWord(bytes, at) !== POPU || lowerCaseWord(bytes, at + 4) !== LATE) return false;
  const end = at + KEYWORD.length;
  return bytes[end] === SPACE || skipName(bytes, end) === end;
}

/** Up to `limit` bytes of the line as a string, for rare syntax that a regex describes best. */
export function lookAhead(bytes: Uint8Array, at: number, limit = 256): string {
  let end = at;
  while (end < at + limit && !isLineEnd(bytes[end]!)) end++;
  return decode(bytes, at, end);
}

/** Where a match of `pattern` at `at` ends, or -1. It sees up to `limit` bytes of the line. */
export function skipMatch(pattern: RegExp, bytes: Uint8Array, at: number, limit?: number): number {
  const match = pattern.exec(lookAhead(bytes, at, limit));
  return match ? at + encoder.encode(match[0]).length : -1;
}
