import { IntStack } from "../../bytes/int_stack.ts";
import { Node } from "../node_layout.ts";
import { ChildIndex } from "./child_index.ts";
import { NodeIntMap } from "./node_int_map.ts";

const { NONE } = Node;

/** Defines what identifies an item: a key, or its whole value. */
export interface Identity {
  /** The hash of the item's identity, or `undefined` if it has none. */
  hashOf(item: number): number | undefined;
  /** Whether two items have the same identity. Both must have been hashed. */
  areSame(a: number, b: number): boolean;
  /** Visits each node that `hashOf` reads. These form a connected subtree that starts at `item`. */
  forEachSource(item: number, visit: (node: number) => void): void;
}

/**
 * Doubly linked lists of items with the same identity. An item is in only one array, so the tables
 * of all arrays can share one instance.
 */
export class Chains {
  readonly next: NodeIntMap = new NodeIntMap();
  readonly previous: NodeIntMap = new NodeIntMap();

  /**
   * Links two items, of which either may be `NONE`. Nothing is written unless items repeat, so the
   * memory is not touched in the usual case.
   */
  join(item: number, next: number): void {
    if (item !== NONE && this.next.get(item) !== next) this.next.set(item, next);
    if (next !== NONE && this.previous.get(next) !== item) this.previous.set(next, item);
  }
}

/**
 * A hash table of one array's items. Many items can have the same identity, so only the first takes
 * a slot, and the others are chained to it.
 */
export class ItemTable {
  readonly #identity: Identity;
  readonly #chains: Chains;
  readonly #firsts = new ChildIndex();
  /** Items that have yet to be added. Some may be here twice, or have left the array since. */
  readonly pending: IntStack = new IntStack();
  /** How many items the table holds, and how many of those repeat another's identity. */
  size = 0;
  repeats = 0;
  /**
   * Whether items were added and removed only at the end, so that their noted indices are right.
   */
  hasNotedIndices = true;

  constructor(identity: Identity, chains: Chains) {
    this.#identity = identity;
    this.#chains = chains;
  }

  /** Returns an item with the same identity as `other`, whose hash is `hash`, or `NONE`. */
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

  /** `hash` must be the one that the item was added with. The item itself may have changed. */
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
