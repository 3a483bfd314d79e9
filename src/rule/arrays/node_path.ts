import { NodeIntMap } from "../../tree/indexes/node_int_map.ts";
import { Node, type Store } from "../../tree/store.ts";

/**
 * The nodes from below the root down to one node. Moving it climbs only as far as the nearest node
 * that it has already, so a walk through a deep tree stays linear.
 */
export class NodePath {
  readonly nodes: number[] = [];
  readonly #store: Store;
  /** Where each node last stood in `nodes`. */
  readonly #positions = new NodeIntMap();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Must be called once any of the nodes may have been freed. */
  clear(): void {
    this.nodes.length = 0;
  }

  /** If `node` is in a holder outside the tree, that holder counts as the tree's node `target`. */
  moveTo(node: number, target: number): void {
    const { nodes } = this;
    const climbed: number[] = [];
    for (; node !== Node.ROOT; node = this.#store.parent(node)) {
      if (this.#store.parent(node) === Node.NONE) node = target;
      if (nodes[this.#positions.get(node)] === node) break;
      climbed.push(node);
    }
    nodes.length = node === Node.ROOT ? 0 : this.#positions.get(node) + 1;
    for (const next of climbed.reverse()) this.#positions.set(next, nodes.push(next) - 1);
  }
}
