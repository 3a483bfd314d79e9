// Also compiled into the kernel: kernel/README.md says what it may contain.

import { CapacityError, doubled } from "../../bytes/allocate.ts";
import type { Exchange } from "../exchange.ts";

// A slot is two words. With the hash beside the node, probing and growing never touch the nodes.
const HASH = 0;
const NODE = 1;
const SLOT = 2;
const EMPTY = 0;
const MIN_LENGTH = 16 * SLOT;
const MAX_LENGTH = 2 ** 30;
const MAX_WIPED_PER_ENTRY = 256;

/**
 * A hash table of nodes, with linear probing. The caller compares the candidates. The store uses it
 * to find the children of large objects, and other tables to find array items.
 */
export class ChildIndex {
  #slots = new Int32Array(MIN_LENGTH);
  #mask = this.#slots.length - SLOT;
  #count = 0;

  /** The first slot to try for `hash`. The search ends at a slot whose node is 0. */
  firstSlot(hash: number): number {
    return hash << 1 & this.#mask;
  }

  nextSlot(slot: number): number {
    return slot + SLOT & this.#mask;
  }

  hashAt(slot: number): number {
    return this.#slots[slot + HASH]!;
  }

  nodeAt(slot: number): number {
    return this.#slots[slot + NODE]!;
  }

  add(hash: number, node: number): void {
    if (++this.#count * SLOT * 10 > this.#end * 7) this.#grow();
    this.#place(hash, node);
  }

  /** Removes an entry by shifting later ones back, so that no tombstones are needed. */
  remove(hash: number, node: number): void {
    let gap = this.firstSlot(hash);
    while (this.nodeAt(gap) !== node) gap = this.nextSlot(gap);
    for (let slot = this.nextSlot(gap); this.nodeAt(slot) !== EMPTY; slot = this.nextSlot(slot)) {
      const displacement = slot - this.firstSlot(this.hashAt(slot)) & this.#mask;
      if (displacement < (slot - gap & this.#mask)) continue;
      this.#set(gap, this.hashAt(slot), this.nodeAt(slot));
      gap = slot;
    }
    this.#set(gap, 0, EMPTY);
    this.#count--;
  }

  /** Empties the table. A sparse table also shrinks, so that the next `clear` stays cheap. */
  clear(): void {
    const isSparse = this.#end > MIN_LENGTH + this.#count * MAX_WIPED_PER_ENTRY;
    this.#slots.fill(EMPTY, 0, this.#end);
    if (isSparse) this.#mask = MIN_LENGTH - SLOT;
    this.#count = 0;
  }

  exchange(state: Exchange): void {
    this.#slots = state.array(this.#slots, this.#slots.length);
    this.#mask = state.number(this.#mask);
    this.#count = state.number(this.#count);
  }

  /** The slots from here on are not in use. */
  get #end(): number {
    return this.#mask + SLOT;
  }

  #place(hash: number, node: number): void {
    let slot = this.firstSlot(hash);
    while (this.nodeAt(slot) !== EMPTY) slot = this.nextSlot(slot);
    this.#set(slot, hash, node);
  }

  #set(slot: number, hash: number, node: number): void {
    this.#slots[slot + HASH] = hash;
    this.#slots[slot + NODE] = node;
  }

  /**
   * Doubles the table, and rehashes in place. Entries that had wrapped around can land just past
   * the old end, behind others that have yet to move, so that run is rehashed too.
   */
  #grow(): void {
    const oldEnd = this.#end;
    if (oldEnd === MAX_LENGTH) throw new CapacityError("out of memory: too many keys");
    if (oldEnd === this.#slots.length) this.#slots = doubled(this.#slots);
    this.#mask = oldEnd * 2 - SLOT;
    for (let slot = 0; slot < oldEnd || this.nodeAt(slot) !== EMPTY; slot += SLOT) {
      const node = this.nodeAt(slot);
      if (node === EMPTY) continue;
      this.#slots[slot + NODE] = EMPTY;
      this.#place(this.hashAt(slot), node);
    }
  }
}
