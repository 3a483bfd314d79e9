// Also compiled into the kernel: kernel/README.md says what it may contain.

import { hashText } from "../bytes/packed_text.ts";
import { ChildIndex } from "./child_index.ts";
import { sameLeaf } from "./compare.ts";
import type { KeyPointer } from "./key_pointer.ts";
import { Node, type Store } from "./store.ts";

const { NONE } = Node;

/** The items of an opened array by key, from the first up to one that lacks the key. */
export class KeyTable {
  readonly pointer: KeyPointer;
  readonly #store: Store;
  readonly #items = new ChildIndex();
  #count = 0;
  /** The last item that it has taken in. */
  last: number = NONE;
  /** How many of its items have the key of an earlier one. */
  repeats = 0;

  constructor(store: Store, pointer: KeyPointer) {
    this.#store = store;
    this.pointer = pointer;
  }

  clear(): void {
    this.#items.clear();
    this.#count = this.repeats = 0;
    this.last = NONE;
  }

  /** Goes on from where it stopped, and notes each item's index. */
  fill(array: number): void {
    const store = this.#store;
    let item = this.last === NONE ? store.firstChild(array) : store.nextSibling(this.last);
    for (; item !== NONE; item = store.nextSibling(item)) {
      const key = this.pointer.keyOf(item);
      if (key === NONE) return;
      const hash = this.#hashOf(key);
      if (this.#find(key, hash) === NONE) this.#items.add(hash, item);
      else this.repeats++;
      store.noteIndex(item, this.#count++);
      this.last = item;
    }
  }

  /** Whether every item has the key. */
  covers(array: number): boolean {
    return this.#count === this.#store.childCount(array);
  }

  /** The item with the same key as `item`, which has one, or `NONE`. */
  twinOf(item: number): number {
    const key = this.pointer.keyOf(item);
    return this.#find(key, this.#hashOf(key));
  }

  dropLast(): void {
    const key = this.pointer.keyOf(this.last);
    if (this.twinOf(this.last) === this.last) this.#items.remove(this.#hashOf(key), this.last);
    else this.repeats--;
    this.#count--;
    this.last = this.#store.previousSibling(this.last);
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
      if (sameLeaf(this.#store, this.pointer.keyOf(other), key)) return other;
    }
  }
}
