// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";
import { ChildIndex } from "../../tree/indexes/child_index.ts";
import { NodeIntMap } from "../../tree/indexes/node_int_map.ts";
import type { ValueHashes } from "../../tree/indexes/value_hashes.ts";
import { Node, type Store } from "../../tree/store.ts";
import type { MatchByKey } from "../arrays/match_by_key.ts";

const { NONE } = Node;

/**
 * Predicts which item of an old array comes next in a snapshot. It learns the order from earlier
 * snapshots, because the tree keeps its own order when reordering does not count as a change. A
 * wrong prediction costs only time.
 */
export class ItemGuesser {
  readonly #store: Store;
  readonly #hashes: ValueHashes;
  readonly #byKey: MatchByKey | undefined;
  /** The item that came first in an array, and the one that came after an item. */
  readonly #firsts = new NodeIntMap();
  readonly #followers = new NodeIntMap();
  readonly #byHash = new ChildIndex();
  /** The arrays whose items are in `#byHash`, as a list and as a flag for each. */
  readonly #indexed = new IntStack();
  readonly #isIndexed = new NodeIntMap();

  constructor(store: Store, hashes: ValueHashes, byKey: MatchByKey | undefined) {
    this.#store = store;
    this.#hashes = hashes;
    this.#byKey = byKey;
  }

  /** Predicts the item after `previous`, which is `NONE` at the start of the array. */
  after(array: number, previous: number): number {
    const store = this.#store;
    const item = previous === NONE ? this.#firsts.get(array) : this.#followers.get(previous);
    const isStillThere = item !== NONE && store.parent(item) === array && !store.isFree(item) &&
      store.isLinked(item);
    return isStillThere ? item : store.childAfter(array, previous);
  }

  learn(array: number, previous: number, item: number): void {
    if (previous === NONE) this.#firsts.set(array, item);
    else this.#followers.set(previous, item);
  }

  /**
   * Finds the item of `array` that corresponds to `other`. That is `guess` if it has the same key,
   * or else an item with the same hash, or `NONE`.
   */
  findSimilar(array: number, other: number, guess: number): number {
    if (guess !== NONE && this.#byKey !== undefined && this.#byKey.haveSameKey(guess, other)) {
      return guess;
    }
    if (this.#isIndexed.get(array) === 0) this.#index(array);
    return this.#find(array, this.#hashOf(array, other));
  }

  /** Drops the hash index. This must be called before an indexed array is edited. */
  finish(): void {
    if (this.#indexed.length === 0) return;
    while (this.#indexed.length > 0) this.#isIndexed.set(this.#indexed.pop(), 0);
    this.#byHash.clear();
  }

  #index(array: number): void {
    const store = this.#store;
    this.#indexed.push(array);
    this.#isIndexed.set(array, 1);
    for (let item = store.firstChild(array); item !== NONE; item = store.nextSibling(item)) {
      const hash = this.#hashOf(array, item);
      if (this.#find(array, hash) === NONE) this.#byHash.add(hash, item);
    }
  }

  #hashOf(array: number, item: number): number {
    return this.#hashes.compute(item) ^ Math.imul(array, 0x9e3779b1);
  }

  #find(array: number, hash: number): number {
    const index = this.#byHash;
    for (let slot = index.firstSlot(hash);; slot = index.nextSlot(slot)) {
      const item = index.nodeAt(slot);
      if (item === NONE) return NONE;
      if (index.hashAt(slot) === hash && this.#store.parent(item) === array) return item;
    }
  }
}
