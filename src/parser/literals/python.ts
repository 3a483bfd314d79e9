/** Converts Python's and Node's constants, escapes and byte strings to JSON. */

import { hasText } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { decode } from "../../bytes/utf8.ts";
import { lookAhead } from "../characters.ts";
import { NAMED_ESCAPES } from "./escapes.ts";
import { writeCodePoint } from "./json_text.ts";

const CONSTANTS = [
  ["True", "true"],
  ["False", "false"],
  ["None", "null"],
  ["undefined", "null"],
] as const;
const ESCAPE =
  /^\\(?:([\\'"])|([btnfr])|x(\p{AHex}{2})|u(\p{AHex}{4})|U(00(?:0\p{AHex}|10)\p{AHex}{4}))/u;
const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** The JSON for the name between `start` and `end`, if it is a constant of Python or Node. */
export function foreignConstant(bytes: Uint8Array, start: number, end: number): string | undefined {
  return CONSTANTS.find(([name]) => name.length === end - start && hasText(bytes, start, name))
    ?.[1];
}

/**
 * Writes the escape of `repr` or Node at `at` to `out`. Returns where it ends, or -1 if there is
 * none. Unlike in Ruby, `\xe9` is a character and not a byte.
 */
export function writePythonEscape(out: ByteBuffer, bytes: Uint8Array, at: number): number {
  const match = ESCAPE.exec(lookAhead(bytes, at, 10));
  if (!match) return -1;
  const [escape, itself, control, ...digits] = match;
  const code = itself?.charCodeAt(0) ?? NAMED_ESCAPES[control!] ?? parseInt(digits.join(""), 16);
  writeCodePoint(out, code);
  return at + escape.length;
}

/**
 * On entry, `out` holds one character for each byte of a `b'…'` literal. If those bytes are valid
 * UTF-8, they replace the characters.
 */
export function decodeBytes(out: ByteBuffer): void {
  const characters = decode(out.bytes, 0, out.length);
  if (characters.length === out.length || /[^\0-\xff]/.test(characters)) return;
  const bytes = Uint8Array.from(characters, (character) => character.charCodeAt(0));
  try {
    strictDecoder.decode(bytes);
  } catch {
    return;
  }
  out.length = 0;
  out.pushBytes(bytes);
}
