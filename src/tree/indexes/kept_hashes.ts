// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { Exchange } from "../exchange.ts";
import { NodeNumbers } from "./node_numbers.ts";
import type { Store } from "../store.ts";
import { UNKNOWN, ValueHashes } from "./value_hashes.ts";
import type { Watcher } from "../watchers.ts";

/**
 * Keeps the hash of each container until something in it is edited. Below a container that has one
 * all have, so an edit goes upwards only as far as there are hashes to drop.
 */
export class KeptHashes extends ValueHashes implements Watcher {
  readonly #hashes = new NodeNumbers();

  static of(store: Store): KeptHashes {
    return store.watchers.named("hashes", () => new KeptHashes(store));
  }

  exchange(state: Exchange): void {
    this.#hashes.exchange(state);
  }

  protected override recall(node: number): number {
    return this.#hashes.get(node);
  }

  override keep(container: number, hash: number): void {
    this.#hashes.set(container, hash);
  }

  edited(node: number): void {
    this.freed(node);
    this.linked(node);
  }

  linked(node: number): void {
    while (this.recall(node = this.store.parent(node)) !== UNKNOWN) this.keep(node, UNKNOWN);
  }

  unlinked(node: number): void {
    this.linked(node);
  }

  freed(node: number): void {
    if (!this.store.isLeaf(node) && this.recall(node) !== UNKNOWN) this.keep(node, UNKNOWN);
  }

  forget(_array: number): void {}
}
