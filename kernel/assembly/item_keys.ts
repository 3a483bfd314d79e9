/** Sets up `--item-key`. A fallback is reported in cells, which `KernelKeys` reads. */

import { ItemKey } from "../../src/rule/arrays/item_key.ts";
import { KeyListener } from "../../src/rule/arrays/key_listener.ts";
import { MatchByKey } from "../../src/rule/arrays/match_by_key.ts";
import { KeyPointer } from "../../src/tree/indexes/key_pointer.ts";
import type { KeyedItems } from "../../src/tree/indexes/key_table.ts";
import type { NodeAliases } from "../../src/tree/node_aliases.ts";
import type { Store } from "../../src/tree/store.ts";
import type { Int32Array } from "./bytes/arrays";
import { Cell } from "./layout";

class Listener extends KeyListener {
  identified(_item: i32, _pointer: KeyPointer): void {}

  /** Only the first fallback gets a notice. */
  fellBack(array: i32, pointer: KeyPointer, isRepeated: bool): void {
    if (load<i32>(Cell.FALLBACK_KEY) != 0) return;
    store<i32>(Cell.FALLBACK_ARRAY, array);
    store<usize>(Cell.FALLBACK_KEY, changetype<usize>(pointer.steps));
    store<i32>(Cell.IS_REPEATED, i32(isRepeated));
  }
}

let firstKey: ItemKey = changetype<ItemKey>(0);

export function putKeyFirst(tree: Store, steps: Int32Array, aliases: NodeAliases): void {
  const pointer = new KeyPointer(tree, "", steps, aliases);
  firstKey = new ItemKey(tree, pointer, changetype<KeyedItems>(0), firstKey);
}

/** Returns null if there are no keys. */
export function matchByKey(tree: Store, aliases: NodeAliases): MatchByKey {
  return changetype<usize>(firstKey) == 0
    ? changetype<MatchByKey>(0)
    : new MatchByKey(tree, firstKey, true, new Listener(), aliases);
}
