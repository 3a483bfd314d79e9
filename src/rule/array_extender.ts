import type { ChildIndex } from "../tree/child_index.ts";
import { sameValue } from "../tree/compare.ts";
import { openArray } from "../tree/open_array.ts";
import { FEW_CHILDREN, Node, type Store } from "../tree/store.ts";
import { ValueHashes } from "../tree/value_hashes.ts";
import type { ChangeRecorder } from "./change_recorder.ts";

const { NONE } = Node;

/** `--arrays append` and `union`: adds the items of one array to another. */
export class ArrayExtender {
  readonly #store: Store;
  readonly #recorder: ChangeRecorder;
  readonly #isUnion: boolean;
  readonly #hashes: ValueHashes;

  constructor(store: Store, recorder: ChangeRecorder, isUnion: boolean) {
    this.#store = store;
    this.#recorder = recorder;
    this.#isUnion = isUnion;
    this.#hashes = new ValueHashes(store);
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
      let item = store.firstChild(array);
      while (item !== NONE && !sameValue(store, item, value, "any key order")) {
        item = store.nextSibling(item);
      }
      return item !== NONE;
    }
    return this.#isIn(store.sets.of(array, this.#addTo), this.#hashes.compute(value), value);
  }

  #isIn(set: ChildIndex, hash: number, value: number): boolean {
    for (let slot = set.firstSlot(hash); set.nodeAt(slot) !== NONE; slot = set.nextSlot(slot)) {
      const isSame = set.hashAt(slot) === hash &&
        sameValue(this.#store, set.nodeAt(slot), value, "any key order");
      if (isSame) return true;
    }
    return false;
  }

  readonly #addTo = (set: ChildIndex, item: number): void => {
    const hash = this.#hashes.compute(item);
    // An array can start with any number of equal items, which would all want one slot.
    if (!this.#isIn(set, hash, item)) set.add(hash, item);
  };
}
