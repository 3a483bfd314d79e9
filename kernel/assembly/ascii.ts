/** Tests on one byte, and on sixteen at a time. */

import { checkBounds } from "./bytes/heap";
import { ALL_BYTES, Byte, HEAP_START, WINDOW_START } from "./layout";

/** Reads a byte of the window or of the marker. */
export function byteAt(at: usize): u32 {
  if (isDefined(SUM_BITS)) checkBounds(u32(at - WINDOW_START), 1, HEAP_START - WINDOW_START);
  return load<u8>(at);
}

export function isDigit(byte: u32): bool {
  return byte - Byte.ZERO < 10;
}

export function isLineEnd(byte: u32): bool {
  return byte == Byte.LF || byte == Byte.CR;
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
