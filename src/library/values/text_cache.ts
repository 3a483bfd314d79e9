import { copyWords, sameText, wordsFor } from "../../bytes/packed_text.ts";

const SLOT_BITS = 11;
const SLOT_WORDS = 8;

type Make = (words: Int32Array, text: number, length: number) => string;

/**
 * A direct-mapped cache from short packed texts to strings. Keys and many values repeat, and
 * calling a decoder takes as long as decoding hundreds of bytes.
 */
export class TextCache {
  readonly #make: Make;
  readonly #texts = new Int32Array(SLOT_WORDS << SLOT_BITS);
  readonly #strings = new Array<string | undefined>(1 << SLOT_BITS);

  constructor(make: Make) {
    this.#make = make;
  }

  get(words: Int32Array, text: number, length: number): string {
    const count = wordsFor(length);
    if (count > SLOT_WORDS) return this.#make(words, text, length);
    let hash = 0;
    for (let i = 0; i < count; i++) hash = Math.imul(hash ^ words[text + i]!, 0x9e3779b1);
    const slot = hash >>> 32 - SLOT_BITS;
    const known = this.#strings[slot];
    if (known !== undefined && sameText(this.#texts, slot * SLOT_WORDS, words, text)) return known;
    copyWords(this.#texts, slot * SLOT_WORDS, words, text, count);
    return this.#strings[slot] = this.#make(words, text, length);
  }
}
