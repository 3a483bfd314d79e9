import { allocateWords } from "../../bytes/allocate.ts";
import { Node } from "../node_layout.ts";
import type { NodeNumbers } from "./node_numbers.ts";

const LEAF_ITEMS = 128;
const MAX_CHILDREN = 32;

class Leaf {
  readonly items = allocateWords(LEAF_ITEMS);
  size = 0;
  parent: Branch | undefined;

  /** Searches from the end, where most edits are. */
  placeOf(item: number): number {
    let place = this.size - 1;
    while (place >= 0 && this.items[place] !== item) place--;
    return place;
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
 * The items of a long array in order, as a B-tree that counts them. Each operation takes
 * logarithmic time. Leaves are never joined, so a list that `isSparse` should be made anew.
 */
export class ItemList {
  /** The first stays the first in order, since a leaf that splits keeps its lower half. */
  readonly #leaves = [new Leaf()];
  /** For each item, where its leaf is in `#leaves`. All lists of a tree can share these. */
  readonly #leafNumbers: NodeNumbers;
  #root: Block = this.#leaves[0]!;

  constructor(leafNumbers: NodeNumbers) {
    this.#leafNumbers = leafNumbers;
  }

  /** Without removals, leaves are at least half full. */
  get isSparse(): boolean {
    return this.#root.size * 8 < (this.#leaves.length - 1) * LEAF_ITEMS;
  }

  /** The item at an index that the list has. */
  at(index: number): number {
    let block = this.#root;
    while (block instanceof Branch) {
      const { children } = block;
      let place = 0;
      while (index >= children[place]!.size) index -= children[place++]!.size;
      block = children[place]!;
    }
    return block.items[index]!;
  }

  indexOf(item: number): number {
    const leaf = this.#leaves[this.#leafNumbers.get(item)]!;
    let index = leaf.placeOf(item);
    for (let block: Block = leaf; block.parent; block = block.parent) {
      const children: Block[] = block.parent.children;
      for (let place = 0; children[place] !== block; place++) index += children[place]!.size;
    }
    return index;
  }

  /** Puts `item` behind `previous`, or first for `NONE`. */
  insert(item: number, previous: number): void {
    const number = previous === Node.NONE ? 0 : this.#leafNumbers.get(previous);
    const leaf = this.#leaves[number]!;
    const place = previous === Node.NONE ? 0 : leaf.placeOf(previous) + 1;
    if (place < leaf.size) leaf.items.copyWithin(place + 1, place, leaf.size);
    leaf.items[place] = item;
    this.#leafNumbers.set(item, number);
    resize(leaf, 1);
    if (leaf.size === LEAF_ITEMS) this.#split(leaf);
  }

  remove(item: number): void {
    const leaf = this.#leaves[this.#leafNumbers.get(item)]!;
    const place = leaf.placeOf(item);
    leaf.items.copyWithin(place, place + 1, leaf.size);
    resize(leaf, -1);
  }

  /** Halves a leaf, and then each branch above it that gets too many children. */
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
    for (let place = 0; place < upper.size; place++) {
      this.#leafNumbers.set(upper.items[place] = leaf.items[leaf.size + place]!, number);
    }
    return upper;
  }
}

function resize(leaf: Leaf, more: number): void {
  for (let block: Block | undefined = leaf; block; block = block.parent) block.size += more;
}
