import { grow } from "../bytes/allocate.ts";
import { IntStack } from "../bytes/int_stack.ts";
import { Field } from "./node_layout.ts";
import { openArray } from "./open_array.ts";
import { Node, type Store, Type } from "./store.ts";

const { NONE } = Node;

function mix(hash: number, word: number): number {
  hash = Math.imul(hash ^ word, 0x9e3779b1);
  hash = Math.imul(hash ^ hash >>> 15, 0x85ebca6b);
  return hash ^ hash >>> 13;
}

/** Hashes of values, for which the order of keys does not count. They depend only on the seed. */
export class ValueHashes {
  readonly #store: Store;
  readonly #seed: number;
  readonly #mix: typeof mix;
  /** The hash so far of each container that is being gone through. */
  readonly #open = new IntStack();
  #hashes: Int32Array<ArrayBuffer> = new Int32Array(16);

  constructor(store: Store, seed = 0, mixer: typeof mix = mix) {
    this.#store = store;
    this.#seed = seed;
    this.#mix = mixer;
  }

  /** The hash of a node that `compute` has passed. */
  of(node: number): number {
    return this.#hashes[node / Field.SIZE]!;
  }

  /** Hashes `top` and all below it, and opens the arrays on the way. */
  compute(top: number): number {
    const store = this.#store;
    const open = this.#open;
    for (let node = top;; node = store.nextSibling(node)) {
      for (openArray(store, node); store.firstChild(node) !== NONE; openArray(store, node)) {
        open.push(this.#seed + store.type(node) | 0);
        node = store.firstChild(node);
      }
      let hash = this.#seed + store.type(node) | 0;
      if (store.isLeaf(node)) hash = this.#mixText(hash, store.text(node));
      for (;; node = store.parent(node), hash = open.pop()) {
        this.#note(node, hash = this.#mix(hash, 0));
        if (node === top) return hash;
        open.push(this.#join(open.pop(), node, hash));
        if (store.nextSibling(node) !== NONE) break;
      }
    }
  }

  /** A sum forgets the order of keys. */
  #join(parentHash: number, child: number, hash: number): number {
    const store = this.#store;
    return store.type(store.parent(child)) === Type.ARRAY
      ? this.#mix(Math.imul(parentHash, 31), hash)
      : parentHash + this.#mixText(hash, store.key(child)) | 0;
  }

  #mixText(hash: number, text: number): number {
    const { words } = this.#store;
    do hash = this.#mix(hash, words[text]!); while (words[text++]! >>> 24 !== 0);
    return hash;
  }

  #note(node: number, hash: number): void {
    const slot = node / Field.SIZE;
    if (slot >= this.#hashes.length) this.#hashes = grow(this.#hashes, slot + 1);
    this.#hashes[slot] = hash;
  }
}
