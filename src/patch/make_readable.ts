// Also compiled into the kernel: kernel/README.md says what it may contain.

import { BACKSLASH, QUOTE, ZERO } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { isUnprintable } from "../printable.ts";

const DELETE = 0x7f;
const LOWER_A = 0x61;

/**
 * Whether a path is ASCII without a backslash or DEL, and so can be shown as it is. Up to three
 * bytes past `end` are checked too.
 */
export function isPrintableAscii(view: DataView, start: number, end: number): boolean {
  let unsafe = 0;
  for (let at = start; at < end; at += 4) {
    const word = view.getInt32(at, true);
    unsafe |= word | word + 0x01010101 | (word ^ BACKSLASH * 0x01010101) - 0x01010101;
  }
  return (unsafe & 0x80808080) === 0;
}

/**
 * Appends a JSON-escaped path in a form that is safe for a terminal. Unprintable characters are
 * escaped, and quotes are unescaped because the path is not shown in quotes.
 */
export function pushReadable(out: ByteBuffer, path: ByteBuffer): void {
  const { bytes } = path;
  for (let at = 0; at < path.length;) {
    if (bytes[at] === BACKSLASH && at + 1 < path.length && bytes[at + 1] === QUOTE) at++;
    const first = bytes[at]!;
    const end = at + (first <= DELETE ? 1 : Math.clz32(~first << 24));
    let code = first <= DELETE ? first : first & DELETE >> end - at;
    for (let i = at + 1; i < end; i++) code = code << 6 | bytes[i]! & 0x3f;
    if (isUnprintable(code)) pushEscape(out, code);
    else out.pushPart(path, at, end);
    at = end;
  }
}

function pushEscape(out: ByteBuffer, code: number): void {
  out.pushAscii("\\u");
  for (let shift = 12; shift >= 0; shift -= 4) {
    const digit = code >> shift & 15;
    out.push(digit < 10 ? ZERO + digit : LOWER_A + digit - 10);
  }
}
