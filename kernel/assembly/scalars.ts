/**
 * Each reader copies one scalar to `out` as packed text, sets `length`, and returns where the
 * scalar ends in the source. It returns `UNKNOWN` for anything that it does not handle.
 */

import { below, byteAt, equalTo, isDigit, splat, within } from "./ascii";
import { isUtf8, putCodePoint } from "./utf8";
import { Byte } from "./layout";

export const UNKNOWN: usize = 0;
export let length: u32 = 0;

/** For each letter from `a` on, whether JSON keeps it after a backslash: b, f, n, r and t. */
const KEPT_ESCAPES: u32 = 1 << 1 | 1 << 5 | 1 << 13 | 1 << 17 | 1 << 19;
/** The letters for the codes from 8 on, in little-endian order: b, t, n, none, f and r. */
const SHORT_ESCAPES: u64 = 0x7266006e7462;
const UNICODE_ESCAPE: u32 = Byte.BACKSLASH | Byte.LOWER_U << 8;

function finish(out: usize, end: usize): void {
  v128.store(end, i8x16.splat(0));
  length = (end - out) as u32;
}

export function readName(start: usize, out: usize): usize {
  let count: usize = 0;
  let run: usize;
  do {
    const bytes = v128.load(start + count);
    v128.store(out + count, bytes);
    const letters = within(v128.or(bytes, splat(Byte.CASE_BIT)), Byte.LOWER_A, 26);
    run = ctz(
      ~i8x16.bitmask(
        v128.or(letters, v128.or(within(bytes, Byte.ZERO, 10), equalTo(bytes, Byte.UNDERSCORE))),
      ),
    );
    count += run;
  } while (run == 16);
  finish(out, out + count);
  return count == 0 || isDigit(byteAt(start)) ? UNKNOWN : start + count;
}

function skipDigits(at: usize): usize {
  let run: usize;
  do at += run = ctz(~i8x16.bitmask(within(v128.load(at), Byte.ZERO, 10))); while (run == 16);
  return at;
}

/** A number in JSON's spelling. */
export function readNumber(start: usize, out: usize): usize {
  const digits = start + usize(byteAt(start) == Byte.MINUS);
  let at = skipDigits(digits);
  if (at == digits || (byteAt(digits) == Byte.ZERO && at > digits + 1)) return UNKNOWN;
  if (byteAt(at) == Byte.DOT && isDigit(byteAt(at + 1))) at = skipDigits(at + 1);
  if ((byteAt(at) | Byte.CASE_BIT) == Byte.LOWER_E) {
    const exponent = at + 1 + usize(byteAt(at + 1) == Byte.MINUS || byteAt(at + 1) == Byte.PLUS);
    if (isDigit(byteAt(exponent))) at = skipDigits(exponent);
  }
  for (let i: usize = 0; i < at - start; i += 16) v128.store(out + i, v128.load(start + i));
  finish(out, out + at - start);
  return at;
}

/** The four hexadecimal digits at `at`, or a number above 0xffff. */
function readHex(at: usize): u32 {
  const bytes = v128.load32_zero(at);
  const isLetter = within(v128.or(bytes, splat(Byte.CASE_BIT)), Byte.LOWER_A, 6);
  if (i8x16.bitmask(v128.or(isLetter, within(bytes, Byte.ZERO, 10))) != 15) return 0x10000;
  const word = load<u32>(at);
  const digits = (word & 0x0f0f0f0f) + (word >> 6 & 0x01010101) * 9;
  const pairs = (digits << 4 | digits >> 8) & 0x00ff00ff;
  return (pairs << 8 | pairs >> 16) & 0xffff;
}

/** Writes a control character as `JSON.stringify` does, and returns where it ends. */
function putControl(out: usize, code: u32): usize {
  const letter = code - 8 < 6 ? u32(SHORT_ESCAPES >> (code - 8) * 8) & 0xff : 0;
  if (letter != 0) {
    store<u16>(out, Byte.BACKSLASH | letter << 8);
    return out + 2;
  }
  const digit = code & 15;
  store<u32>(out, UNICODE_ESCAPE | Byte.ZERO << 16 | Byte.ZERO << 24);
  store<u16>(
    out + 4,
    Byte.ZERO + (code >> 4) | (digit < 10 ? Byte.ZERO + digit : Byte.LOWER_A + digit - 10) << 8,
  );
  return out + 6;
}

/** A run of `\uXXXX`. A lone surrogate is unknown. */
function readUnicodeEscapes(at: usize, start: usize): usize {
  let out = start;
  do {
    let code = readHex(at + 2);
    at += 6;
    if (code >> 10 == 0xd800 >> 10 && load<u16>(at) == UNICODE_ESCAPE) {
      const low = readHex(at + 2);
      if (low >> 10 != 0xdc00 >> 10) return UNKNOWN;
      code = 0x10000 + ((code & 0x3ff) << 10 | low & 0x3ff);
      at += 6;
    } else if (code > 0xffff || code >> 11 == 0xd800 >> 11) {
      return UNKNOWN;
    }
    if (code == Byte.QUOTE || code == Byte.BACKSLASH) store<u8>(out++, Byte.BACKSLASH);
    if (code < Byte.SPACE) out = putControl(out, code);
    else if (code < 0x80) store<u8>(out++, code);
    else out = putCodePoint(out, code);
  } while (load<u16>(at) == UNICODE_ESCAPE);
  length = (out - start) as u32;
  return at;
}

/** A string in double quotes, with JSON's escapes. `at` is just past the opening quote. */
export function readString(at: usize, start: usize, mayInterpolate: bool): usize {
  const pound = mayInterpolate ? Byte.POUND : Byte.QUOTE;
  let out = start;
  let beyondAscii = 0;
  while (true) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const stops = i8x16.bitmask(v128.or(
      v128.or(equalTo(bytes, Byte.QUOTE), equalTo(bytes, Byte.BACKSLASH)),
      v128.or(equalTo(bytes, pound), below(bytes, Byte.SPACE)),
    ));
    beyondAscii |= i8x16.bitmask(bytes) & stops - 1;
    if (stops == 0) {
      at += 16;
      out += 16;
      continue;
    }
    at += ctz(stops);
    out += ctz(stops);
    const byte = byteAt(at);
    if (byte == Byte.QUOTE) break;
    const next = byteAt(at + 1);
    if (
      byte == Byte.POUND && next != Byte.OPEN_BRACE && next != Byte.AT_SIGN && next != Byte.DOLLAR
    ) {
      at++;
      out++;
    } else if (byte != Byte.BACKSLASH) {
      return UNKNOWN;
    } else if (next == Byte.LOWER_U) {
      at = readUnicodeEscapes(at, out);
      if (at == UNKNOWN) return UNKNOWN;
      out += length;
    } else if (next == Byte.SLASH) {
      store<u8>(out++, Byte.SLASH);
      at += 2;
    } else if (
      next == Byte.QUOTE || next == Byte.BACKSLASH ||
      (next - Byte.LOWER_A < 26 && (KEPT_ESCAPES >> next - Byte.LOWER_A & 1) != 0)
    ) {
      store<u8>(out + 1, next);
      at += 2;
      out += 2;
    } else {
      return UNKNOWN;
    }
  }
  finish(start, out);
  return beyondAscii == 0 || isUtf8(start, out) ? at + 1 : UNKNOWN;
}
