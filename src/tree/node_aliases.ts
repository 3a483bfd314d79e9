// Also compiled into the kernel: kernel/README.md says what it may contain.

import { grow } from "../bytes/allocate.ts";
import { originalOf } from "./compare.ts";
import { Field } from "./node_layout.ts";

/**
 * Items outside the tree that are empty nodes, and are to be read as an item in it. That spares
 * building what the tree has already.
 */
export class NodeAliases {
  /** For each node: the one that it stands for, or `NONE`. */
  originals: Int32Array<ArrayBuffer> = new Int32Array(16);

  /** The node that has the value of this one. */
  resolve(node: number): number {
    return originalOf(this.originals, node);
  }

  /** With `NONE`, it is a node like any other again. */
  set(node: number, original: number): void {
    const slot = node / Field.SIZE | 0;
    if (slot >= this.originals.length) this.originals = grow(this.originals, slot + 1);
    this.originals[slot] = original;
  }
}
