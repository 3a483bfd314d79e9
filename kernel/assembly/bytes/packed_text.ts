/** What `src/bytes/packed_text.ts` does a word at a time, sixteen bytes at a time. */

import { equalTo } from "../ascii";
import { addressOf, byteAddress, type DataView, Int32Array, viewOf } from "./arrays";

/** These are set to JavaScript's values, since both sides use the same hash tables. */
export let HASH_SEED: i32 = 0;
export let MULTIPLIER: i32 = 0;

export function useSecrets(seed: i32, multiplier: i32): void {
  HASH_SEED = seed;
  MULTIPLIER = multiplier;
}

/** Only for ASCII. */
export function pack(text: string): Int32Array {
  const words = new Int32Array((text.length >> 2) + 1);
  for (let i = 0; i < text.length; i++) viewOf(words).setUint8(i, text.charCodeAt(i));
  return words;
}

export function sameText(a: Int32Array, aText: i32, b: Int32Array, bText: i32): bool {
  let ends: i32;
  let differences: i32;
  do {
    const bytes = v128.load(addressOf(a, aText));
    ends = i8x16.bitmask(equalTo(bytes, 0));
    differences = i8x16.bitmask(i8x16.eq(bytes, v128.load(addressOf(b, bText)))) ^ 0xffff;
    aText += 4;
    bText += 4;
  } while ((ends | differences) == 0);
  return (differences & (ends ^ ends - 1)) == 0;
}

/** Writes exactly `count` words, since the next text may follow at once. */
export function copyWords(to: Int32Array, at: i32, from: Int32Array, text: i32, count: i32): void {
  const out = addressOf(to, at, count);
  const source = addressOf(from, text, count);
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

/** This and `copyText` may overwrite up to sixteen bytes past the end of the copy. */
export function copyBytes(out: usize, source: usize, size: i32): void {
  let i = 0;
  do v128.store(out + i, v128.load(source + i)); while ((i += 16) < size);
}

/** Traps once `end` is past `limit`. A caller that has reserved the room gives no limit. */
export function copyText(
  view: DataView,
  end: i32,
  words: Int32Array,
  text: i32,
  limit: i32 = i32.MAX_VALUE,
): i32 {
  let ends: i32;
  do {
    if (end > limit) unreachable();
    const bytes = v128.load(addressOf(words, text));
    v128.store(byteAddress(view, end, 1), bytes);
    ends = i8x16.bitmask(equalTo(bytes, 0));
    text += 4;
    end += 16;
  } while (ends == 0);
  return end - 16 + ctz(ends);
}

export function copyAgain(view: DataView, end: i32, start: i32, length: i32): i32 {
  copyBytes(byteAddress(view, end, length), byteAddress(view, start, length), length);
  return end + length;
}
