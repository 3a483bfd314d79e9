import type { Exchange } from "../tree/exchange.ts";
import type { Store } from "../tree/store.ts";
import type { Kernel } from "../wasm/kernel.ts";
import { Cell } from "../wasm/memory_map.ts";

type Words = Int32Array<ArrayBuffer>;

/**
 * JavaScript's side of the cells through which a tree goes to the kernel and comes back. Its arrays
 * are moved into the kernel's memory once, and from then on both sides work on the same ones.
 */
export class TreeCells implements Exchange {
  readonly #kernel: Kernel;
  readonly #memory: Int32Array;
  readonly #maxLength: number;
  /** For each cell that holds an array's address, the view of that array. */
  readonly #arrays: Words[] = [];
  #cell = 0;
  #isTaking = false;

  constructor(kernel: Kernel, largeTreeWords: number) {
    this.#maxLength = largeTreeWords || Infinity;
    this.#kernel = kernel;
    this.#memory = new Int32Array(kernel.buffer);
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

  flag(value: boolean): boolean {
    return this.number(Number(value)) !== 0;
  }

  array(words: Words, used: number): Words {
    const cell = this.#cell++;
    if (!this.#isTaking && words !== this.#arrays[cell]) this.#moveIn(cell, words, used);
    else if (this.#isTaking && this.#hasGrown(cell)) this.#view(cell);
    return this.#arrays[cell]!;
  }

  #hasGrown(cell: number): boolean {
    const address = this.#kernel.cells[cell]! >>> 0;
    const { byteOffset, length } = this.#arrays[cell]!;
    return address !== byteOffset || this.#lengthAt(address) !== length;
  }

  #moveIn(cell: number, words: Words, used: number): void {
    const { cells, functions } = this.#kernel;
    cells[cell] = functions.allocateWords(Math.min(words.length, this.#maxLength));
    this.#view(cell).set(words.subarray(0, used));
  }

  #view(cell: number): Words {
    const { buffer, cells } = this.#kernel;
    const address = cells[cell]! >>> 0;
    return this.#arrays[cell] = new Int32Array(buffer, address, this.#lengthAt(address));
  }

  /** An array's length is stored in the word before it. */
  #lengthAt(address: number): number {
    return this.#memory[(address >>> 2) - 1]!;
  }
}
