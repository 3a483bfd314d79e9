import { grow } from "../bytes/allocate.ts";
import { ChildIndex } from "./child_index.ts";
import { Field, Node } from "./node_layout.ts";
import type { Nodes } from "./nodes.ts";
import type { Watcher } from "./watchers.ts";

const { NONE } = Node;
const { SIZE } = Field;

/** The first `count` items of an array, by value. */
interface ItemSet {
  readonly index: ChildIndex;
  count: number;
  /** Taken from the array's end. An `UndoLog` brings them back, which must not cost the set. */
  readonly withdrawn: number[];
}

/** The items of long arrays by value. The store reports its edits, and a set that they outdate goes. */
export class ItemSets implements Watcher {
  readonly #nodes: Nodes;
  readonly #sets = new Map<number, ItemSet>();
  /** For each node: whether it is part of a value in a set. That spares each edit a walk upwards. */
  #isHashed: Uint8Array<ArrayBuffer> = new Uint8Array(1);

  constructor(nodes: Nodes) {
    this.#nodes = nodes;
  }

  /** The array's set, once `add` has been given each item that is new to it. */
  of(array: number, add: (index: ChildIndex, item: number) => void): ChildIndex {
    const nodes = this.#nodes;
    let set = this.#sets.get(array);
    if (!set || set.withdrawn.length > 0) {
      this.#sets.set(array, set = { index: new ChildIndex(), count: 0, withdrawn: [] });
    }
    for (let item = nodes.lastChild(array); set.count < nodes.childCount(array); set.count++) {
      add(set.index, item);
      this.#noteHashed(item);
      item = nodes.previousSibling(item);
    }
    return set.index;
  }

  edited(node: number): void {
    if (this.#sets.size === 0 || !this.#isHashed[node / SIZE]) return;
    this.#sets.clear();
    this.#isHashed = new Uint8Array(1);
  }

  linked(node: number): void {
    const parent = this.#nodes.parent(node);
    this.edited(parent);
    const set = this.#find(parent);
    if (!set) return;
    const isExpected = (set.withdrawn.pop() ?? node) === node;
    if (!isExpected || this.#nodes.lastChild(parent) !== node) this.forget(parent);
  }

  unlinked(node: number): void {
    const nodes = this.#nodes;
    const parent = nodes.parent(node);
    this.edited(parent);
    const set = this.#find(parent);
    if (!set) return;
    if (nodes.lastChild(parent) === nodes.previousSibling(node)) set.withdrawn.push(node);
    else this.forget(parent);
  }

  freed(node: number): void {
    if (node / SIZE >= this.#isHashed.length || !this.#isHashed[node / SIZE]) return;
    this.#isHashed[node / SIZE] = 0;
    this.forget(this.#nodes.parent(node));
  }

  forget(array: number): void {
    if (this.#sets.size > 0) this.#sets.delete(array);
  }

  #find(array: number): ItemSet | undefined {
    return this.#sets.size > 0 ? this.#sets.get(array) : undefined;
  }

  #noteHashed(item: number): void {
    const nodes = this.#nodes;
    const count = nodes.end / SIZE;
    if (count > this.#isHashed.length) this.#isHashed = grow(this.#isHashed, count);
    for (let node = item; node !== NONE; node = nodes.following(node, item)) {
      this.#isHashed[node / SIZE] = 1;
    }
  }
}
