// Also compiled into the kernel: kernel/README.md says what it may contain.

import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { IntStack } from "../bytes/int_stack.ts";
import { Field } from "../tree/node_layout.ts";

export const Op = { ADD: 0, REPLACE: 1, REMOVE: 2 } as const;
const GAP = -1;

/**
 * The nodes that one instruction added, replaced or removed, in the order of its patch. Paths and
 * values are read from the tree only when the patch is printed, so unused output costs nothing.
 */
export class Changes {
  /** Each entry is a node plus an `Op`. They fit in one number, as offsets are multiples of six. */
  readonly #entries = new IntStack();
  /**
   * If old values are wanted: the JSON of each node's old value, and the offset where each ends.
   */
  readonly oldValues: ByteBuffer = new ByteBuffer();
  readonly oldValueEnds: IntStack = new IntStack();

  get length(): number {
    return this.#entries.length;
  }

  clear(): void {
    this.#entries.length = 0;
  }

  push(node: number, op: number): void {
    this.#entries.push(node + op);
  }

  node(index: number): number {
    return this.#entries.get(index) - this.op(index);
  }

  op(index: number): number {
    return this.#entries.get(index) % Field.SIZE;
  }

  set(index: number, node: number, op: number): void {
    this.#entries.set(index, node + op);
  }

  printOldValue(out: ByteBuffer, index: number): void {
    const ends = this.oldValueEnds;
    out.pushPart(this.oldValues, index > 0 ? ends.get(index - 1) >>> 0 : 0, ends.get(index) >>> 0);
  }

  /** Leaves a gap, so that the other changes keep their indices until `closeGaps`. */
  drop(index: number): void {
    this.#entries.set(index, GAP);
  }

  closeGaps(): void {
    const entries = this.#entries;
    let kept = 0;
    for (let i = 0; i < entries.length; i++) {
      if (entries.get(i) !== GAP) entries.set(kept++, entries.get(i));
    }
    entries.length = kept;
  }
}
