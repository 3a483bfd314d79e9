import type { Store } from "../tree/store.ts";

/**
 * Tracks the streams that are partway through printing a tree. Each keeps a node number between two
 * reads, so code that is about to change the tree must call `finishAll` first.
 */
export class Printouts {
  /** How often the tree has been about to change. */
  edits = 0;
  readonly #store: Store;
  readonly #unfinished = new Set<() => void>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Yields copies of the chunks of `start()`. They show the tree as it was at the first read. */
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

  /** Prints the rest of each unfinished printout into memory. */
  finishAll(): void {
    this.edits++;
    if (this.#unfinished.size === 0) return;
    for (const finish of this.#unfinished) finish();
    this.#unfinished.clear();
  }
}
