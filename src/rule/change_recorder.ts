import { IntStack } from "../bytes/int_stack.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { sameValue } from "../tree/subtrees.ts";
import { Changes } from "./changes.ts";
import { collapseChanges, PATH_ALLOWANCE } from "./collapse_changes.ts";

const { NONE } = Node;

/**
 * Keeps track of what one instruction changes. A changed node is marked until `finish`, and covers
 * all that happens below it: that is part of the same change.
 */
export class ChangeRecorder {
  readonly #store: Store;
  readonly #changes = new Changes();
  /** The changed node that the editor is in or below, if any. */
  #cover: number = NONE;
  /** Pairs: what an overwritten node held, and that node if it may end up the same, else `NONE`. */
  readonly #detached = new IntStack();

  constructor(store: Store) {
    this.#store = store;
  }

  begin(): void {
    this.#changes.clear();
    this.#cover = NONE;
  }

  cover(object: number): void {
    this.#cover = object;
  }

  enter(object: number): void {
    if (this.#cover === NONE && this.#store.isMarked(object)) this.#cover = object;
  }

  leave(object: number): void {
    if (this.#cover === object) this.#cover = NONE;
  }

  added(node: number): void {
    if (this.#cover === NONE) this.#record(node, true);
  }

  /** Makes `node` an empty object. If it `mayEndUpSame`, `finish` compares it with what it held. */
  clear(node: number, mayEndUpSame: boolean): void {
    const isNewChange = this.#isNewChange(node);
    // Nothing is freed before `finish`, so that no changed node is reused for another key.
    this.#detached.push(this.#store.detach(node));
    this.#detached.push(isNewChange && mayEndUpSame ? node : NONE);
    if (isNewChange) this.#record(node, false);
  }

  /** Readies `node` for `Store.setLeaf`. */
  beforeLeaf(node: number): void {
    if (this.#store.type(node) === Type.OBJECT) this.clear(node, false);
    else if (this.#isNewChange(node)) this.#record(node, false);
  }

  /** Frees what was overwritten, and gives the changes. No path is longer than `longestPath`. */
  finish(longestPath: number): Changes {
    const store = this.#store;
    const changes = this.#changes;
    if (this.#detached.length > 0) this.#releaseDetached();
    for (let i = 0; i < changes.length; i++) store.unmark(changes.node(i));
    if (changes.length * longestPath > PATH_ALLOWANCE) collapseChanges(store, changes);
    store.collectGarbage();
    return changes;
  }

  /** Also drops the changes that were undone, or overwritten in turn. */
  #releaseDetached(): void {
    const store = this.#store;
    const detached = this.#detached;
    while (detached.length > 0) {
      const node = detached.pop();
      const holder = detached.pop();
      if (node !== NONE && sameValue(store, holder, node)) store.unmark(node);
      store.release(holder);
    }
    const changes = this.#changes;
    let kept = 0;
    for (let i = 0; i < changes.length; i++) {
      if (store.isMarked(changes.node(i))) changes.move(i, kept++);
    }
    changes.truncate(kept);
  }

  #isNewChange(node: number): boolean {
    return this.#cover === NONE && !this.#store.isMarked(node);
  }

  #record(node: number, isAdded: boolean): void {
    this.#store.mark(node);
    this.#changes.push(node, isAdded);
  }
}
