/** Escapes text exactly as `JSON.stringify` does, so that equal strings are equal bytes. */

import { BACKSLASH, NON_ASCII, QUOTE, SPACE } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { characterLength } from "../../bytes/utf8.ts";
import { unicodeEscape } from "../../printable.ts";
import { encodingFault } from "../faults.ts";

const CONTROL_ESCAPES = Array.from(
  { length: SPACE },
  (_, code) => JSON.stringify(String.fromCharCode(code)).slice(1, -1),
);

export function writeByte(out: ByteBuffer, byte: number): void {
  if (byte < SPACE) return out.pushAscii(CONTROL_ESCAPES[byte]!);
  if (byte === QUOTE || byte === BACKSLASH) out.push(BACKSLASH);
  out.push(byte);
}

export function writeCodePoint(out: ByteBuffer, code: number): void {
  if (code < NON_ASCII) return writeByte(out, code);
  if (code >= 0xd800 && code <= 0xdfff) return out.pushAscii(unicodeEscape(code));
  const following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out.push(0xff80 >> following & 0xff | code >> 6 * following);
  for (let i = following - 1; i >= 0; i--) out.push(0x80 | code >> 6 * i & 0x3f);
}

/** Writes the character at `at` and returns where it ends. Throws if it is not valid UTF-8. */
export function writeCharacter(out: ByteBuffer, bytes: Uint8Array, at: number): number {
  const end = at + characterLength(bytes, at);
  if (end === at) throw encodingFault(bytes, at);
  while (at < end) writeByte(out, bytes[at++]!);
  return end;
}

/** Writes input that has no escapes of its own, but may need some in JSON. */
export function writeText(out: ByteBuffer, bytes: Uint8Array, at: number, end: number): void {
  while (at < end) at = writeCharacter(out, bytes, at);
}
