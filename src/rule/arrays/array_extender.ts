import { sameValue } from "../../tree/compare.ts";
import { tablesByValue } from "../../tree/indexes/identities.ts";
import type { ItemTables } from "../../tree/indexes/item_tables.ts";
import { openArray } from "../../tree/open_array.ts";
import { FEW_CHILDREN, Node, type Store } from "../../tree/store.ts";
import type { ChangeRecorder } from "../change_recorder.ts";

const { NONE } = Node;

/** `--arrays append` and `union`: adds the items of one array to another. */
export class ArrayExtender {
  readonly #store: Store;
  readonly #recorder: ChangeRecorder;
  readonly #isUnion: boolean;
  /** Created when a long array first needs them, since keeping them current slows every edit. */
  #tables: ItemTables | undefined;

  constructor(store: Store, recorder: ChangeRecorder, isUnion: boolean) {
    this.#store = store;
    this.#recorder = recorder;
    this.#isUnion = isUnion;
  }

  /** Moves items from `incoming`, which is outside the tree. */
  extend(array: number, incoming: number): void {
    const store = this.#store;
    openArray(store, array);
    openArray(store, incoming);
    this.#recorder.enter(array);
    for (let item = store.firstChild(incoming), next; item !== NONE; item = next) {
      next = store.nextSibling(item);
      if (this.#isUnion && this.#contains(array, item)) continue;
      store.moveToEnd(item, array);
      this.#recorder.added(item);
    }
    this.#recorder.leave(array);
  }

  #contains(array: number, value: number): boolean {
    const store = this.#store;
    if (store.childCount(array) <= FEW_CHILDREN) {
      for (let item = store.firstChild(array); item !== NONE; item = store.nextSibling(item)) {
        if (sameValue(store, item, value, "any key order")) return true;
      }
      return false;
    }
    const tables = this.#tables ??= tablesByValue(store);
    return tables.find(tables.of(array), value) !== NONE;
  }
}
