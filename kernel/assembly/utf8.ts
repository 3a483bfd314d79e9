import { below, equalTo, splat } from "./ascii";

function atLeast(bytes: v128, least: u32): v128 {
  return i8x16.ge_u(bytes, splat(least));
}

/**
 * Whether the text from `start` to `end` is well-formed (RFC 3629, section 4). It must come after
 * whole characters and a zero, and before sixteen zeros.
 */
export function isUtf8(start: usize, end: usize): bool {
  let errors = i8x16.splat(0);
  for (let at = start; at <= end; at += 16) {
    const bytes = v128.load(at);
    const before = v128.load(at - 1);
    const mustContinue = v128.or(
      atLeast(before, 0xc0),
      v128.or(atLeast(v128.load(at - 2), 0xe0), atLeast(v128.load(at - 3), 0xf0)),
    );
    const continues = i8x16.lt_s(bytes, splat(0xc0));
    const isNoLead = v128.or(equalTo(v128.or(bytes, splat(1)), 0xc1), atLeast(bytes, 0xf5));
    // After these four leads, half the range is too long a form, a surrogate, or past U+10FFFF.
    const isOutOfRange = v128.or(
      v128.bitselect(equalTo(before, 0xe0), equalTo(before, 0xed), below(bytes, 0xa0)),
      v128.bitselect(equalTo(before, 0xf0), equalTo(before, 0xf4), below(bytes, 0x90)),
    );
    errors = v128.or(
      errors,
      v128.or(v128.xor(mustContinue, continues), v128.or(isNoLead, isOutOfRange)),
    );
  }
  return !v128.any_true(errors);
}

/** Writes a code point beyond ASCII, and returns where it ends. */
export function putCodePoint(out: usize, code: u32): usize {
  const last = 0x80 | code & 0x3f;
  if (code < 0x800) {
    store<u16>(out, 0xc0 | code >> 6 | last << 8);
    return out + 2;
  }
  const lastTwo = 0x80 | code >> 6 & 0x3f | last << 8;
  if (code < 0x10000) {
    store<u32>(out, 0xe0 | code >> 12 | lastTwo << 8);
    return out + 3;
  }
  store<u32>(out, 0xf0 | code >> 18 | (0x80 | code >> 12 & 0x3f) << 8 | lastTwo << 16);
  return out + 4;
}
