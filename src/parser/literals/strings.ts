/** Reads quoted strings in every dialect, and writes their contents as JSON text. */

import {
  APOSTROPHE,
  AT_SIGN,
  BACKSLASH,
  byteSet,
  DOLLAR,
  isDigit,
  MINUS,
  OPEN_BRACE,
  POUND,
  QUOTE,
  SPACE,
} from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { characterLength, shortCodePoint } from "../../bytes/utf8.ts";
import { isLineEnd } from "../../input/lines.ts";
import { Fault } from "../../rejection.ts";
import { OPEN_CURLY_APOSTROPHE, OPEN_CURLY_QUOTE, skipName } from "../characters.ts";
import { Dialect } from "../dialect.ts";
import { syntaxFault } from "../faults.ts";
import { EscapeReader, invalidEscape } from "./escapes.ts";
import { writeCharacter } from "./json_text.ts";
import { writePythonEscape } from "./python.ts";

/** Bytes that mean themselves in a double-quoted string and need no escape in JSON. */
const PLAIN = byteSet(/[ !$-[\]-\x7f]/);
const PLAIN_IN_APOSTROPHES = byteSet(/[ !#-&(-[\]-\x7f]/);
const JSON_ESCAPE = byteSet(/["\\/bfnrtu]/);
const SPECIAL_GLOBAL = byteSet(/[\d~*$?!@/\\;,.=:<>&`'+]/);
/** Keeps a line full of opening quotes from being searched once for each. */
const LONGEST_NAME = 4096;
const escapes = new EscapeReader();

/** The code point that closes a string opened at `at`, or -1 if no string opens there. */
export function closingQuote(bytes: Uint8Array, at: number): number {
  const code = shortCodePoint(bytes, at);
  if (code === QUOTE || code === APOSTROPHE) return code;
  return code === OPEN_CURLY_QUOTE || code === OPEN_CURLY_APOSTROPHE ? code + 1 : -1;
}

/** Tells `:“a b”`, pasted from a document, from `:“a`, a name as Ruby prints it. */
export function startsCurlyString(bytes: Uint8Array, start: number): boolean {
  const closer = bytes[start]! < 0x80 ? -1 : closingQuote(bytes, start);
  if (closer < 0) return false;
  for (let at = start; !isLineEnd(bytes[at]!); at++) {
    if (at === start + LONGEST_NAME) return true;
    if (shortCodePoint(bytes, at) === closer) return skipName(bytes, at + 3) === at + 3;
  }
  return false;
}

/** Skips the text that can go to the tape unchanged, in the string whose quote is at `open`. */
export function skipPlainText(bytes: Uint8Array, open: number): number {
  const plain = bytes[open] === QUOTE ? PLAIN : PLAIN_IN_APOSTROPHES;
  for (let at = open + 1;;) {
    while (plain[bytes[at]!] === 1) at++;
    const length = bytes[at]! < 0x80 ? 0 : characterLength(bytes, at);
    if (length === 0) return at;
    at += length;
  }
}

/**
 * Writes the string that opens at `start` to `out`, and returns where it ends. A `foreign` string
 * is known not to be Ruby or JSON, so its escapes do not depend on the kind of quote.
 */
export function writeString(
  out: ByteBuffer,
  bytes: Uint8Array,
  start: number,
  dialect: number,
  foreign = false,
): number {
  const closer = foreign ? bytes[start]! : closingQuote(bytes, start);
  const isDouble = !foreign && (closer === QUOTE || closer === OPEN_CURLY_QUOTE + 1);
  const mayInterpolate = isDouble && dialect === Dialect.RUBY;
  const outStart = out.length;
  let hasEscapes = false;
  let at = start + characterLength(bytes, start);
  while (shortCodePoint(bytes, at) !== closer) {
    const byte = bytes[at]!;
    if (isLineEnd(byte) || (byte === BACKSLASH && isLineEnd(bytes[at + 1]!))) {
      const hint = "a string ends on its own line; write \\n for a line break";
      throw new Fault({ code: "unfinished", reason: "unterminated string", hint }, start);
    }
    if (dialect === Dialect.JSON) checkJson(bytes, at);
    if (byte === BACKSLASH && isDouble) {
      at = escapes.read(out, bytes, at);
      hasEscapes = true;
      continue;
    }
    if (byte === BACKSLASH) {
      const end = dialect === Dialect.SCANNED ? writePythonEscape(out, bytes, at) : -1;
      if (end >= 0) {
        at = end;
        continue;
      }
      if (bytes[at + 1] === BACKSLASH || shortCodePoint(bytes, at + 1) === closer) at++;
    } else if (byte === POUND && mayInterpolate && interpolates(bytes, at + 1)) {
      throw syntaxFault(at, "string interpolation is not evaluated", "write \\# for a plain #");
    }
    at = writeCharacter(out, bytes, at);
  }
  if (hasEscapes) checkEscapedBytes(out, outStart, start);
  return at + characterLength(bytes, at);
}

/** Whether a `#` before `at` starts `#{code}`, `#@variable` or `#$variable`. */
function interpolates(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== AT_SIGN && bytes[at] !== DOLLAR) return bytes[at] === OPEN_BRACE;
  // Ruby has a global `$"` too, but text that ends in `#$` is far more likely.
  if (bytes[at] === DOLLAR && SPECIAL_GLOBAL[bytes[at + 1]!]) return true;
  const hasSecondSign = bytes[at + 1] === (bytes[at] === AT_SIGN ? AT_SIGN : MINUS);
  const name = hasSecondSign ? at + 2 : at + 1;
  return !isDigit(bytes[name]!) && skipName(bytes, name) > name;
}

function checkJson(bytes: Uint8Array, at: number): void {
  if (bytes[at]! < SPACE) throw syntaxFault(at, "a JSON string cannot hold a control character");
  if (bytes[at] === BACKSLASH && !JSON_ESCAPE[bytes[at + 1]!]) throw invalidEscape(bytes, at);
}

/** Escapes such as `\xC3\xA9` give single bytes, which must add up to characters. */
function checkEscapedBytes(out: ByteBuffer, from: number, start: number): void {
  out.bytes[out.length] = 0;
  for (let at = from, length; at < out.length; at += length) {
    length = characterLength(out.bytes, at);
    if (length > 0) continue;
    throw new Fault({
      code: "encoding",
      reason: "the string's escapes spell bytes that are not UTF-8",
      hint: "JSON holds only text; --encoding applies to the input's own bytes, not to escapes",
    }, start);
  }
}
