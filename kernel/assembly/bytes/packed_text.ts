/** What `src/bytes/packed_text.ts` does a word at a time, sixteen bytes at a time. */

import { equalTo } from "../ascii";
import { addressOf, type DataView, Int32Array } from "./arrays";

/** JavaScript's, since both sides use the same index. */
export let HASH_SEED: i32 = 0;
export let MULTIPLIER: i32 = 0;

export function useSecrets(seed: i32, multiplier: i32): void {
  HASH_SEED = seed;
  MULTIPLIER = multiplier;
}

/** Only for ASCII. */
export function pack(text: string): Int32Array {
  const words = new Int32Array((text.length >> 2) + 1);
  for (let i = 0; i < text.length; i++) store<u8>(addressOf(words, 0) + i, text.charCodeAt(i));
  return words;
}

export function sameText(a: Int32Array, aText: i32, b: Int32Array, bText: i32): bool {
  let left = addressOf(a, aText);
  let right = addressOf(b, bText);
  let ends: i32;
  let differences: i32;
  do {
    const bytes = v128.load(left);
    ends = i8x16.bitmask(equalTo(bytes, 0));
    differences = i8x16.bitmask(i8x16.eq(bytes, v128.load(right))) ^ 0xffff;
    left += 16;
    right += 16;
  } while ((ends | differences) == 0);
  return (differences & (ends ^ ends - 1)) == 0;
}

/** Writes exactly `count` words, since the next text may follow at once. */
export function copyWords(to: Int32Array, at: i32, from: Int32Array, text: i32, count: i32): void {
  const out = addressOf(to, at);
  const source = addressOf(from, text);
  const size = count << 2;
  if (count < 4) {
    const middle = size >> 3 << 2;
    store<i32>(out, load<i32>(source));
    store<i32>(out + middle, load<i32>(source + middle));
    store<i32>(out + size - 4, load<i32>(source + size - 4));
    return;
  }
  copyBytes(out, source, size - 16);
  v128.store(out + size - 16, v128.load(source + size - 16));
}

/** Up to sixteen more bytes are overwritten, here and in `copyText`. */
export function copyBytes(out: usize, source: usize, size: i32): void {
  let i = 0;
  do v128.store(out + i, v128.load(source + i)); while ((i += 16) < size);
}

export function copyText(view: DataView, end: i32, words: Int32Array, text: i32): i32 {
  let ends: i32;
  let source = addressOf(words, text);
  do {
    const bytes = v128.load(source);
    v128.store(changetype<usize>(view) + end, bytes);
    ends = i8x16.bitmask(equalTo(bytes, 0));
    source += 16;
    end += 16;
  } while (ends == 0);
  return end - 16 + ctz(ends);
}

export function copyAgain(view: DataView, end: i32, start: i32, length: i32): i32 {
  copyBytes(changetype<usize>(view) + end, changetype<usize>(view) + start, length);
  return end + length;
}
