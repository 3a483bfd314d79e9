import { Chains, type Identity, ItemTable } from "./item_table.ts";
import { Node } from "../node_layout.ts";
import { NodeNumbers } from "./node_numbers.ts";
import type { Nodes } from "../nodes.ts";
import type { Watcher } from "../watchers.ts";

const { NONE } = Node;

// A node's state has three flags, and above them the hash of an item that is in a table.
/** Some item's identity, or its lack of one, was read from this node. */
const SOURCE = 1;
/** The item has been hashed for its array's table, and has not changed since. */
const SETTLED = 2;
const IN_TABLE = 4;
const HASH_SHIFT = 3;
const HASH_MASK = -1 >>> HASH_SHIFT;

/**
 * The items of long arrays by one `Identity`, kept current through all edits. An edit takes only the
 * items that it may affect out of their tables, and they are hashed again at the next look-up.
 */
export class ItemTables implements Watcher {
  readonly #nodes: Nodes;
  readonly #identity: Identity;
  readonly #tables = new Map<number, ItemTable>();
  readonly #chains = new Chains();
  readonly #states = new NodeNumbers();

  constructor(nodes: Nodes, identity: Identity) {
    this.#nodes = nodes;
    this.#identity = identity;
  }

  /** The table of an opened array, with all its items that have an identity. It holds until an edit. */
  of(array: number): ItemTable {
    const nodes = this.#nodes;
    const table = this.#tables.get(array) ?? this.#make(array);
    while (table.pending.length > 0) {
      const item = table.pending.pop();
      const isThere = !nodes.isFree(item) && nodes.isLinked(item) && nodes.parent(item) === array;
      if (isThere && (this.#states.get(item) & SETTLED) === 0) this.#settle(item, table);
    }
    return table;
  }

  /** An item of `table` with the same identity as `other`, or `NONE`. */
  find(table: ItemTable, other: number): number {
    const hash = this.#identity.hashOf(other);
    return hash === undefined ? NONE : table.find(other, hash & HASH_MASK);
  }

  /** Sources lead up to their item without a break. Each is passed once, until it is read again. */
  edited(node: number): void {
    for (let state; (state = this.#states.get(node)) !== 0; node = this.#nodes.parent(node)) {
      this.#states.set(node, 0);
      if ((state & SETTLED) === 0) continue;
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

  /** It always comes with an edit of the array, so no item further up still needs these sources. */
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
      this.#settle(item, table);
    }
    return table;
  }

  #settle(item: number, table: ItemTable): void {
    const hash = this.#identity.hashOf(item);
    if (hash !== undefined) table.add(item, hash & HASH_MASK);
    this.#states.set(item, hash === undefined ? SETTLED : hash << HASH_SHIFT | IN_TABLE | SETTLED);
    this.#identity.forEachSource(item, this.#noteSource);
  }

  readonly #noteSource = (node: number): void => {
    this.#states.set(node, this.#states.get(node) | SOURCE);
  };

  /** A table that is not asked for goes once more is pending than making it anew would cost. */
  #postpone(item: number, table: ItemTable): void {
    const array = this.#nodes.parent(item);
    table.pending.push(item);
    if (table.pending.length > this.#nodes.childCount(array)) this.forget(array);
  }
}
