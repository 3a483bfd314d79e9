/**
 * Allocates arrays and objects, and never frees them. New memory is all zeros. An array's length in
 * words is stored just before it, and sixteen spare bytes follow it for vector loads and stores.
 */

import { HEAP_START } from "../layout";

let top: usize = HEAP_START;
let lastArray: usize = 0;
/** The first allocations come before `setUpHeap`, which checks them afterwards. */
let heapEnd: usize = usize.MAX_VALUE;
let largeTreeWords = 0;

export function setUpHeap(end: usize, newLargeTreeWords: i32): void {
  if (top > (heapEnd = end)) unreachable();
  largeTreeWords = newLargeTreeWords;
}

export function allocateWords(length: i32): usize {
  return setLength(lastArray = top + 16, length);
}

/** The compiler calls this for `new`. It expects the class and the size before the object. */
export function allocateObject(size: usize, classId: u32): usize {
  const object = allocateWords(i32(size + 3 >> 2));
  store<u32>(object - 8, classId);
  store<usize>(object - 4, size);
  return object;
}

/** Only the last array can grow in place. */
export function isLast(words: usize): bool {
  return words == lastArray;
}

/** Traps if the array would reach past the end of the heap. */
export function setLength(words: usize, length: i32): usize {
  const end = u64(words) + u64(u32(length)) * 4 + 31 & ~15;
  if (end > heapEnd) unreachable();
  top = usize(end);
  store<i32>(words - 4, length);
  return words;
}

/** An array grows fourfold, but a large array of the tree goes to its final length at once. */
export function grownLength(length: i32, needed: i32, belongsToTree: bool): i32 {
  if (belongsToTree && largeTreeWords != 0 && needed > 1 << 18) {
    return needed <= largeTreeWords ? largeTreeWords : unreachable();
  }
  if (needed > 1 << 29) unreachable();
  while (length < needed) length *= 4;
  return length;
}

/** Traps unless `count` items from `start` on lie within `length`. Negative numbers trap too. */
export function checkBounds(start: u32, count: u32, length: u32): void {
  if (u64(start) + count > length) unreachable();
}
