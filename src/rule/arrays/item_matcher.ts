// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";
import { Node } from "../../tree/store.ts";

const { NONE } = Node;

/** A strategy for pairing the items of a new array with those of an old one. */
export interface ItemMatcher {
  /** Adds the pairs to `matches`, or returns false if the strategy does not apply. */
  match(old: number, next: number, matches: Matches): boolean;
}

/** Pairs of an old and a new item, in the order of the patch. */
export class Matches {
  readonly #items = new IntStack();

  get length(): number {
    return this.#items.length >> 1;
  }

  clear(): void {
    this.#items.length = 0;
  }

  /** Returns a pair's old item, or `NONE` if the new one is added. */
  old(index: number): number {
    return this.#items.get(index * 2);
  }

  /**
   * Returns a pair's new item, or `NONE` if the old one is removed, or the old one if it is kept.
   */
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
