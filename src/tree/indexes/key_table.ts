// Also compiled into the kernel: kernel/README.md says what it may contain.

import { hashText } from "../../bytes/packed_text.ts";
import { sameLeaf } from "../compare.ts";
import { Node, type Store } from "../store.ts";
import { ChildIndex } from "./child_index.ts";
import type { KeyPointer } from "./key_pointer.ts";

const { NONE } = Node;

/** Finds the items of an opened array by key. It is valid until the next `load` or edit. */
export interface KeyedItems {
  /** Whether two items have the same key. */
  get hasRepeats(): boolean;
  /** Indexes an array. Returns false if an item lacks the key, and the table is then unusable. */
  load(array: number): boolean;
  /** Returns the item that has the same key as `item`, and notes its index, or returns `NONE`. */
  findMatch(item: number): number;
}

/** A table of items by key that is rebuilt for each array. */
export class KeyTable implements KeyedItems {
  readonly #store: Store;
  readonly #pointer: KeyPointer;
  readonly #items = new ChildIndex();
  #hasRepeats = false;

  constructor(store: Store, pointer: KeyPointer) {
    this.#store = store;
    this.#pointer = pointer;
  }

  get hasRepeats(): boolean {
    return this.#hasRepeats;
  }

  load(array: number): boolean {
    const store = this.#store;
    this.#items.clear();
    this.#hasRepeats = false;
    let index = 0;
    for (let item = store.firstChild(array); item !== NONE; item = store.nextSibling(item)) {
      const key = this.#pointer.keyOf(item);
      if (key === NONE) return false;
      const hash = this.#hashOf(key);
      if (this.#find(key, hash) === NONE) this.#items.add(hash, item);
      else this.#hasRepeats = true;
      store.noteIndex(item, index++);
    }
    return true;
  }

  findMatch(item: number): number {
    const key = this.#pointer.keyOf(item);
    return this.#find(key, this.#hashOf(key));
  }

  #hashOf(key: number): number {
    return hashText(this.#store.words, this.#store.text(key));
  }

  #find(key: number, hash: number): number {
    const items = this.#items;
    for (let slot = items.firstSlot(hash);; slot = items.nextSlot(slot)) {
      const other = items.nodeAt(slot);
      if (other === NONE) return NONE;
      if (items.hashAt(slot) !== hash) continue;
      if (sameLeaf(this.#store, this.#pointer.keyOf(other), key)) return other;
    }
  }
}
