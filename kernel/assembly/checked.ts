/** The arithmetic of the checked build, which defines `SUM_BITS`. */

export function checked(result: i64): i32 {
  const limit = i64(1) << SUM_BITS - 1;
  if (result < -limit || result >= limit) unreachable();
  return i32(result);
}

export function quotient(dividend: i32, divisor: i32): i32 {
  if (dividend % divisor != 0) unreachable();
  return dividend / divisor;
}
