import { checkBounds } from "./bytes/heap";
import { ALL_BYTES, HEAP_START, WINDOW_START } from "./layout";

export const TAB: u32 = 0x09;
export const LF: u32 = 0x0a;
export const CR: u32 = 0x0d;
export const SPACE: u32 = 0x20;
export const QUOTE: u32 = 0x22;
export const POUND: u32 = 0x23;
export const DOLLAR: u32 = 0x24;
export const OPEN_PAREN: u32 = 0x28;
export const PLUS: u32 = 0x2b;
export const COMMA: u32 = 0x2c;
export const MINUS: u32 = 0x2d;
export const DOT: u32 = 0x2e;
export const SLASH: u32 = 0x2f;
export const ZERO: u32 = 0x30;
export const COLON: u32 = 0x3a;
export const EQUALS: u32 = 0x3d;
export const GREATER: u32 = 0x3e;
export const AT_SIGN: u32 = 0x40;
export const UPPER_A: u32 = 0x41;
export const OPEN_BRACKET: u32 = 0x5b;
export const BACKSLASH: u32 = 0x5c;
export const CLOSE_BRACKET: u32 = 0x5d;
export const UNDERSCORE: u32 = 0x5f;
export const LOWER_A: u32 = 0x61;
export const LOWER_E: u32 = 0x65;
export const LOWER_U: u32 = 0x75;
export const OPEN_BRACE: u32 = 0x7b;
export const CLOSE_BRACE: u32 = 0x7d;
export const CASE_BIT: u32 = 0x20;
/** Follows the last byte of the window. No token ends at it. */
export const CUT: u32 = 0;

/** Reads a byte of the window or of the marker. */
export function byteAt(at: usize): u32 {
  if (isDefined(SUM_BITS)) checkBounds(u32(at - WINDOW_START), 1, HEAP_START - WINDOW_START);
  return load<u8>(at);
}

export function isDigit(byte: u32): bool {
  return byte - ZERO < 10;
}

export function isLineEnd(byte: u32): bool {
  return byte == LF || byte == CR;
}

/** A load from a table is one instruction, where a constant would be built anew each time. */
export function splat(byte: u32): v128 {
  return v128.load8_splat(ALL_BYTES + byte);
}

export function equalTo(bytes: v128, byte: u32): v128 {
  return i8x16.eq(bytes, splat(byte));
}

export function below(bytes: v128, limit: u32): v128 {
  return i8x16.eq(i8x16.min_u(bytes, splat(limit - 1)), bytes);
}

export function within(bytes: v128, first: u32, count: u32): v128 {
  return below(i8x16.sub(bytes, splat(first)), count);
}
