import type { Kernel } from "../kernel/kernel.ts";
import { Cell } from "../kernel/memory_map.ts";
import type { Exchange } from "../tree/exchange.ts";
import type { Store } from "../tree/store.ts";

type Words = Int32Array<ArrayBuffer>;

/**
 * JavaScript's end of the cells through which a tree goes to the kernel and comes back. Its arrays
 * are moved into the kernel's memory once, and from then on both sides work on the same ones.
 */
export class TreeCells implements Exchange {
  readonly #kernel: Kernel;
  readonly #maxLength: number;
  /** An array takes two cells, its address and its length. These are the last seen, by the first. */
  readonly #arrays: Words[] = [];
  readonly #addresses: number[] = [];
  #cell = 0;
  #isTaking = false;

  constructor(kernel: Kernel, longStep: number) {
    this.#maxLength = longStep || Infinity;
    this.#kernel = kernel;
  }

  give(store: Store): void {
    this.#cell = Cell.TREE;
    this.#isTaking = false;
    store.exchange(this);
  }

  take(store: Store): void {
    this.#cell = Cell.TREE;
    this.#isTaking = true;
    store.exchange(this);
  }

  number(value: number): number {
    const { cells } = this.#kernel;
    return this.#isTaking ? cells[this.#cell++]! : cells[this.#cell++] = value;
  }

  array(words: Words, used: number): Words {
    const cell = this.#cell;
    this.#cell += 2;
    if (!this.#isTaking && words !== this.#arrays[cell]) this.#moveIn(cell, words, used);
    else if (this.#isTaking && this.#hasGrown(cell)) this.#view(cell);
    return this.#arrays[cell]!;
  }

  #hasGrown(cell: number): boolean {
    const { cells } = this.#kernel;
    return cells[cell] !== this.#addresses[cell] || cells[cell + 1] !== this.#arrays[cell]!.length;
  }

  #moveIn(cell: number, words: Words, used: number): void {
    const { cells, functions } = this.#kernel;
    cells[cell + 1] = Math.min(words.length, this.#maxLength);
    cells[cell] = functions.reserveWords(cells[cell + 1]!);
    this.#view(cell).set(words.subarray(0, used));
  }

  #view(cell: number): Words {
    const { buffer, cells } = this.#kernel;
    const address = (this.#addresses[cell] = cells[cell]!) >>> 0;
    return this.#arrays[cell] = new Int32Array(buffer, address, cells[cell + 1]);
  }
}
