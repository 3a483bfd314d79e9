// Also compiled into the kernel: kernel/README.md says what it may contain.

import { sameLeaf } from "../../tree/compare.ts";
import type { KeyPointer } from "../../tree/indexes/key_pointer.ts";
import { type KeyedItems, KeyTable } from "../../tree/indexes/key_table.ts";
import { openArray, startsWithScalar } from "../../tree/open_array.ts";
import { Node, type Store } from "../../tree/store.ts";

/** An array of up to this many items gets a new table each time, which saves caching one. */
const FEW_ITEMS = 32;

/** One `--item-key`. It builds the table of an array, provided that all the items have this key. */
export class ItemKey {
  readonly pointer: KeyPointer;
  /** The key to try next if an array's items lack this one. */
  readonly next: ItemKey | undefined;
  readonly #store: Store;
  readonly #old: KeyTable;
  readonly #new: KeyTable;
  readonly #cached: KeyedItems | undefined;

  constructor(
    store: Store,
    pointer: KeyPointer,
    cached: KeyedItems | undefined,
    next: ItemKey | undefined,
  ) {
    this.#store = store;
    this.pointer = pointer;
    this.#old = new KeyTable(store, pointer);
    this.#new = new KeyTable(store, pointer);
    this.#cached = cached;
    this.next = next;
  }

  /** Returns the table of an array in the tree, which is valid until the next call or edit. */
  tableOfOld(array: number): KeyedItems | undefined {
    if (!this.#open(array)) return undefined;
    let table: KeyedItems = this.#old;
    if (this.#cached && this.#store.childCount(array) > FEW_ITEMS) table = this.#cached;
    return table.load(array) ? table : undefined;
  }

  /** Returns the table of an array from the instruction. */
  tableOfNew(array: number): KeyTable | undefined {
    return this.#open(array) && this.#new.load(array) ? this.#new : undefined;
  }

  isSameIn(a: number, b: number): boolean {
    const keyA = this.pointer.keyOf(a);
    const keyB = this.pointer.keyOf(b);
    return keyA !== Node.NONE && keyB !== Node.NONE && sameLeaf(this.#store, keyA, keyB);
  }

  /** Opens an array, unless it starts with a scalar, which cannot have a key. */
  #open(array: number): boolean {
    if (startsWithScalar(this.#store, array)) return false;
    openArray(this.#store, array);
    return true;
  }
}
