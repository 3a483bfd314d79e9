/** Converts between encodings so that invalid input stays detectable. */

import { INVALID_BYTE } from "../bytes/utf8.ts";

/** Decodes bytes. Invalid input becomes a lone surrogate, never a real character. */
export type Transcoder = (bytes: Uint8Array, last: boolean) => string;

const INVALID = "\udfff";
const LONE_SURROGATE = /\p{Cs}/u;
const encoder = new TextEncoder();

export function concat(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** Encodes text as UTF-8, but writes an invalid byte where `TextEncoder` would write U+FFFD. */
export function encodeStrictly(text: string): Uint8Array {
  if (text.isWellFormed()) return encoder.encode(text);
  const bytes = new Uint8Array(text.length * 3);
  let length = 0;
  for (const piece of text.split(LONE_SURROGATE)) {
    length += encoder.encodeInto(piece, bytes.subarray(length)).written;
    bytes[length++] = INVALID_BYTE;
  }
  return bytes.subarray(0, length - 1);
}

/**
 * Decodes UTF-16 or UTF-32. `TextDecoder` will not do: it lacks UTF-32, and its U+FFFD for invalid
 * input cannot be told from a real one.
 */
function wideTranscoder(width: 2 | 4, littleEndian: boolean): Transcoder {
  let held = new Uint8Array();
  return (chunk, last) => {
    const bytes = concat(held, chunk);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let text = "";
    let at = 0;
    for (; at + width <= bytes.length; at += width) {
      const unit = width === 2
        ? view.getUint16(at, littleEndian)
        : view.getUint32(at, littleEndian);
      text += unit <= 0x10ffff ? String.fromCodePoint(unit) : INVALID;
    }
    held = Uint8Array.from(bytes.subarray(at));
    // The space keeps a high surrogate at the very end from pairing with `INVALID`.
    return last && held.length > 0 ? `${text} ${INVALID}` : text;
  };
}

/** The transcoder for a canonical encoding name; UTF-8 needs none. */
export function transcoderFor(encoding: string): Transcoder | undefined {
  if (encoding === "utf-8") return undefined;
  if (encoding.startsWith("utf-")) {
    return wideTranscoder(encoding.startsWith("utf-16") ? 2 : 4, encoding.endsWith("le"));
  }
  const decoder = new TextDecoder(encoding);
  return (bytes, last) => decoder.decode(bytes, { stream: !last }).replaceAll("\ufffd", INVALID);
}
