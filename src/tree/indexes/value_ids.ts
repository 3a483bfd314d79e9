// Also compiled into the kernel: kernel/README.md says what it may contain.

import { sameValue } from "../compare.ts";
import type { NodeAliases } from "../node_aliases.ts";
import { Node } from "../node_layout.ts";
import { openArray } from "../open_array.ts";
import type { Store } from "../store.ts";
import { ChildIndex } from "./child_index.ts";
import { NodeIntMap } from "./node_int_map.ts";
import type { ValueHashes } from "./value_hashes.ts";

const { NONE } = Node;

/** Gives array items IDs that are equal exactly when their values are, in any key order. */
export class ValueIds {
  readonly #store: Store;
  readonly #hashes: ValueHashes;
  readonly #aliases: NodeAliases;
  /** The first item with each value. Its node offset is the ID of that value. */
  readonly #firsts = new ChildIndex();
  readonly #numbers = new NodeIntMap();

  /** `hashes` should be cached, or else nested arrays take more than linear time. */
  constructor(store: Store, hashes: ValueHashes, aliases: NodeAliases) {
    this.#store = store;
    this.#hashes = hashes;
    this.#aliases = aliases;
  }

  /** Returns the ID of an item of the two arrays that were last passed to `assign`. */
  of(item: number): number {
    return this.#numbers.get(item);
  }

  /** Assigns IDs to the items of both arrays, and opens them at all levels. */
  assign(old: number, next: number): void {
    this.#number(old);
    this.#number(next);
    this.#firsts.clear();
  }

  #number(array: number): void {
    const store = this.#store;
    openArray(store, array);
    for (let item = store.firstChild(array); item !== NONE; item = store.nextSibling(item)) {
      const original = this.#aliases.resolve(item);
      this.#numbers.set(item, original === item ? this.#firstOf(item) : this.of(original));
    }
  }

  #firstOf(item: number): number {
    const firsts = this.#firsts;
    const hash = this.#hashes.compute(item);
    const { originals } = this.#aliases;
    for (let slot = firsts.firstSlot(hash);; slot = firsts.nextSlot(slot)) {
      const first = firsts.nodeAt(slot);
      if (first === NONE) break;
      if (firsts.hashAt(slot) !== hash) continue;
      if (sameValue(this.#store, first, item, "any key order", originals)) return first;
    }
    firsts.add(hash, item);
    return item;
  }
}
