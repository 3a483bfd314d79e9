// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";
import { ChildIndex } from "../../tree/indexes/child_index.ts";
import { NodeNumbers } from "../../tree/indexes/node_numbers.ts";
import { Node, type Store } from "../../tree/store.ts";
import type { ValueHashes } from "../../tree/indexes/value_hashes.ts";
import type { MatchByKey } from "../arrays/match_by_key.ts";

const { NONE } = Node;

/**
 * Guesses which item of an old array a snapshot has next. It learns the order of the snapshots,
 * which is not that of the tree where a new order is no change. A wrong guess costs only time.
 */
export class ItemGuesser {
  readonly #store: Store;
  readonly #hashes: ValueHashes;
  readonly #byKey: MatchByKey | undefined;
  /** The item that came first in an array, and the one that came after an item. */
  readonly #firsts = new NodeNumbers();
  readonly #followers = new NodeNumbers();
  readonly #byHash = new ChildIndex();
  /** The arrays whose items are in that, and a 1 for each. */
  readonly #listed = new IntStack();
  readonly #isListed = new NodeNumbers();

  constructor(store: Store, hashes: ValueHashes, byKey: MatchByKey | undefined) {
    this.#store = store;
    this.#hashes = hashes;
    this.#byKey = byKey;
  }

  /** Here and below, `previous` is `NONE` at the start of the array. */
  after(array: number, previous: number): number {
    const store = this.#store;
    const item = previous === NONE ? this.#firsts.get(array) : this.#followers.get(previous);
    const isStillThere = item !== NONE && store.parent(item) === array && !store.isFree(item) &&
      store.isLinked(item);
    return isStillThere ? item : this.inTreeAfter(array, previous);
  }

  inTreeAfter(array: number, previous: number): number {
    return previous === NONE ? this.#store.firstChild(array) : this.#store.nextSibling(previous);
  }

  learn(array: number, previous: number, item: number): void {
    if (previous === NONE) this.#firsts.set(array, item);
    else this.#followers.set(previous, item);
  }

  /** `guess` if it has the key of `other`, else an item that most likely has its value, or `NONE`. */
  like(array: number, other: number, guess: number): number {
    if (guess !== NONE && this.#byKey !== undefined && this.#byKey.haveSameKey(guess, other)) {
      return guess;
    }
    if (this.#isListed.get(array) === 0) this.#list(array);
    return this.#find(array, this.#keyOf(array, other));
  }

  /** Must be called before an array that it has looked into is edited. */
  finish(): void {
    if (this.#listed.length === 0) return;
    while (this.#listed.length > 0) this.#isListed.set(this.#listed.pop(), 0);
    this.#byHash.clear();
  }

  #list(array: number): void {
    const store = this.#store;
    this.#listed.push(array);
    this.#isListed.set(array, 1);
    for (let item = store.firstChild(array); item !== NONE; item = store.nextSibling(item)) {
      const key = this.#keyOf(array, item);
      if (this.#find(array, key) === NONE) this.#byHash.add(key, item);
    }
  }

  #keyOf(array: number, item: number): number {
    return this.#hashes.compute(item) ^ Math.imul(array, 0x9e3779b1);
  }

  #find(array: number, key: number): number {
    const index = this.#byHash;
    for (let slot = index.firstSlot(key);; slot = index.nextSlot(slot)) {
      const item = index.nodeAt(slot);
      if (item === NONE) return NONE;
      if (index.hashAt(slot) === key && this.#store.parent(item) === array) return item;
    }
  }
}
