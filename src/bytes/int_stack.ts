// Also compiled into the kernel: kernel/README.md says what it may contain.

import { grow } from "./allocate.ts";

/** A growable stack of 32-bit integers. It replaces recursion, and is off the JavaScript heap. */
export class IntStack {
  #items = new Int32Array(16);
  length = 0;

  push(item: number): void {
    if (this.length === this.#items.length) this.#items = grow(this.#items, this.length + 1);
    this.#items[this.length++] = item;
  }

  pop(): number {
    return this.#items[--this.length]!;
  }

  get(index: number): number {
    return this.#items[index]!;
  }

  set(index: number, item: number): void {
    this.#items[index] = item;
  }
}
