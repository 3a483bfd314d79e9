// Also compiled into the kernel: kernel/README.md says what it may contain.

import { sameLeaf } from "../../tree/compare.ts";
import type { KeyPointer } from "../../tree/indexes/key_pointer.ts";
import { type KeyedItems, KeyTable } from "../../tree/indexes/key_table.ts";
import { openArray, startsWithScalar } from "../../tree/open_array.ts";
import { Node, type Store } from "../../tree/store.ts";

/** A table of up to this many items is made afresh each time, which spares its memory. */
const FEW_ITEMS = 32;

/** One `--item-key`: gives the table of an array whose items all have it, and else `undefined`. */
export class ItemKey {
  /** The one to try if this does not suit. */
  readonly next: ItemKey | undefined;
  readonly #store: Store;
  readonly #old: KeyTable;
  readonly #new: KeyTable;
  readonly #kept: KeyedItems | undefined;

  constructor(
    store: Store,
    pointer: KeyPointer,
    kept: KeyedItems | undefined,
    next: ItemKey | undefined,
  ) {
    this.#store = store;
    this.#old = new KeyTable(store, pointer);
    this.#new = new KeyTable(store, pointer);
    this.#kept = kept;
    this.next = next;
  }

  /** For an array in the tree. It holds until the next call or edit. */
  tableOfOld(array: number): KeyedItems | undefined {
    if (!this.#open(array)) return undefined;
    let table: KeyedItems = this.#old;
    if (this.#kept && this.#store.childCount(array) > FEW_ITEMS) table = this.#kept;
    return table.load(array) ? table : undefined;
  }

  /** The same for one that has come in. */
  tableOfNew(array: number): KeyTable | undefined {
    return this.#open(array) && this.#new.load(array) ? this.#new : undefined;
  }

  isSameIn(a: number, b: number): boolean {
    const { pointer } = this.#old;
    const keyA = pointer.keyOf(a);
    const keyB = pointer.keyOf(b);
    return keyA !== Node.NONE && keyB !== Node.NONE && sameLeaf(this.#store, keyA, keyB);
  }

  /** A scalar has no key, so such an array can stay one leaf. */
  #open(array: number): boolean {
    if (startsWithScalar(this.#store, array)) return false;
    openArray(this.#store, array);
    return true;
  }
}
