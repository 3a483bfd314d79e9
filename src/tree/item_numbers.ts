import { grow } from "../bytes/allocate.ts";
import { ChildIndex } from "./child_index.ts";
import { sameValue } from "./compare.ts";
import { Field, Node } from "./node_layout.ts";
import type { Store } from "./store.ts";
import { ValueHashes } from "./value_hashes.ts";

const { NONE } = Node;

/**
 * Numbers for items, equal exactly when their values are, in any key order. Inner items get theirs
 * first, and a comparison stops at those, so the time is linear at any depth.
 */
export class ItemNumbers {
  readonly #store: Store;
  readonly #hashes: ValueHashes;
  /** The first item of each value, whose node is the number of them all. */
  readonly #firsts = new ChildIndex();
  #numbers: Int32Array<ArrayBuffer> = new Int32Array(16);

  constructor(store: Store, hashes: ValueHashes = new ValueHashes(store)) {
    this.#store = store;
    this.#hashes = hashes;
  }

  /** The number of an item below the two values that were last given to `assign`. */
  of(item: number): number {
    return this.#numbers[item / Field.SIZE]!;
  }

  /** Numbers the items at all levels of two values, and opens the arrays on the way. */
  assign(a: number, b: number): void {
    this.#hashes.compute(a, this.#number);
    this.#hashes.compute(b, this.#number);
    this.#firsts.clear();
  }

  readonly #number = (item: number, hash: number): void => {
    const slot = item / Field.SIZE;
    if (slot >= this.#numbers.length) this.#numbers = grow(this.#numbers, slot + 1);
    this.#numbers[slot] = this.#firstOf(item, hash);
  };

  #firstOf(item: number, hash: number): number {
    const firsts = this.#firsts;
    for (let slot = firsts.firstSlot(hash);; slot = firsts.nextSlot(slot)) {
      const first = firsts.nodeAt(slot);
      if (first === NONE) break;
      if (firsts.hashAt(slot) !== hash) continue;
      if (sameValue(this.#store, first, item, "any key order", this.#numbers)) return first;
    }
    firsts.add(hash, item);
    return item;
  }
}
