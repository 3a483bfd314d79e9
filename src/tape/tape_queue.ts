import { grow } from "../bytes/allocate.ts";
import { copyWords } from "../bytes/packed_text.ts";
import { Tape } from "./tape.ts";

const HEADER = 2;

/** A first-in, first-out queue of copied tapes, for callers that parse ahead of folding. */
export class TapeQueue {
  /** For each tape: its two lengths, its tokens and its words. */
  #saved: Int32Array<ArrayBuffer> = new Int32Array(16);
  #start = 0;
  #end = 0;
  /** The `lines` of the tapes that have them, by where each tape is saved. */
  readonly #lines = new Map<number, number[]>();
  readonly #tape = new Tape();

  get isEmpty(): boolean {
    return this.#end === 0;
  }

  push({ tokens, end, words, wordCount, lines }: Tape): void {
    const at = this.#end;
    this.#end += HEADER + end + wordCount;
    if (this.#end > this.#saved.length) this.#saved = grow(this.#saved, this.#end);
    if (lines) this.#lines.set(at, lines);
    const saved = this.#saved;
    saved[at] = end;
    saved[at + 1] = wordCount;
    copyWords(saved, at + HEADER, tokens, 0, end);
    copyWords(saved, at + HEADER + end, words, 0, wordCount);
  }

  /** Removes and returns the oldest tape, which is valid until the next call. */
  shift(): Tape {
    const saved = this.#saved;
    const tape = this.#tape;
    const at = this.#start;
    tape.resize(saved[at]!, saved[at + 1]!);
    copyWords(tape.tokens, 0, saved, at + HEADER, tape.end);
    copyWords(tape.words, 0, saved, at + HEADER + tape.end, tape.wordCount);
    tape.lines = this.#lines.size > 0 ? this.#lines.get(at) : undefined;
    this.#start += HEADER + tape.end + tape.wordCount;
    if (this.#start === this.#end) this.clear();
    return tape;
  }

  clear(): void {
    this.#start = this.#end = 0;
    if (this.#lines.size > 0) this.#lines.clear();
  }
}
