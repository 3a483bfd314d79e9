import { grow } from "../bytes/allocate.ts";
import { byteCount, copyWords, sameText, viewOf, wordsFor } from "../bytes/packed_text.ts";
import type { Exchange } from "./exchange.ts";

/** Stands for no text at all. Word 0 stays zero, so it reads as the empty text. */
export const NO_TEXT = 0;
const FIRST = 1;
/** A spare word on top, so that a word can be read at any byte of any text. */
const SLACK = 1;

const SLOT_BITS = 12;
/** The word in front of a shared key has its slot below this. UTF-8 has no byte 0xff. */
const SHARED = 0xff << 24;
const MAX_SHARED_LENGTH = 63;
/** A heap of fewer words gains less from sharing than the table costs. */
const SHARES_FROM = 4096;

/**
 * The packed text of a tree's keys and values. New text goes on top; a compaction closes the gaps.
 *
 * Records have the same few keys again and again. Keeping one copy of those spares much memory, and
 * a cache miss for each. A key is shared for good once it has come twice running to a free slot.
 */
export class TextHeap {
  words: Int32Array<ArrayBuffer> = new Int32Array(64);
  view: DataView = viewOf(this.words);
  /** Words in use, garbage included. */
  size = FIRST;
  garbage = 0;
  readonly #maxWords: number;
  /** For each slot: a shared key, or the negative hash of the last key that came to it. */
  #shared: Int32Array<ArrayBuffer> = new Int32Array(0);
  /** How many words a compaction has moved. */
  #gathered = 0;
  #earlierPeak = 0;

  constructor(maxWords: number) {
    this.#maxWords = maxWords;
  }

  get peak(): number {
    return Math.max(this.size, this.#earlierPeak);
  }

  add(source: Int32Array, text: number, length: number): number {
    const start = this.size;
    const count = wordsFor(length);
    this.#reserve(start + count);
    copyWords(this.words, start, source, text, count);
    this.size = start + count;
    return start;
  }

  addKey(source: Int32Array, text: number, length: number): number {
    if (length > MAX_SHARED_LENGTH || this.size < SHARES_FROM) {
      return this.add(source, text, length);
    }
    if (this.#shared.length === 0) this.#shared = new Int32Array(1 << SLOT_BITS);
    const shared = this.#shared;
    let hash = 0;
    for (let i = length >> 2; i >= 0; i--) {
      hash = Math.imul(hash ^ hash >>> 15 ^ source[text + i]!, 0x9e3779b1);
    }
    const slot = hash >>> 32 - SLOT_BITS;
    const key = shared[slot]!;
    if (key > 0) {
      return sameText(this.words, key, source, text) ? key : this.add(source, text, length);
    }
    if (key === (hash | 1 << 31)) return shared[slot] = this.#addShared(slot, source, text, length);
    shared[slot] = hash | 1 << 31;
    return this.add(source, text, length);
  }

  /** Writes over `old` if the new text fits there. Returns where the new text is. */
  replace(
    old: number,
    oldLength: number,
    source: Int32Array,
    text: number,
    length: number,
  ): number {
    const room = wordsFor(oldLength);
    const needed = wordsFor(length);
    this.garbage += needed > room ? room : room - needed;
    if (needed > room) return this.add(source, text, length);
    copyWords(this.words, old, source, text, needed);
    return old;
  }

  /** The text stays readable until the next compaction. */
  free(text: number, length: number): void {
    if (!this.#isShared(text)) this.garbage += wordsFor(length);
  }

  /**
   * Starts to drop the garbage. Until `endCompaction`, each live text must be moved once. It is
   * gathered above the top and then slid down, which leaves no array for the collector.
   */
  beginCompaction(): void {
    this.#reserve(this.size + (this.size - this.garbage));
    this.#gathered = 0;
    this.#earlierPeak = this.peak;
    const shared = this.#shared;
    for (let slot = 0; slot < shared.length; slot++) {
      const key = shared[slot]!;
      if (key > 0) shared[slot] = this.#move(key - 1, wordsFor(byteCount(this.words, key)) + 1) + 1;
    }
  }

  /** Both return where the text will be. */
  moveKey(key: number): number {
    return this.#isShared(key)
      ? this.#shared[this.words[key - 1]! & ~SHARED]!
      : this.moveValue(key, byteCount(this.words, key));
  }

  moveValue(text: number, length: number): number {
    return this.#move(text, wordsFor(length));
  }

  endCompaction(): void {
    this.words.copyWithin(FIRST, this.size, this.size + this.#gathered);
    this.size = FIRST + this.#gathered;
    this.garbage = 0;
  }

  exchange(state: Exchange): void {
    const words = state.array(this.words, this.size);
    if (words !== this.words) this.#use(words);
    this.#shared = state.array(this.#shared, this.#shared.length);
    this.size = state.number(this.size);
    this.garbage = state.number(this.garbage);
    this.#earlierPeak = state.number(this.#earlierPeak);
  }

  #move(text: number, count: number): number {
    const moved = FIRST + this.#gathered;
    copyWords(this.words, this.size + this.#gathered, this.words, text, count);
    this.#gathered += count;
    return moved;
  }

  #addShared(slot: number, source: Int32Array, text: number, length: number): number {
    this.#reserve(this.size + 1);
    this.words[this.size++] = SHARED | slot;
    return this.add(source, text, length);
  }

  #isShared(text: number): boolean {
    return (this.words[text - 1]! & SHARED) === SHARED;
  }

  #reserve(size: number): void {
    if (size + SLACK > this.words.length) this.#use(grow(this.words, size + SLACK, this.#maxWords));
  }

  #use(words: Int32Array<ArrayBuffer>): void {
    this.words = words;
    this.view = viewOf(words);
  }
}
