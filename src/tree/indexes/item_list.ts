import { allocateWords } from "../../bytes/allocate.ts";
import { Node } from "../node_layout.ts";
import type { NodeIntMap } from "./node_int_map.ts";

const LEAF_ITEMS = 128;
const MAX_CHILDREN = 32;

class Leaf {
  readonly items = allocateWords(LEAF_ITEMS);
  size = 0;
  parent: Branch | undefined;

  /** Searches from the end, where most edits are. */
  positionOf(item: number): number {
    let position = this.size - 1;
    while (position >= 0 && this.items[position] !== item) position--;
    return position;
  }
}

class Branch {
  readonly children: Block[];
  /** How many items are below it. */
  size = 0;
  parent: Branch | undefined;

  constructor(children: Block[]) {
    this.children = children;
    for (const child of children) {
      child.parent = this;
      this.size += child.size;
    }
  }
}

type Block = Leaf | Branch;

/**
 * The items of a long array in order, as an order-statistic B-tree. Each operation takes
 * logarithmic time. Leaves are never merged, so a list that `isSparse` should be rebuilt.
 */
export class ItemList {
  /** The first leaf always holds the first items, since a leaf that splits keeps its lower half. */
  readonly #leaves = [new Leaf()];
  /** For each item, the index of its leaf in `#leaves`. All lists of a tree share this map. */
  readonly #leafNumbers: NodeIntMap;
  #root: Block = this.#leaves[0]!;

  constructor(leafNumbers: NodeIntMap) {
    this.#leafNumbers = leafNumbers;
  }

  /** Without removals, leaves are at least half full. */
  get isSparse(): boolean {
    return this.#root.size * 8 < (this.#leaves.length - 1) * LEAF_ITEMS;
  }

  /** Returns the item at `index`, which must be in range. */
  at(index: number): number {
    let block = this.#root;
    while (block instanceof Branch) {
      const { children } = block;
      let position = 0;
      while (index >= children[position]!.size) index -= children[position++]!.size;
      block = children[position]!;
    }
    return block.items[index]!;
  }

  indexOf(item: number): number {
    const leaf = this.#leaves[this.#leafNumbers.get(item)]!;
    let index = leaf.positionOf(item);
    for (let block: Block = leaf; block.parent; block = block.parent) {
      const children: Block[] = block.parent.children;
      for (let i = 0; children[i] !== block; i++) index += children[i]!.size;
    }
    return index;
  }

  /** Inserts `item` after `previous`, or at the start if that is `NONE`. */
  insert(item: number, previous: number): void {
    const number = previous === Node.NONE ? 0 : this.#leafNumbers.get(previous);
    const leaf = this.#leaves[number]!;
    const position = previous === Node.NONE ? 0 : leaf.positionOf(previous) + 1;
    if (position < leaf.size) leaf.items.copyWithin(position + 1, position, leaf.size);
    leaf.items[position] = item;
    this.#leafNumbers.set(item, number);
    resize(leaf, 1);
    if (leaf.size === LEAF_ITEMS) this.#split(leaf);
  }

  remove(item: number): void {
    const leaf = this.#leaves[this.#leafNumbers.get(item)]!;
    const position = leaf.positionOf(item);
    leaf.items.copyWithin(position, position + 1, leaf.size);
    resize(leaf, -1);
  }

  /** Splits a leaf in two, and then each branch above it that gets too many children. */
  #split(leaf: Leaf): void {
    let lower: Block = leaf;
    let upper: Block = this.#takeUpperHalf(leaf);
    for (let parent = leaf.parent; parent; parent = parent.parent) {
      const { children } = parent;
      children.splice(children.indexOf(lower) + 1, 0, upper);
      upper.parent = parent;
      if (children.length <= MAX_CHILDREN) return;
      lower = parent;
      upper = new Branch(children.splice(MAX_CHILDREN / 2));
      lower.size -= upper.size;
    }
    this.#root = new Branch([lower, upper]);
  }

  #takeUpperHalf(leaf: Leaf): Leaf {
    const upper = new Leaf();
    const number = this.#leaves.push(upper) - 1;
    leaf.size = upper.size = LEAF_ITEMS / 2;
    for (let position = 0; position < upper.size; position++) {
      this.#leafNumbers.set(upper.items[position] = leaf.items[leaf.size + position]!, number);
    }
    return upper;
  }
}

function resize(leaf: Leaf, more: number): void {
  for (let block: Block | undefined = leaf; block; block = block.parent) block.size += more;
}
