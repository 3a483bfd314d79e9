// Also compiled into the kernel: kernel/README.md says what it may contain.

import { NodeIntMap } from "./indexes/node_int_map.ts";

/**
 * Lets an empty node outside the tree be read as an alias of an array item in the tree. A snapshot
 * uses aliases for unchanged items, so that it need not build them again.
 */
export class NodeAliases {
  /** For each alias, the node that it refers to. Any other node has `NONE`. */
  readonly originals: NodeIntMap = new NodeIntMap();

  /** Returns the node that an alias refers to, or `node` itself if it is not an alias. */
  resolve(node: number): number {
    return this.originals.get(node) || node;
  }
}
