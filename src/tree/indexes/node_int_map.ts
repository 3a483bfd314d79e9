// Also compiled into the kernel: kernel/README.md says what it may contain.

import { grow } from "../../bytes/allocate.ts";
import type { Exchange } from "../exchange.ts";
import { Field } from "../node_layout.ts";

/** A map from nodes to 32-bit integers, stored as an array. The default value is 0. */
export class NodeIntMap {
  #numbers: Int32Array<ArrayBuffer> = new Int32Array(16);

  get(node: number): number {
    const slot = node / Field.SIZE | 0;
    return slot < this.#numbers.length ? this.#numbers[slot]! : 0;
  }

  set(node: number, value: number): void {
    const slot = node / Field.SIZE | 0;
    if (slot >= this.#numbers.length) this.#numbers = grow(this.#numbers, slot + 1);
    this.#numbers[slot] = value;
  }

  exchange(state: Exchange): void {
    this.#numbers = state.array(this.#numbers, this.#numbers.length);
  }
}
