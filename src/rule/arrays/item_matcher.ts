// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";
import { Node } from "../../tree/store.ts";

const { NONE } = Node;

/** One way to tell which item of a new array stands for which of an old one. */
export interface ItemMatcher {
  /** Adds to `matches`, or returns false if this way does not suit the arrays. */
  match(old: number, next: number, matches: Matches): boolean;
}

/** What becomes of items, in the order of the patch.  */
export class Matches {
  readonly #items = new IntStack();

  get length(): number {
    return this.#items.length >> 1;
  }

  clear(): void {
    this.#items.length = 0;
  }

  /** `NONE` for an item that is added. */
  old(index: number): number {
    return this.#items.get(index * 2);
  }

  /** `NONE` for an item that is removed, and the old item for one that stays as it is. */
  next(index: number): number {
    return this.#items.get(index * 2 + 1);
  }

  pair(old: number, next: number): void {
    this.#items.push(old);
    this.#items.push(next);
  }

  keep(old: number): void {
    this.pair(old, old);
  }

  add(next: number): void {
    this.pair(NONE, next);
  }

  remove(old: number): void {
    this.pair(old, NONE);
  }
}
