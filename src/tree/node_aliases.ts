// Also compiled into the kernel: kernel/README.md says what it may contain.

import { NodeNumbers } from "./indexes/node_numbers.ts";

/**
 * Items outside the tree that are empty nodes, and are to be read as an item in it. That spares
 * building what the tree has already.
 */
export class NodeAliases {
  /** For each node: the one that it stands for, or `NONE`. */
  readonly originals: NodeNumbers = new NodeNumbers();

  /** The node that has the value of this one. */
  resolve(node: number): number {
    return this.originals.get(node) || node;
  }
}
