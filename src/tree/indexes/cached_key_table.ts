import { Node, type Store } from "../store.ts";
import { tablesByKey } from "./identities.ts";
import type { ItemTable } from "./item_table.ts";
import type { ItemTables } from "./item_tables.ts";
import type { KeyPointer } from "./key_pointer.ts";
import type { KeyedItems } from "./key_table.ts";

/** Works like a `KeyTable`, but uses the tables that the tree keeps between instructions. */
export class CachedKeyTable implements KeyedItems {
  readonly #store: Store;
  readonly #tables: ItemTables;
  #table: ItemTable | undefined;

  constructor(store: Store, pointer: KeyPointer) {
    this.#store = store;
    this.#tables = tablesByKey(store, pointer);
  }

  get hasRepeats(): boolean {
    return this.#table!.repeats > 0;
  }

  load(array: number): boolean {
    this.#table = this.#tables.of(array);
    return this.#table.size === this.#store.childCount(array);
  }

  findMatch(item: number): number {
    const table = this.#table!;
    const match = this.#tables.find(table, item);
    if (match !== Node.NONE && !table.hasNotedIndices) {
      this.#store.noteIndex(match, this.#store.indexOf(match));
    }
    return match;
  }
}
