import type { Store } from "../tree/store.ts";

/**
 * The printouts of one tree that are under way. Each holds a node between two reads, so whoever is
 * about to change the tree must call `finishAll` first.
 */
export class Printouts {
  readonly #store: Store;
  readonly #unfinished = new Set<() => void>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** What `start` gives for the tree as it is when the first chunk is asked for. */
  *print(start: () => Iterable<Uint8Array>): Generator<Uint8Array<ArrayBuffer>, void> {
    this.#store.checkIntact();
    let chunks: Iterator<Uint8Array> = start()[Symbol.iterator]();
    const finish = (): void => {
      const copies: Uint8Array[] = [];
      for (let next; !(next = chunks.next()).done;) copies.push(next.value.slice());
      chunks = copies.values();
    };
    this.#unfinished.add(finish);
    try {
      for (let next; !(next = chunks.next()).done;) yield next.value.slice();
    } finally {
      this.#unfinished.delete(finish);
    }
  }

  /** Prints the rest of each into memory. */
  finishAll(): void {
    if (this.#unfinished.size === 0) return;
    for (const finish of this.#unfinished) finish();
    this.#unfinished.clear();
  }
}
