/**
 * Finds the end of `#<…>`. Ruby lets a class print anything in there, so this goes by what stands
 * around each character: a quote opens a string only where a value can start, and the last `>` is
 * the one that the surrounding instruction can go on from.
 */

import {
  APOSTROPHE,
  BACKSLASH,
  byteSet,
  COLON,
  DOT,
  EQUALS,
  GREATER,
  hasText,
  isLetter,
  LESS,
  MINUS,
  POUND,
  QUOTE,
  SPACE,
} from "../bytes/ascii.ts";
import { isLineEnd } from "../input/lines.ts";
import { skipSpaces } from "./characters.ts";
import { skipSigilName } from "./symbols.ts";

const BEFORE_VALUE = byteSet(/[ =>[{(:,.]/);
const BEFORE_SYMBOL = byteSet(/[ =[{(]/);
const AFTER_STRING = byteSet(/[ =>\]}):,.;]/);
const AFTER_VALUE = byteSet(/[,\]})]/);
const IN_WORD = byteSet(/[\w\x80-\xff]/);

/** Rails before 6.1 prints its parameters without the `#`. */
export function startsObject(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] === LESS) return hasText(bytes, at, "<ActionController::");
  return bytes[at] === POUND && bytes[at + 1] === LESS &&
    (isLetter(bytes[at + 2]!) || bytes[at + 2] === POUND || bytes[at + 2]! >= 0x80);
}

/** Where the object that starts at `start` ends, or -1 if the line ends first. */
export function skipObject(bytes: Uint8Array, start: number): number {
  let depth = 0;
  for (let at = start; !isLineEnd(bytes[at]!); at++) {
    const byte = bytes[at]!;
    if (byte === QUOTE || byte === APOSTROPHE) {
      if (BEFORE_VALUE[bytes[at - 1]!]) at = endOfString(bytes, at);
    } else if (byte === COLON) {
      at = endOfAngleSymbol(bytes, at);
    } else if (byte === LESS) {
      if (depth === 0 || opens(bytes, at)) depth++;
    } else if (byte === GREATER && closes(bytes, at, depth) && --depth === 0) {
      return at + 1;
    }
  }
  return -1;
}

/** The closing quote, or `open` itself if that is just a stray quote in a message. */
function endOfString(bytes: Uint8Array, open: number): number {
  for (let at = open + 1; !isLineEnd(bytes[at]!); at++) {
    if (bytes[at] === bytes[open]) return AFTER_STRING[bytes[at + 1]!] ? at : open;
    if (bytes[at] === BACKSLASH && !isLineEnd(bytes[at + 1]!)) at++;
  }
  return open;
}

/** The last byte of a symbol such as `:>` or `:<=>`, or `colon` itself. */
function endOfAngleSymbol(bytes: Uint8Array, colon: number): number {
  if (bytes[colon + 1] !== GREATER && bytes[colon + 1] !== LESS) return colon;
  const isSymbol = BEFORE_SYMBOL[bytes[colon - 1]!] || hasText(bytes, colon - 2, "=>");
  return isSymbol ? skipSigilName(bytes, colon + 1) - 1 : colon;
}

function opens(bytes: Uint8Array, at: number): boolean {
  return startsObject(bytes, at - 1) || isLetter(bytes[at + 1]!);
}

function closes(bytes: Uint8Array, at: number, depth: number): boolean {
  const next = skipSpaces(bytes, at + 1);
  if (AFTER_VALUE[bytes[next]!] || isLineEnd(bytes[next]!)) return true;
  const before = bytes[at - 1];
  if (before === EQUALS || before === MINUS || before === SPACE) return bytes[at + 1] === GREATER;
  if (depth > 1) return !IN_WORD[bytes[at + 1]!];
  return hasText(bytes, next, "=>") || bytes[next] === POUND || bytes[next] === BACKSLASH ||
    (bytes[next] === DOT && bytes[next + 1] === DOT);
}
