import { grow } from "../../bytes/allocate.ts";

/** Hashes that stand in the same braces: where the first starts, and where the braces close. */
export interface Group {
  readonly start: number;
  /** How many braces around it are still open. */
  readonly depth: number;
  /** 0 while none has closed. */
  readonly end: number;
}

const SIZE = 3;

/** A long line can have more groups than the heap has room for objects. */
export class GroupStack {
  #words = new Int32Array(4 * SIZE);
  length = 0;

  at(index: number): Group | undefined {
    if (index < 0 || index >= this.length) return undefined;
    const word = (field: number) => this.#words[index * SIZE + field]! >>> 0;
    return { start: word(0), depth: word(1), end: word(2) };
  }

  get last(): Group | undefined {
    return this.at(this.length - 1);
  }

  push({ start, depth, end }: Group): void {
    const at = this.length++ * SIZE;
    if (at + SIZE > this.#words.length) this.#words = grow(this.#words, at + SIZE);
    this.#words.set([start, depth, end], at);
  }

  pop(): Group | undefined {
    const { last } = this;
    this.length--;
    return last;
  }
}
