import { grow } from "../bytes/allocate.ts";
import { copyWords, wordsFor } from "../bytes/packed_text.ts";

/** Stands for no text at all. Word 0 stays zero, so it reads as the empty text. */
export const NO_TEXT = 0;
const FIRST = 1;
/** A spare word on top, so that a word can be read at any byte of any text. */
const SLACK = 1;

/** The packed text of a tree's keys and values. New text goes on top; `compact` closes the gaps. */
export class TextHeap {
  words: Int32Array<ArrayBuffer> = new Int32Array(64);
  /** Words in use, garbage included. */
  size = FIRST;
  garbage = 0;
  readonly #maxWords: number;

  constructor(maxWords: number) {
    this.#maxWords = maxWords;
  }

  add(source: Int32Array, text: number, length: number): number {
    const start = this.size;
    const count = wordsFor(length);
    this.#reserve(start + count);
    copyWords(this.words, start, source, text, count);
    this.size = start + count;
    return start;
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

  /** The text stays readable until the next `compact`. */
  free(length: number): void {
    this.garbage += wordsFor(length);
  }

  /**
   * Drops the garbage. `moveAll` must pass each live text to `move` and keep what that returns.
   * Live text is gathered above the top and slid down, which leaves no array for the collector.
   */
  compact(moveAll: (move: (text: number, length: number) => number) => void): void {
    const top = this.size;
    this.#reserve(top + (top - this.garbage));
    moveAll((text, length) => this.add(this.words, text, length) - top + FIRST);
    this.words.copyWithin(FIRST, top, this.size);
    this.size += FIRST - top;
    this.garbage = 0;
  }

  #reserve(size: number): void {
    if (size + SLACK > this.words.length) {
      this.words = grow(this.words, size + SLACK, this.#maxWords);
    }
  }
}
