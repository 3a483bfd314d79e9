import { IntStack } from "../../bytes/int_stack.ts";
import { ChildIndex } from "./child_index.ts";
import { Node } from "../node_layout.ts";
import { NodeNumbers } from "./node_numbers.ts";

const { NONE } = Node;

/** What items are told apart by: a key, or their whole value. */
export interface Identity {
  /** The hash of the item's identity, or `undefined` if it has none. */
  hashOf(item: number): number | undefined;
  /** Both items have been hashed. */
  areSame(a: number, b: number): boolean;
  /** Names each node that `hashOf` has read: the item, and with any other node its parent. */
  forEachSource(item: number, visit: (node: number) => void): void;
}

/** The links between items with one identity. An item is in one array, so tables can share them. */
export class Chains {
  readonly next: NodeNumbers = new NodeNumbers();
  readonly previous: NodeNumbers = new NodeNumbers();

  /** Either may be `NONE`. Where no items repeat, nothing is written, which spares the memory. */
  join(item: number, next: number): void {
    if (item !== NONE && this.next.get(item) !== next) this.next.set(item, next);
    if (next !== NONE && this.previous.get(next) !== item) this.previous.set(next, item);
  }
}

/**
 * A hash table of one array's items. Any number of them can have one identity, so only the first
 * takes a slot, and the others are chained to it.
 */
export class ItemTable {
  readonly #identity: Identity;
  readonly #chains: Chains;
  readonly #firsts = new ChildIndex();
  /** Items that have yet to be added. Some may be here twice, or have left the array since. */
  readonly pending: IntStack = new IntStack();
  /** How many items it holds, and how many of those have the identity of another before them. */
  size = 0;
  repeats = 0;
  /** Whether items have come and gone only at the end, so that the index noted in each is right. */
  hasNotedIndices = true;

  constructor(identity: Identity, chains: Chains) {
    this.#identity = identity;
    this.#chains = chains;
  }

  /** An item with the identity of `other`, which has this hash, or `NONE`. */
  find(other: number, hash: number): number {
    const firsts = this.#firsts;
    for (let slot = firsts.firstSlot(hash);; slot = firsts.nextSlot(slot)) {
      const first = firsts.nodeAt(slot);
      if (first === NONE) return NONE;
      if (firsts.hashAt(slot) === hash && this.#identity.areSame(first, other)) return first;
    }
  }

  add(item: number, hash: number): void {
    const chains = this.#chains;
    const first = this.find(item, hash);
    chains.join(item, chains.next.get(first));
    chains.join(first, item);
    if (first === NONE) this.#firsts.add(hash, item);
    else this.repeats++;
    this.size++;
  }

  /** Takes the hash that the item was added with, and does not read the item. */
  remove(item: number, hash: number): void {
    const chains = this.#chains;
    const previous = chains.previous.get(item);
    const next = chains.next.get(item);
    chains.join(previous, next);
    if (previous === NONE) this.#firsts.remove(hash, item);
    if (previous === NONE && next !== NONE) this.#firsts.add(hash, next);
    if (previous !== NONE || next !== NONE) this.repeats--;
    this.size--;
  }
}
