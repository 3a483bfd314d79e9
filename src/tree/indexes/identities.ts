import { hashText } from "../../bytes/packed_text.ts";
import { sameLeaf, sameValue } from "../compare.ts";
import { Node, type Store } from "../store.ts";
import type { Identity } from "./item_table.ts";
import { ItemTables } from "./item_tables.ts";
import type { KeyPointer } from "./key_pointer.ts";
import { ValueHashes } from "./value_hashes.ts";

const { NONE } = Node;

/** Returns the store's tables that find array items by their key at `pointer`. */
export function tablesByKey(store: Store, pointer: KeyPointer): ItemTables {
  return store.watchers.named(pointer.text, () => new ItemTables(store, byKey(store, pointer)));
}

/** Returns the store's tables that find array items by their value, in any key order. */
export function tablesByValue(store: Store): ItemTables {
  return store.watchers.named("values", () => new ItemTables(store, byValue(store)));
}

function byKey(store: Store, pointer: KeyPointer): Identity {
  return {
    hashOf(item) {
      const key = pointer.keyOf(item);
      return key === NONE ? undefined : hashText(store.words, store.text(key));
    },
    areSame: (a, b) => sameLeaf(store, pointer.keyOf(a), pointer.keyOf(b)),
    forEachSource: (item, visit) => pointer.forEachOnPath(item, visit),
  };
}

function byValue(store: Store): Identity {
  const hashes = new ValueHashes(store);
  return {
    hashOf: (item) => hashes.compute(item),
    areSame: (a, b) => sameValue(store, a, b, "any key order"),
    forEachSource(item, visit) {
      for (let node = item; node !== NONE; node = store.following(node, item)) visit(node);
    },
  };
}
