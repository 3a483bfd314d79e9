import { IntStack } from "../bytes/int_stack.ts";
import { HASH_SEED, mixHash } from "../bytes/packed_text.ts";
import { openArray } from "./open_array.ts";
import { Node, type Store, Type } from "./store.ts";

const { NONE } = Node;

/**
 * Hashes of values, for which the order of keys does not count. They differ from run to run, and
 * only ever say which values are worth comparing.
 */
export class ValueHashes {
  readonly #store: Store;
  /** The hash so far of each container that is being gone through. */
  readonly #open = new IntStack();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Hashes `top`, and opens the arrays on the way. Items below it are visited innermost first. */
  compute(top: number, visitItem?: (item: number, hash: number) => void): number {
    const store = this.#store;
    const open = this.#open;
    for (let node = top;; node = store.nextSibling(node)) {
      for (openArray(store, node); store.firstChild(node) !== NONE; openArray(store, node)) {
        open.push(this.#start(node));
        node = store.firstChild(node);
      }
      let hash = this.#start(node);
      if (store.isLeaf(node)) hash = this.#mixText(hash, store.text(node));
      for (;; node = store.parent(node), hash = open.pop()) {
        hash = mixHash(hash, 0);
        if (node === top) return hash;
        if (store.isItem(node)) visitItem?.(node, hash);
        open.push(this.#join(open.pop(), node, hash));
        if (store.nextSibling(node) !== NONE) break;
      }
    }
  }

  /** The type is mixed in on its own, or a difference in the text could cancel it. */
  #start(node: number): number {
    return mixHash(HASH_SEED, this.#store.type(node));
  }

  /** A sum forgets the order of keys. */
  #join(parentHash: number, child: number, hash: number): number {
    const store = this.#store;
    return store.type(store.parent(child)) === Type.ARRAY
      ? mixHash(Math.imul(parentHash, 31), hash)
      : parentHash + this.#mixText(hash, store.key(child)) | 0;
  }

  #mixText(hash: number, text: number): number {
    const { words } = this.#store;
    do hash = mixHash(hash, words[text]!); while (words[text++]! >>> 24 !== 0);
    return hash;
  }
}
