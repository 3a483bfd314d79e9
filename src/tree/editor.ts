import { IntStack } from "../bytes/int_stack.ts";
import { pack, sameText } from "../bytes/packed_text.ts";
import type { Settings } from "../options.ts";
import type { Tape } from "../syntax/tape.ts";
import { Changes } from "./changes.ts";
import { Node, type Store, Type } from "./store.ts";
import { sameValue } from "./subtrees.ts";

const { NONE } = Node;
const { OBJECT, JSON_TEXT } = Type;
const NULL = pack("null");
const FALSE = pack("false");

/**
 * Writes single keys by the rules of a merge mode, and keeps track of what has changed.
 *
 * A changed node is marked until `finish`. All that happens below it is part of that change, which
 * callers pass down as `isCovered`.
 */
export class Editor {
  readonly changes: Changes = new Changes();
  readonly #store: Store;
  readonly #keepsOld: boolean;
  readonly #replacesObjects: boolean;
  /** Pairs: what an overwritten node held, and that node if it may end up the same, else `NONE`. */
  readonly #detached = new IntStack();

  constructor(store: Store, merge: Settings["merge"]) {
    this.#store = store;
    this.#keepsOld = merge === "keep";
    this.#replacesObjects = merge === "replace";
  }

  /** Makes `key` an object to write into. Returns it, or `NONE` if the old value wins. */
  openObject(parent: number, tape: Tape, key: number, isCovered: boolean): number {
    const store = this.#store;
    const node = store.find(parent, tape, key);
    if (node === NONE) return this.#add(parent, tape, key, isCovered);
    if (store.type(node) === OBJECT && !this.#replacesObjects) return node;
    if (this.#keepsOld && !this.#isFalsy(node)) return NONE;
    this.#empty(node, isCovered);
    return node;
  }

  /** Writes a bare key. Only in `deep` mode does that differ from the value `{}`. */
  declare(parent: number, tape: Tape, key: number, isCovered: boolean): void {
    if (this.#keepsOld || this.#replacesObjects) this.openObject(parent, tape, key, isCovered);
    else if (this.#store.find(parent, tape, key) === NONE) this.#add(parent, tape, key, isCovered);
  }

  assign(parent: number, tape: Tape, key: number, isCovered: boolean, leaf: Leaf): void {
    const store = this.#store;
    const { type, words, text } = leaf;
    let node = store.find(parent, tape, key);
    if (node === NONE) {
      node = this.#add(parent, tape, key, isCovered);
    } else if (store.type(node) === type && sameText(store.words, store.text(node), words, text)) {
      return;
    } else if (this.#keepsOld && !this.#isFalsy(node)) {
      return;
    } else if (store.type(node) === OBJECT) {
      this.#empty(node, isCovered);
    } else if (!isCovered && !store.isMarked(node)) {
      this.#record(node, false);
    }
    store.setLeaf(node, type, words, text);
  }

  /** Frees what was overwritten, and drops the changes that were undone or overwritten in turn. */
  finish(): void {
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
      if (!store.isMarked(changes.node(i))) continue;
      store.unmark(changes.node(i));
      changes.move(i, kept++);
    }
    changes.truncate(kept);
  }

  #add(parent: number, tape: Tape, key: number, isCovered: boolean): number {
    const node = this.#store.append(parent, tape, key);
    if (!isCovered) this.#record(node, true);
    return node;
  }

  /** Nothing is freed before `finish`, so that no node in `changes` is reused for another key. */
  #empty(node: number, isCovered: boolean): void {
    const isNewChange = !isCovered && !this.#store.isMarked(node);
    this.#detached.push(this.#store.detach(node));
    this.#detached.push(isNewChange && this.#replacesObjects ? node : NONE);
    if (isNewChange) this.#record(node, false);
  }

  #record(node: number, isAdded: boolean): void {
    this.#store.mark(node);
    this.changes.push(node, isAdded);
  }

  #isFalsy(node: number): boolean {
    const store = this.#store;
    if (store.type(node) !== JSON_TEXT) return false;
    const text = store.text(node);
    return sameText(store.words, text, NULL, 0) || sameText(store.words, text, FALSE, 0);
  }
}

/** A value that is not an object: its type, and its packed text at `words[text]`. */
export interface Leaf {
  type: number;
  words: Int32Array;
  text: number;
}
