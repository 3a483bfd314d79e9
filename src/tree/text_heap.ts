import { grow } from "../bytes/allocate.ts";
import { wordCount } from "../bytes/packed_text.ts";

/** Stands for no text at all. Word 0 stays zero, so it reads as the empty text. */
export const NO_TEXT = 0;
const FIRST = 1;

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

  add(source: Int32Array, text: number): number {
    const start = this.size;
    for (let at = start;;) {
      if (at === this.words.length) this.words = grow(this.words, at + 1, this.#maxWords);
      const word = this.words[at++] = source[text++]!;
      if (word >>> 24 === 0) {
        this.size = at;
        return start;
      }
    }
  }

  /** Writes over `old` if the new text fits there. Returns where the new text is. */
  replace(old: number, source: Int32Array, text: number): number {
    const { words } = this;
    const room = wordCount(words, old);
    const needed = wordCount(source, text);
    if (needed > room) {
      this.garbage += room;
      return this.add(source, text);
    }
    for (let i = 0; i < needed; i++) words[old + i] = source[text + i]!;
    this.garbage += room - needed;
    return old;
  }

  free(text: number): void {
    if (text !== NO_TEXT) this.garbage += wordCount(this.words, text);
  }

  /**
   * Drops the garbage. `moveAll` must pass each live text to `move` and keep what that returns.
   * Live text is gathered above the top and slid down, which leaves no array for the collector.
   */
  compact(moveAll: (move: (text: number) => number) => void): void {
    const top = this.size;
    const needed = top + (top - this.garbage);
    if (needed > this.words.length) this.words = grow(this.words, needed, this.#maxWords);
    moveAll((text) => text === NO_TEXT ? text : this.add(this.words, text) - top + FIRST);
    this.words.copyWithin(FIRST, top, this.size);
    this.size += FIRST - top;
    this.garbage = 0;
  }
}
