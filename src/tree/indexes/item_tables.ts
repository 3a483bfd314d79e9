import { Node } from "../node_layout.ts";
import type { Nodes } from "../nodes.ts";
import type { Watcher } from "../watchers.ts";
import { Chains, type Identity, ItemTable } from "./item_table.ts";
import { NodeIntMap } from "./node_int_map.ts";

const { NONE } = Node;

// A node's state has three flags, and above them the hash of an item that is in a table.
/** This node was read to find the identity of an item, so editing it invalidates that item. */
const SOURCE = 1;
/** The item has been hashed for its array's table, and has not changed since. */
const HASHED = 2;
const IN_TABLE = 4;
const HASH_SHIFT = 3;
const HASH_MASK = -1 >>> HASH_SHIFT;

/**
 * Keeps an `ItemTable` for each long array up to date through all edits. An edit removes only the
 * items that it may affect from their tables, and they are rehashed at the next look-up.
 */
export class ItemTables implements Watcher {
  readonly #nodes: Nodes;
  readonly #identity: Identity;
  readonly #tables = new Map<number, ItemTable>();
  readonly #chains = new Chains();
  readonly #states = new NodeIntMap();

  constructor(nodes: Nodes, identity: Identity) {
    this.#nodes = nodes;
    this.#identity = identity;
  }

  /** Returns the table of an opened array's items that have an identity. An edit outdates it. */
  of(array: number): ItemTable {
    const nodes = this.#nodes;
    const table = this.#tables.get(array) ?? this.#make(array);
    while (table.pending.length > 0) {
      const item = table.pending.pop();
      const isThere = !nodes.isFree(item) && nodes.isLinked(item) && nodes.parent(item) === array;
      if (isThere && (this.#states.get(item) & HASHED) === 0) this.#hashItem(item, table);
    }
    return table;
  }

  /** An item of `table` with the same identity as `other`, or `NONE`. */
  find(table: ItemTable, other: number): number {
    const hash = this.#identity.hashOf(other);
    return hash === undefined ? NONE : table.find(other, hash & HASH_MASK);
  }

  /**
   * Invalidates the items whose identity was read from `node`. Source nodes form an unbroken path
   * up to their item. Their flags are cleared on the way, so the next edit stops sooner.
   */
  edited(node: number): void {
    for (let state; (state = this.#states.get(node)) !== 0; node = this.#nodes.parent(node)) {
      this.#states.set(node, 0);
      if ((state & HASHED) === 0) continue;
      const table = this.#tables.get(this.#nodes.parent(node))!;
      if ((state & IN_TABLE) !== 0) table.remove(node, state >>> HASH_SHIFT);
      this.#postpone(node, table);
    }
  }

  linked(node: number): void {
    const nodes = this.#nodes;
    const parent = nodes.parent(node);
    this.edited(parent);
    const table = this.#tableAround(node);
    if (!table) return;
    table.hasNotedIndices &&= nodes.lastChild(parent) === node &&
      nodes.index(node) === nodes.childCount(parent) - 1;
    this.#postpone(node, table);
  }

  unlinked(node: number): void {
    const nodes = this.#nodes;
    const parent = nodes.parent(node);
    this.edited(node);
    this.edited(parent);
    const table = this.#tableAround(node);
    if (table) table.hasNotedIndices &&= nodes.index(node) === nodes.childCount(parent);
  }

  freed(node: number): void {
    if (this.#states.get(node) !== 0) this.#states.set(node, 0);
  }

  /** The array is always edited too, so the items above it have been invalidated already. */
  forget(array: number): void {
    if (!this.#tables.delete(array)) return;
    const nodes = this.#nodes;
    for (let item = nodes.firstChild(array); item !== NONE; item = nodes.nextSibling(item)) {
      this.#states.set(item, 0);
    }
  }

  #tableAround(node: number): ItemTable | undefined {
    return this.#nodes.isItem(node) ? this.#tables.get(this.#nodes.parent(node)) : undefined;
  }

  #make(array: number): ItemTable {
    const nodes = this.#nodes;
    const table = new ItemTable(this.#identity, this.#chains);
    this.#tables.set(array, table);
    let index = 0;
    for (let item = nodes.firstChild(array); item !== NONE; item = nodes.nextSibling(item)) {
      nodes.noteIndex(item, index++);
      this.#hashItem(item, table);
    }
    return table;
  }

  #hashItem(item: number, table: ItemTable): void {
    const hash = this.#identity.hashOf(item);
    if (hash !== undefined) table.add(item, hash & HASH_MASK);
    this.#states.set(item, hash === undefined ? HASHED : hash << HASH_SHIFT | IN_TABLE | HASHED);
    this.#identity.forEachSource(item, this.#noteSource);
  }

  readonly #noteSource = (node: number): void => {
    this.#states.set(node, this.#states.get(node) | SOURCE);
  };

  /** Queues an item for rehashing. The table is dropped once rebuilding it would be cheaper. */
  #postpone(item: number, table: ItemTable): void {
    const array = this.#nodes.parent(item);
    table.pending.push(item);
    if (table.pending.length > this.#nodes.childCount(array)) this.forget(array);
  }
}
