// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { Exchange } from "./exchange.ts";
import { ItemList } from "./item_list.ts";
import { Node } from "./node_layout.ts";
import type { Nodes } from "./nodes.ts";

/** The items of long arrays by index. A list is made when it is first needed. */
export class ItemLists {
  readonly #nodes: Nodes;
  readonly #lists = new Map<number, ItemList>();

  constructor(nodes: Nodes) {
    this.#nodes = nodes;
  }

  at(array: number, index: number): number {
    return (this.#lists.get(array) ?? this.#makeList(array)).at(index)!;
  }

  forget(array: number): void {
    if (this.#lists.size > 0) this.#lists.delete(array);
  }

  linked(item: number): void {
    const nodes = this.#nodes;
    const index = nodes.index(item);
    this.#listWith(nodes.parent(item), index - 1, nodes.previousSibling(item))?.insert(index, item);
  }

  unlinked(item: number): void {
    const index = this.#nodes.index(item);
    this.#listWith(this.#nodes.parent(item), index, item)?.remove(index);
  }

  /** The kernel keeps no lists right. */
  exchange(_state: Exchange): void {
    if (this.#lists.size > 0) this.#lists.clear();
  }

  #makeList(array: number): ItemList {
    const nodes = this.#nodes;
    const list = new ItemList(nodes.childCount(array));
    let index = 0;
    for (let item = nodes.firstChild(array); item !== Node.NONE; item = nodes.nextSibling(item)) {
      list.insert(index++, item);
    }
    this.#lists.set(array, list);
    return list;
  }

  /** The array's list if it has `item` at `index`. Otherwise the index is stale, and the list goes. */
  #listWith(array: number, index: number, item: number): ItemList | undefined {
    const list = this.#lists.size > 0 ? this.#lists.get(array) : undefined;
    if (!list || (index < 0 ? Node.NONE : list.at(index)) === item) return list;
    this.#lists.delete(array);
  }
}
