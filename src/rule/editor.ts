import { IntStack } from "../bytes/int_stack.ts";
import { pack } from "../bytes/packed_text.ts";
import type { Settings } from "../options.ts";
import type { Tape } from "../tape/tape.ts";
import { Changes } from "./changes.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { sameValue } from "../tree/subtrees.ts";

const { NONE } = Node;
const { OBJECT, JSON_TEXT } = Type;
const NULL = pack("null");
const FALSE = pack("false");

/**
 * Changes single keys by the rules of a merge mode, and keeps track of what has changed.
 *
 * A changed node is marked until `finish`. All that happens below it is part of that change, which
 * callers pass down as `isCovered`.
 */
export class Editor {
  readonly changes: Changes = new Changes();
  readonly #store: Store;
  readonly #merge: Settings["merge"];
  /** Pairs: what an overwritten node held, and that node if it may end up the same, else `NONE`. */
  readonly #detached = new IntStack();

  constructor(store: Store, merge: Settings["merge"]) {
    this.#store = store;
    this.#merge = merge;
  }

  /** Adds a key that `parent` lacks, as an empty object. */
  add(parent: number, tape: Tape, key: number, isCovered: boolean): number {
    const node = this.#store.append(parent, tape, key);
    if (!isCovered) this.#record(node, true);
    return node;
  }

  /** Makes `node` an empty object, unless its old value wins. Returns whether it did. */
  overwriteWithObject(node: number, isCovered: boolean): boolean {
    if (this.#oldValueWins(node)) return false;
    const isNewChange = !isCovered && !this.#store.isMarked(node);
    // Nothing is freed before `finish`, so that no node in `changes` is reused for another key.
    this.#detached.push(this.#store.detach(node));
    this.#detached.push(isNewChange && this.#merge === "replace" ? node : NONE);
    if (isNewChange) this.#record(node, false);
    return true;
  }

  /** Readies `node` for `Store.setLeaf`, unless its old value wins. Returns whether it did. */
  overwriteWithLeaf(node: number, isCovered: boolean): boolean {
    if (this.#store.type(node) === OBJECT) return this.overwriteWithObject(node, isCovered);
    if (this.#oldValueWins(node)) return false;
    if (!isCovered && !this.#store.isMarked(node)) this.#record(node, false);
    return true;
  }

  /** Frees what was overwritten, and drops the changes that were undone or overwritten in turn. */
  finish(): void {
    const store = this.#store;
    const { changes } = this;
    if (this.#detached.length > 0) this.#releaseDetached();
    for (let i = 0; i < changes.length; i++) store.unmark(changes.node(i));
  }

  #releaseDetached(): void {
    const store = this.#store;
    const detached = this.#detached;
    while (detached.length > 0) {
      const node = detached.pop();
      const holder = detached.pop();
      if (node !== NONE && sameValue(store, holder, node)) store.unmark(node);
      store.release(holder);
    }
    const { changes } = this;
    let kept = 0;
    for (let i = 0; i < changes.length; i++) {
      if (store.isMarked(changes.node(i))) changes.move(i, kept++);
    }
    changes.truncate(kept);
  }

  #record(node: number, isAdded: boolean): void {
    this.#store.mark(node);
    this.changes.push(node, isAdded);
  }

  #oldValueWins(node: number): boolean {
    if (this.#merge !== "keep") return false;
    const store = this.#store;
    return !store.holds(node, JSON_TEXT, NULL, 0) && !store.holds(node, JSON_TEXT, FALSE, 0);
  }
}
