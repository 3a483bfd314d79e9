// Also compiled into the kernel: kernel/README.md says what it may contain.

import { Node, Type } from "../node_layout.ts";
import type { Nodes } from "../nodes.ts";
import { ItemList } from "./item_list.ts";
import { NodeIntMap } from "./node_int_map.ts";

/**
 * Finds the items of long arrays by index, with an `ItemList` for each array. A list is valid only
 * while its array `isIndexed`. The kernel has no lists, so it clears that flag when it adds or
 * removes an item. The lists of other arrays stay valid.
 */
export class ItemLists {
  readonly #nodes: Nodes;
  readonly #lists = new Map<number, ItemList>();
  readonly #leafNumbers = new NodeIntMap();
  #listedSinceSweep = 0;

  constructor(nodes: Nodes) {
    this.#nodes = nodes;
  }

  /** Returns whether the array now has a list, which it never has in the kernel. */
  make(array: number): boolean {
    const nodes = this.#nodes;
    if ((this.#listedSinceSweep += nodes.childCount(array)) > this.#lists.size) this.#sweep();
    const list = new ItemList(this.#leafNumbers);
    for (let item = nodes.firstChild(array); item !== Node.NONE; item = nodes.nextSibling(item)) {
      list.insert(item, nodes.previousSibling(item));
    }
    this.#lists.set(array, list);
    return true;
  }

  at(array: number, index: number): number {
    return this.#lists.get(array)!.at(index);
  }

  indexOf(item: number): number {
    return this.#listWith(item).indexOf(item);
  }

  /** This and `unlinked` update the list, and return whether it is still worth keeping. */
  linked(item: number): boolean {
    this.#listWith(item).insert(item, this.#nodes.previousSibling(item));
    return true;
  }

  unlinked(item: number): boolean {
    const list = this.#listWith(item);
    list.remove(item);
    return !list.isSparse;
  }

  forget(array: number): void {
    this.#lists.delete(array);
  }

  #listWith(item: number): ItemList {
    return this.#lists.get(this.#nodes.parent(item))!;
  }

  /** Frees the lists that the kernel has invalidated. */
  #sweep(): void {
    const nodes = this.#nodes;
    for (const array of this.#lists.keys()) {
      if (nodes.type(array) !== Type.ARRAY || !nodes.isIndexed(array)) this.forget(array);
    }
    this.#listedSinceSweep = 0;
  }
}
