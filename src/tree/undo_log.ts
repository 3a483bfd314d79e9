// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../bytes/int_stack.ts";
import { Node, type Store } from "./store.ts";

const { NONE } = Node;

/**
 * Edits that can be taken back and made again. Each is its own inverse: two nodes swap their
 * values, or a node goes from linked to not, or back. Nothing is freed before `discard`.
 */
export class UndoLog {
  readonly #store: Store;
  /** Pairs: a node, and the one that it swapped with, or `NONE`, or itself for a mere holder. */
  readonly #edits = new IntStack();

  constructor(store: Store) {
    this.#store = store;
  }

  /** An empty object outside the tree, which `discard` frees. */
  createHolder(): number {
    const holder = this.#store.createHolder();
    this.#note(holder, holder);
    return holder;
  }

  /** Notes a node that has just been linked. */
  linked(node: number): void {
    this.#note(node, NONE);
  }

  unlink(node: number): void {
    this.#store.unlink(node);
    this.#note(node, NONE);
  }

  swapValues(node: number, other: number): void {
    this.#store.swapValues(node, other);
    this.#note(node, other);
  }

  /** Leaves `node` an empty object, and returns a node outside the tree with what it held. */
  clear(node: number): number {
    const holder = this.#store.createHolder();
    this.swapValues(node, holder);
    return holder;
  }

  undo(): void {
    for (let at = this.#edits.length - 2; at >= 0; at -= 2) this.#toggle(at);
  }

  redo(): void {
    for (let at = 0; at < this.#edits.length; at += 2) this.#toggle(at);
  }

  /** Forgets the edits, and frees what they have left outside the tree. */
  discard(): void {
    const store = this.#store;
    const edits = this.#edits;
    while (edits.length > 0) {
      const other = edits.pop();
      const node = edits.pop();
      const loose = other === NONE ? node : other;
      if (!store.isFree(loose) && !store.isLinked(loose)) store.release(loose);
    }
  }

  #note(node: number, other: number): void {
    this.#edits.push(node);
    this.#edits.push(other);
  }

  #toggle(at: number): void {
    const store = this.#store;
    const node = this.#edits.get(at);
    const other = this.#edits.get(at + 1);
    if (other === node) return;
    if (other !== NONE) store.swapValues(node, other);
    else if (store.isLinked(node)) store.unlink(node);
    else store.link(node, store.parent(node), store.previousSibling(node));
  }
}
