// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { KeyPointer } from "./key_pointer.ts";
import { KeyTable } from "./key_table.ts";
import { NodeNumbers } from "./node_numbers.ts";
import type { Store } from "./store.ts";
import type { Watcher } from "./watchers.ts";

/** One pointer's tables of long arrays. Each is kept until an edit moves an item or changes a key. */
export class KeyTables implements Watcher {
  readonly #store: Store;
  readonly #pointer: KeyPointer;
  readonly #tables = new Map<number, KeyTable>();
  /** 1 for the items in a table, their keys, and what is between. Other edits cost nothing. */
  readonly #leadsToKey = new NodeNumbers();

  constructor(store: Store, pointer: KeyPointer) {
    this.#store = store;
    this.#pointer = pointer;
  }

  /** The table of an opened array, with the items that have been added since it was last asked for. */
  of(array: number): KeyTable {
    const store = this.#store;
    let table = this.#tables.get(array);
    if (!table) this.#tables.set(array, table = new KeyTable(store, this.#pointer));
    const known = table.last;
    table.fill(array);
    for (let item = table.last; item !== known; item = store.previousSibling(item)) {
      for (let node = this.#pointer.keyOf(item); node !== array; node = store.parent(node)) {
        this.#leadsToKey.set(node, 1);
      }
    }
    return table;
  }

  edited(node: number): void {
    if (this.#leadsToKey.get(node) === 0) return;
    for (let level = 0; level <= this.#pointer.depth; level++) {
      this.forget(node = this.#store.parent(node));
    }
  }

  linked(node: number): void {
    const store = this.#store;
    if (!store.isItem(node)) return;
    const array = store.parent(node);
    // A pointer can lead through an array, where it may now name another item.
    this.edited(array);
    if (store.lastChild(array) !== node) this.forget(array);
  }

  unlinked(node: number): void {
    const store = this.#store;
    if (store.isItem(node)) {
      this.edited(store.parent(node));
      // An `UndoLog` takes new items out for a moment, which must not cost the table.
      const table = this.#tables.get(store.parent(node));
      if (table?.last === node) {
        table.dropLast();
        this.#leadsToKey.set(node, 0);
      }
    }
    this.edited(node);
  }

  freed(node: number): void {
    if (this.#leadsToKey.get(node) !== 0) this.#leadsToKey.set(node, 0);
  }

  forget(array: number): void {
    this.#tables.delete(array);
  }
}
