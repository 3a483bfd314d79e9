// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../bytes/int_stack.ts";
import { Node, type Store } from "./store.ts";

const { NONE } = Node;

/**
 * A log of edits that can be undone and redone. Each edit is its own inverse: two nodes swap their
 * values, or a node is linked or unlinked. Nothing is freed before `discard`.
 */
export class UndoLog {
  readonly #store: Store;
  /**
   * Two numbers for each edit. The first is a node. The second is the node that it swapped values
   * with, or `NONE` if it was linked or unlinked, or the same node if it is only a holder to free.
   */
  readonly #edits = new IntStack();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Creates an empty object outside the tree, which `discard` frees. */
  createHolder(): number {
    const holder = this.#store.createHolder();
    this.#push(holder, holder);
    return holder;
  }

  /** Logs that a node has just been linked. */
  linked(node: number): void {
    this.#push(node, NONE);
  }

  unlink(node: number): void {
    this.#store.unlink(node);
    this.#push(node, NONE);
  }

  swapValues(node: number, other: number): void {
    this.#store.swapValues(node, other);
    this.#push(node, other);
  }

  /** Makes `node` an empty object, and returns a holder with its old value. */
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
      const detached = other === NONE ? node : other;
      if (!store.isFree(detached) && !store.isLinked(detached)) store.release(detached);
    }
  }

  #push(node: number, other: number): void {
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
