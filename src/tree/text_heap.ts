// Also compiled into the kernel: kernel/README.md says what it may contain.

import { grow } from "../bytes/allocate.ts";
import { byteCount, copyWords, sameText, viewOf, wordsFor } from "../bytes/packed_text.ts";
import type { Exchange } from "./exchange.ts";

/** The offset that means "no text". Word 0 stays zero, so it reads as the empty text. */
export const NO_TEXT = 0;
const FIRST = 1;
/** One spare word at the end lets a whole word be read at any byte of any text. */
const SLACK = 1;

const SLOT_BITS = 12;
/** The word before a shared key is this tag plus its slot. No text has the byte 0xff. */
const SHARED = 0xff << 24;
const MAX_SHARED_LENGTH = 63;
/** A heap of fewer words gains less from sharing than the table costs. */
const SHARES_FROM = 4096;
/** Gaps of fewer words than this are reused through free lists, without a compaction. */
const GAP_SIZES = 1024;

/**
 * Allocates the packed text of a tree's keys and values. New text is appended, unless it replaces a
 * value and there is a gap of the right size. A compaction closes the other gaps.
 *
 * Records repeat the same few keys, so those are interned, which saves much memory and a cache miss
 * for each. A key is shared permanently once it has hashed to an unused slot twice in a row.
 */
export class TextHeap {
  words: Int32Array<ArrayBuffer> = new Int32Array(64);
  view: DataView = viewOf(this.words);
  /** Words in use, garbage included. */
  size = FIRST;
  garbage = 0;
  readonly #maxWords: number;
  /** For each slot: a shared key, or the last hash that was seen there, made negative. */
  #shared: Int32Array<ArrayBuffer> = new Int32Array(0);
  /** The head of a free list for each size. A gap's first word links to the next gap. */
  #gaps: Int32Array<ArrayBuffer> = new Int32Array(0);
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
    const start = this.#extend(wordsFor(length));
    copyWords(this.words, start, source, text, wordsFor(length));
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

  /** Writes over `old` if the new text has as many words. Returns where the new text is. */
  replace(
    old: number,
    oldLength: number,
    source: Int32Array,
    text: number,
    length: number,
  ): number {
    const room = wordsFor(oldLength);
    const needed = wordsFor(length);
    const start = needed === room ? old : this.#reallocate(old, room, needed);
    copyWords(this.words, start, source, text, needed);
    return start;
  }

  /** The text stays readable until the next compaction. */
  free(text: number, length: number): void {
    if (!this.#isShared(text)) this.garbage += wordsFor(length);
  }

  /**
   * Starts a compaction. Before `endCompaction`, each live text must be moved exactly once. The
   * texts are gathered after the heap's end and then slid down, so that no second array is needed.
   */
  beginCompaction(): void {
    this.#reserve(this.size + (this.size - this.garbage));
    this.#gathered = 0;
    this.#earlierPeak = this.peak;
    const shared = this.#shared;
    for (let slot = 0; slot < shared.length; slot++) {
      const key = shared[slot]!;
      // The word in front of a shared key moves with it.
      if (key > 0) shared[slot] = this.moveValue(key - 1, byteCount(this.words, key) + 4) + 1;
    }
  }

  /** This and `moveValue` return the offset that the text will have after the compaction. */
  moveKey(key: number): number {
    return this.#isShared(key)
      ? this.#shared[this.words[key - 1]! & ~SHARED]!
      : this.moveValue(key, byteCount(this.words, key));
  }

  moveValue(text: number, length: number): number {
    const moved = FIRST + this.#gathered;
    copyWords(this.words, this.size + this.#gathered, this.words, text, wordsFor(length));
    this.#gathered += wordsFor(length);
    return moved;
  }

  endCompaction(): void {
    this.words.copyWithin(FIRST, this.size, this.size + this.#gathered);
    this.size = FIRST + this.#gathered;
    this.garbage = 0;
    this.#gaps.fill(NO_TEXT);
  }

  exchange(state: Exchange): void {
    const words = state.array(this.words, this.size);
    if (words !== this.words) this.#use(words);
    this.#shared = state.array(this.#shared, this.#shared.length);
    this.#gaps = state.array(this.#gaps, this.#gaps.length);
    this.size = state.number(this.size);
    this.garbage = state.number(this.garbage);
    this.#earlierPeak = state.number(this.#earlierPeak);
  }

  /** Frees the `room` words at `old`, and allocates `needed` words. */
  #reallocate(old: number, room: number, needed: number): number {
    if (this.#gaps.length === 0) this.#gaps = new Int32Array(GAP_SIZES);
    const gaps = this.#gaps;
    this.garbage += room;
    if (room < GAP_SIZES) {
      this.words[old] = gaps[room]!;
      gaps[room] = old;
    }
    const gap = needed < GAP_SIZES ? gaps[needed]! : NO_TEXT;
    if (gap === NO_TEXT) return this.#extend(needed);
    gaps[needed] = this.words[gap]!;
    this.garbage -= needed;
    return gap;
  }

  #extend(count: number): number {
    const start = this.size;
    this.#reserve(start + count);
    this.size = start + count;
    return start;
  }

  #addShared(slot: number, source: Int32Array, text: number, length: number): number {
    const head = this.#extend(1);
    this.words[head] = SHARED | slot;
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
