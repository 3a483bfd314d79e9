import { IntStack } from "../bytes/int_stack.ts";
import { Tape } from "./tape.ts";

/** Copies of parsed instructions, first in, first out, for whoever folds later than it parses. */
export class TapeQueue {
  /** For each tape: its two lengths, its tokens and its words. */
  readonly #saved = new IntStack();
  #next = 0;
  readonly #tape = new Tape();

  get isEmpty(): boolean {
    return this.#saved.length === 0;
  }

  push({ tokens, end, words, wordCount }: Tape): void {
    const saved = this.#saved;
    saved.push(end);
    saved.push(wordCount);
    for (let i = 0; i < end; i++) saved.push(tokens[i]!);
    for (let i = 0; i < wordCount; i++) saved.push(words[i]!);
  }

  /** The oldest tape, valid until the next call. */
  shift(): Tape {
    const saved = this.#saved;
    const tape = this.#tape;
    let at = this.#next;
    tape.resize(saved.get(at++), saved.get(at++));
    for (let i = 0; i < tape.end; i++) tape.tokens[i] = saved.get(at++);
    for (let i = 0; i < tape.wordCount; i++) tape.words[i] = saved.get(at++);
    this.#next = at;
    if (at === saved.length) this.clear();
    return tape;
  }

  clear(): void {
    this.#next = this.#saved.length = 0;
  }
}
