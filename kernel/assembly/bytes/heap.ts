/** Hands out memory for arrays, and never takes it back. It is all zeros at first. */

import { HEAP_START } from "../layout";

let top: usize = HEAP_START;
let last: usize = 0;
let longStep = 0;

export function useLongStep(words: i32): void {
  longStep = words;
}

export function reserveWords(length: i32): usize {
  return setLength(last = top + 16, length);
}

/** Only the last array can be made longer where it is. */
export function isLast(words: usize): bool {
  return words == last;
}

/** An array's length stands in the word before it, and sixteen spare bytes after it. */
export function setLength(words: usize, length: i32): usize {
  top = words + length * 4 + 31 & ~15;
  store<i32>(words - 4, length);
  return words;
}

/** As in JavaScript, an array grows fourfold while it is small. The tree's may then take one long step. */
export function grownLength(length: i32, needed: i32, isTrees: bool): i32 {
  if (isTrees && longStep != 0 && needed > 1 << 18) {
    return needed <= longStep ? longStep : unreachable();
  }
  while (length < needed) length *= 4;
  return length;
}
