/**
 * Packed text is the form of every key and value on the tape and in the tree: UTF-8 as it stands
 * in JSON (escaped, without quotes), four bytes to a little-endian word, padded with one to four
 * zero bytes. JSON never holds a zero byte, so the first word whose top byte is zero is the last,
 * and text is hashed, compared and copied a word at a time with no length stored.
 */

const encoder = new TextEncoder();

// Secret per run, so that no input can be prepared to collide.
const secrets = crypto.getRandomValues(new Int32Array(2));
export const HASH_SEED: number = secrets[0]!;
const MULTIPLIER = secrets[1]! | 1;

/** Takes one more word into a hash. Both its high and its low bits are well mixed. */
export function mixHash(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, 0x9e3779b1);
  hash = Math.imul(hash ^ hash >>> 15, MULTIPLIER);
  return hash ^ hash >>> 16;
}

export function pack(text: string): Int32Array {
  const bytes = encoder.encode(text);
  const words = new Int32Array((bytes.length >> 2) + 1);
  new Uint8Array(words.buffer).set(bytes);
  return words;
}

export function sameText(a: Int32Array, aText: number, b: Int32Array, bText: number): boolean {
  for (;;) {
    const word = a[aText++]!;
    if (word !== b[bText++]) return false;
    if (word >>> 24 === 0) return true;
  }
}

/** Copies text to `end` and returns where it then ends. Up to four more bytes are overwritten. */
export function copyText(view: DataView, end: number, words: Int32Array, text: number): number {
  for (;; end += 4) {
    const word = words[text++]!;
    view.setInt32(end, word, true);
    if (word >>> 24 === 0) return end + 4 - (Math.clz32(word) >> 3);
  }
}

export function wordCount(words: Int32Array, text: number): number {
  let last = text;
  while (words[last]! >>> 24 !== 0) last++;
  return last - text + 1;
}

export function byteCount(words: Int32Array, text: number): number {
  const count = wordCount(words, text);
  return count * 4 - (Math.clz32(words[text + count - 1]!) >> 3);
}

/** The text's bytes, not copied. */
export function bytesOf(words: Int32Array, text: number): Uint8Array {
  return new Uint8Array(words.buffer, text * 4, byteCount(words, text));
}
