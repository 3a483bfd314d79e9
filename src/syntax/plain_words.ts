/**
 * Tests on four bytes at once. Each gives a word whose lowest set bit is the top bit of the first
 * byte that ends a run, or 0 if none does. Bits above that one mean nothing.
 */

const TOP_BITS = 0x80808080 | 0;
const LOW_BITS = 0x7f7f7f7f;
const ONES = 0x01010101;

/** Stops at all but ASCII letters, digits and `_`. */
export function nameStops(word: number): number {
  const ascii = word & LOW_BITS;
  const lower = ascii | 0x20202020;
  // Adding 0x80 - n to a byte sets its top bit if the byte is at least n.
  const letters = lower + 0x1f1f1f1f & ~(lower + 0x05050505);
  const digits = ascii + 0x50505050 & ~(ascii + 0x46464646);
  const underscores = ~((ascii ^ 0x5f5f5f5f) + LOW_BITS);
  return (~(letters | digits | underscores) | word) & TOP_BITS;
}

/** Stops at all but digits. */
export function digitStops(word: number): number {
  return (word - 0x30303030 | word + 0x46464646 | word) & TOP_BITS;
}

/** Stops at `"`, `#`, `\`, control characters and all beyond ASCII. */
export function stringStops(word: number): number {
  // Subtracting n from an ASCII byte sets its top bit if the byte is below n.
  const quotesAndPounds = (word & ~ONES ^ 0x22222222) - ONES;
  const backslashes = (word ^ 0x5c5c5c5c) - ONES;
  return (word - 0x20202020 | quotesAndPounds | backslashes | word) & TOP_BITS;
}
