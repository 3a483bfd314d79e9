/** Spells text as `JSON.stringify` does, so that equal strings are equal bytes. */

import { BACKSLASH, NON_ASCII, QUOTE, SPACE } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { characterLength } from "../../bytes/utf8.ts";
import { unicodeEscape } from "../../printable.ts";
import { encodingFault } from "../faults.ts";

const CONTROL_ESCAPES = Array.from(
  { length: SPACE },
  (_, code) => JSON.stringify(String.fromCharCode(code)).slice(1, -1),
);

export function spellByte(out: ByteBuffer, byte: number): void {
  if (byte < SPACE) return out.pushAscii(CONTROL_ESCAPES[byte]!);
  if (byte === QUOTE || byte === BACKSLASH) out.push(BACKSLASH);
  out.push(byte);
}

export function spellCodePoint(out: ByteBuffer, code: number): void {
  if (code < NON_ASCII) return spellByte(out, code);
  if (code >= 0xd800 && code <= 0xdfff) return out.pushAscii(unicodeEscape(code));
  const following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out.push(0xff80 >> following & 0xff | code >> 6 * following);
  for (let i = following - 1; i >= 0; i--) out.push(0x80 | code >> 6 * i & 0x3f);
}

/** Spells the character at `at`, which must be valid, and returns where it ends. */
export function spellCharacter(out: ByteBuffer, bytes: Uint8Array, at: number): number {
  const end = at + characterLength(bytes, at);
  if (end === at) throw encodingFault(bytes, at);
  while (at < end) spellByte(out, bytes[at++]!);
  return end;
}

/** Spells input that has no escapes of its own, but may need some in JSON. */
export function spellText(out: ByteBuffer, bytes: Uint8Array, at: number, end: number): void {
  while (at < end) at = spellCharacter(out, bytes, at);
}
