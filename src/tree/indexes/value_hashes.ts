// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";
import { HASH_SEED, mixHash } from "../../bytes/packed_text.ts";
import { openArray } from "../open_array.ts";
import { Node, type Store, Type } from "../store.ts";

const { NONE } = Node;

/** No value has this hash. */
export const UNKNOWN = 0;

/**
 * Computes hashes of values that do not depend on the order of keys. The hashes differ from run to
 * run, and serve only to choose which values to compare.
 */
export class ValueHashes {
  protected readonly store: Store;
  /** The partial hash of each container that is being visited. */
  readonly #open = new IntStack();

  constructor(store: Store) {
    this.store = store;
  }

  /** Hashes `top`, and opens the arrays on the way. */
  compute(top: number): number {
    const { store } = this;
    const open = this.#open;
    for (let node = top;; node = store.nextSibling(node)) {
      let hash: number;
      while ((hash = this.cached(node)) === UNKNOWN) {
        openArray(store, node);
        if (store.firstChild(node) === NONE) break;
        open.push(this.#start(node));
        node = store.firstChild(node);
      }
      if (hash === UNKNOWN) hash = this.#finish(node, this.#start(node));
      for (;; hash = this.#finish(node = store.parent(node), open.pop())) {
        if (node === top) return hash;
        open.push(this.#join(open.pop(), node, hash));
        if (store.nextSibling(node) !== NONE) break;
      }
    }
  }

  /** A subclass overrides this method and the next to cache hashes. */
  protected cached(_node: number): number {
    return UNKNOWN;
  }

  protected cache(_container: number, _hash: number): void {}

  #finish(node: number, hash: number): number {
    const { store } = this;
    if (store.isLeaf(node)) hash = this.#mixText(hash, store.text(node));
    hash = mixHash(hash, 0) || UNKNOWN + 1;
    if (!store.isLeaf(node)) this.cache(node, hash);
    return hash;
  }

  /** The type is mixed in on its own, or a difference in the text could cancel it. */
  #start(node: number): number {
    return mixHash(HASH_SEED, this.store.type(node));
  }

  /** Adds a child to its parent's hash. An object uses a sum, so that key order does not matter. */
  #join(parentHash: number, child: number, hash: number): number {
    const { store } = this;
    return store.type(store.parent(child)) === Type.ARRAY
      ? mixHash(Math.imul(parentHash, 31), hash)
      : parentHash + this.#mixText(hash, store.key(child)) | 0;
  }

  #mixText(hash: number, text: number): number {
    const { words } = this.store;
    do hash = mixHash(hash, words[text]!); while (words[text++]! >>> 24 !== 0);
    return hash;
  }
}
