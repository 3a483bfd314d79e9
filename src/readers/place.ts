/** Describes a position in the input for an error message: line, column and excerpt. */

import { SPACE, TILDE } from "../bytes/ascii.ts";
import { characterLength, countCharacters, decode, isContinuation } from "../bytes/utf8.ts";
import { isLineEnd } from "../input/lines.ts";
import { printable } from "../printable.ts";
import type { Place } from "../rejection.ts";

/** How many bytes an excerpt shows on either side. */
export const EXCERPT_REACH = 48;

const SURROGATE = /[\ud800-\udfff]/;

function show(bytes: Uint8Array, start: number, end: number): string {
  if (start === end) return "";
  let plain = start;
  while (plain < end && bytes[plain]! >= SPACE && bytes[plain]! <= TILDE) plain++;
  // This shortcut matters: every multi-line hash gets an excerpt, in case it fails later.
  if (plain === end) return decode(bytes, start, end);
  let text = "";
  let valid = start;
  for (let at = start; at < end;) {
    const length = characterLength(bytes, at);
    if (length === 0) {
      text += `${decode(bytes, valid, at)}\\x${bytes[at]!.toString(16)}`;
      valid = at + 1;
    }
    at += length || 1;
  }
  return printable((text + decode(bytes, valid, end)).replaceAll("\t", " "));
}

/** The text around `at` in the line that starts at `start`, up to `reach` bytes after `at`. */
export function excerptOf(
  bytes: Uint8Array,
  start: number,
  at: number,
  reach = EXCERPT_REACH,
): Pick<Place, "excerpt" | "caret"> {
  let from = Math.max(start, at - EXCERPT_REACH);
  while (from > start && from < at && isContinuation(bytes[from]!)) from++;
  let to = at;
  while (to < at + Math.min(reach, EXCERPT_REACH) && !isLineEnd(bytes[to]!)) to++;
  for (let i = 0; i < 3 && to > at && isContinuation(bytes[to]!); i++) to--;
  const before = (from > start ? "…" : "") + show(bytes, from, at);
  return {
    excerpt: before + show(bytes, at, to) + (isLineEnd(bytes[to]!) ? "" : "…"),
    caret: SURROGATE.test(before) ? [...before].length : before.length,
  };
}

export function placeOf(bytes: Uint8Array, start: number, at: number, line: number): Place {
  return { line, column: countCharacters(bytes, start, at) + 1, ...excerptOf(bytes, start, at) };
}
