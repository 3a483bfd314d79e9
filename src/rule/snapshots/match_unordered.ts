// Also compiled into the kernel: kernel/README.md says what it may contain.

import { NodeIntMap } from "../../tree/indexes/node_int_map.ts";
import type { ValueIds } from "../../tree/indexes/value_ids.ts";
import { Node, type Store } from "../../tree/store.ts";
import type { ItemMatcher, Matches } from "../arrays/item_matcher.ts";

const { NONE } = Node;

/** `--arrays unordered`: matches equal items in any position, and adds new ones at the end. */
export class MatchUnordered implements ItemMatcher {
  readonly #store: Store;
  readonly #numbers: ValueIds;
  /** For each value, how many new items have no old one yet. All are 0 between calls. */
  readonly #unmatched = new NodeIntMap();

  constructor(store: Store, numbers: ValueIds) {
    this.#store = store;
    this.#numbers = numbers;
  }

  match(old: number, next: number, matches: Matches): boolean {
    const store = this.#store;
    this.#numbers.assign(old, next);
    for (let item = store.firstChild(next); item !== NONE; item = store.nextSibling(item)) {
      const value = this.#numbers.of(item);
      this.#unmatched.set(value, this.#unmatched.get(value) + 1);
    }
    for (let item = store.firstChild(old); item !== NONE; item = store.nextSibling(item)) {
      if (this.#take(item)) matches.keep(item);
      else matches.remove(item);
    }
    for (let item = store.firstChild(next); item !== NONE; item = store.nextSibling(item)) {
      if (this.#take(item)) matches.add(item);
    }
    return true;
  }

  /** Uses up one unmatched item with the same value, and returns whether there was one. */
  #take(item: number): boolean {
    const value = this.#numbers.of(item);
    const count = this.#unmatched.get(value);
    if (count > 0) this.#unmatched.set(value, count - 1);
    return count > 0;
  }
}
