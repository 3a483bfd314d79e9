// Also compiled into the kernel: kernel/README.md says what it may contain.

/**
 * Packed text is the form of every key and value on the tape and in the tree: UTF-8 as it stands
 * in JSON (escaped, without quotes), four bytes to a little-endian word, padded with one to four
 * zero bytes. JSON never holds a zero byte, so the first word whose top byte is zero is the last,
 * and text is hashed, compared and copied a word at a time even where no length is stored.
 */

const encoder = new TextEncoder();

// The hash function is random in each run, so that no input can be prepared to collide.
const secrets = crypto.getRandomValues(new Int32Array(2));
export const HASH_SEED: number = secrets[0]!;
export const MULTIPLIER: number = secrets[1]! | 1;

/** From this length on, a native copy is faster than a loop, although it has to create a view. */
export const LONG_TEXT = 64;

/** Mixes one more word into a hash. Both the high and the low bits of the result are usable. */
export function mixHash(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, 0x9e3779b1);
  hash = Math.imul(hash ^ hash >>> 15, MULTIPLIER);
  return hash ^ hash >>> 16;
}

export function hashText(words: Int32Array, text: number): number {
  for (let hash = HASH_SEED;;) {
    const word = words[text++]!;
    hash = mixHash(hash, word);
    if (word >>> 24 === 0) return hash;
  }
}

export function pack(text: string): Int32Array {
  const bytes = encoder.encode(text);
  const words = new Int32Array(wordsFor(bytes.length));
  new Uint8Array(words.buffer).set(bytes);
  return words;
}

/** Packs the `length` bytes at `start` into `words[text]`. Up to four more bytes are read. */
export function packInto(
  words: Int32Array,
  text: number,
  view: DataView,
  start: number,
  length: number,
): void {
  const end = start + length;
  for (; start + 4 <= end; start += 4) words[text++] = view.getInt32(start, true);
  words[text] = view.getInt32(start, true) & ~(-1 << (end - start) * 8);
}

/** How many words packed text of `length` bytes takes, including its padding. */
export function wordsFor(length: number): number {
  return (length >>> 2) + 1;
}

export function sameText(a: Int32Array, aText: number, b: Int32Array, bText: number): boolean {
  for (;;) {
    const word = a[aText++]!;
    if (word !== b[bText++]) return false;
    if (word >>> 24 === 0) return true;
  }
}

export function copyWords(
  to: Int32Array,
  at: number,
  from: Int32Array,
  text: number,
  count: number,
): void {
  if (count < LONG_TEXT) { for (let i = 0; i < count; i++) to[at + i] = from[text + i]!; }
  else to.set(from.subarray(text, text + count), at);
}

/** Writes packed text at byte `end`, and returns the new end. May overwrite four bytes more. */
export function copyText(view: DataView, end: number, words: Int32Array, text: number): number {
  for (;; end += 4) {
    const word = words[text++]!;
    view.setInt32(end, word, true);
    if (word >>> 24 === 0) return end + 4 - (Math.clz32(word) >> 3);
  }
}

export function byteCount(words: Int32Array, text: number): number {
  let last = text;
  while (words[last]! >>> 24 !== 0) last++;
  return (last - text + 1) * 4 - (Math.clz32(words[last]!) >> 3);
}

/** Returns the bytes of packed text, without copying them. */
export function bytesOf(
  words: Int32Array,
  text: number,
  length: number = byteCount(words, text),
): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset + text * 4, length);
}

/** Returns a view through which `words` can be read at any byte offset. */
export function viewOf(words: Int32Array): DataView {
  return new DataView(words.buffer, words.byteOffset, words.byteLength);
}
