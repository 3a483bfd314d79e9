import { BACKSLASH, QUOTE, SPACE } from "./ascii.ts";
import type { ByteBuffer } from "./byte_buffer.ts";

/** From this length on, the native encoder is faster than a loop, despite its cost per call. */
const LONG_STRING = 128;
const encoder = new TextEncoder();

/** Replaces the contents of `out` with `text`, escaped as in JSON but without the quotes. */
export function spellString(out: ByteBuffer, text: string): void {
  out.length = 0;
  if (text.length >= LONG_STRING || !copyIfAscii(out, text)) {
    encodeInto(out, JSON.stringify(text).slice(1, -1));
  }
}

/** Returns false unless the text is ASCII and needs no escapes. */
function copyIfAscii(out: ByteBuffer, text: string): boolean {
  const { length } = text;
  out.reserve(length);
  const { bytes } = out;
  for (let i = 0; i < length; i++) {
    const code = text.charCodeAt(i);
    if (code < SPACE || code > 0x7f || code === QUOTE || code === BACKSLASH) return false;
    bytes[i] = code;
  }
  out.length = length;
  return true;
}

/** Makes `out` hold the UTF-8 of well-formed text. */
export function encodeInto(out: ByteBuffer, text: string): void {
  out.length = 0;
  out.reserve(text.length * 3);
  out.length = encoder.encodeInto(text, out.bytes).written;
}
