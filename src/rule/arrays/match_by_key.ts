// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { KeyedItems } from "../../tree/indexes/key_table.ts";
import { NodeIntMap } from "../../tree/indexes/node_int_map.ts";
import type { NodeAliases } from "../../tree/node_aliases.ts";
import { Node, type Store } from "../../tree/store.ts";
import type { ItemKey } from "./item_key.ts";
import type { ItemMatcher, Matches } from "./item_matcher.ts";
import type { KeyListener } from "./key_listener.ts";

const { NONE } = Node;

/**
 * Matches items by the first `--item-key` that every item of both arrays has. New items are added
 * at the end.
 */
export class MatchByKey implements ItemMatcher {
  readonly #store: Store;
  readonly #firstKey: ItemKey;
  readonly #takesSnapshots: boolean;
  readonly #listener: KeyListener | undefined;
  readonly #aliases: NodeAliases;
  /** For each old item, the new one with its key. All are `NONE` between calls. */
  readonly #successors = new NodeIntMap();

  constructor(
    store: Store,
    firstKey: ItemKey,
    takesSnapshots: boolean,
    listener: KeyListener | undefined,
    aliases: NodeAliases,
  ) {
    this.#store = store;
    this.#firstKey = firstKey;
    this.#takesSnapshots = takesSnapshots;
    this.#listener = listener;
    this.#aliases = aliases;
  }

  /** Except for snapshots, `matches` gets only the items of the new array, in their order. */
  match(old: number, next: number, matches: Matches): boolean {
    for (let key: ItemKey | undefined = this.#firstKey; key; key = key.next) {
      const newItems = key.tableOfNew(next);
      const oldItems = newItems ? key.tableOfOld(old) : undefined;
      if (!newItems || !oldItems) continue;
      if (oldItems.hasRepeats || newItems.hasRepeats) {
        if (this.#listener) this.#listener.fellBack(old, key.pointer, true);
        return false;
      }
      if (this.#takesSnapshots) this.#matchOld(old, next, key, oldItems, matches);
      this.#matchNew(next, key, oldItems, matches);
      return true;
    }
    if (!this.#listener) return false;
    let oldKey: ItemKey | undefined = this.#firstKey;
    while (oldKey && !oldKey.tableOfOld(old)) oldKey = oldKey.next;
    if (oldKey && this.#store.childCount(old) > 0) {
      this.#listener!.fellBack(old, oldKey.pointer, false);
    }
    return false;
  }

  /** Whether an array, taken by itself, would be matched by key. */
  isKeyed(array: number): boolean {
    const table = this.#firstTable(array);
    return table !== undefined && !table.hasRepeats;
  }

  haveSameKey(a: number, b: number): boolean {
    let key: ItemKey | undefined = this.#firstKey;
    while (key && !key.isSameIn(a, b)) key = key.next;
    return key !== undefined;
  }

  /** Whether there is a listener, and an opened array has a repeated key to report to it. */
  hasRepeats(array: number): boolean {
    if (!this.#listener || this.#store.childCount(array) < 2) return false;
    const table = this.#firstTable(array);
    return table !== undefined && table.hasRepeats;
  }

  #firstTable(array: number): KeyedItems | undefined {
    for (let key: ItemKey | undefined = this.#firstKey; key; key = key.next) {
      const table = key.tableOfOld(array);
      if (table) return table;
    }
    return undefined;
  }

  #matchOld(old: number, next: number, key: ItemKey, oldItems: KeyedItems, matches: Matches): void {
    const store = this.#store;
    for (let item = store.firstChild(next); item !== NONE; item = store.nextSibling(item)) {
      this.#successors.set(this.#findMatch(item, oldItems), item);
    }
    for (let item = store.firstChild(old); item !== NONE; item = store.nextSibling(item)) {
      matches.pair(item, this.#successors.get(item));
      this.#successors.set(item, NONE);
      if (this.#listener) this.#listener.identified(item, key.pointer);
    }
  }

  /** Finds the old item with the key of `item`. For an alias, that is the item it refers to. */
  #findMatch(item: number, oldItems: KeyedItems): number {
    const original = this.#aliases.resolve(item);
    return original === item ? oldItems.findMatch(item) : original;
  }

  #matchNew(next: number, key: ItemKey, oldItems: KeyedItems, matches: Matches): void {
    const store = this.#store;
    for (let item = store.firstChild(next); item !== NONE; item = store.nextSibling(item)) {
      const match = this.#findMatch(item, oldItems);
      if (match !== NONE && this.#takesSnapshots) continue;
      matches.pair(match, item);
      if (this.#listener) this.#listener.identified(match === NONE ? item : match, key.pointer);
    }
  }
}
