// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { Exchange } from "../exchange.ts";
import type { Store } from "../store.ts";
import type { Watcher } from "../watchers.ts";
import { NodeIntMap } from "./node_int_map.ts";
import { UNKNOWN, ValueHashes } from "./value_hashes.ts";

/**
 * Caches the hash of each container until something in it is edited. If a container has a cached
 * hash, so have all containers below it. An edit can therefore stop at the first ancestor that has
 * none.
 */
export class CachedHashes extends ValueHashes implements Watcher {
  readonly #hashes = new NodeIntMap();

  static of(store: Store): CachedHashes {
    return store.watchers.named("hashes", () => new CachedHashes(store));
  }

  exchange(state: Exchange): void {
    this.#hashes.exchange(state);
  }

  protected override cached(node: number): number {
    return this.#hashes.get(node);
  }

  override cache(container: number, hash: number): void {
    this.#hashes.set(container, hash);
  }

  edited(node: number): void {
    this.freed(node);
    this.linked(node);
  }

  linked(node: number): void {
    while (this.cached(node = this.store.parent(node)) !== UNKNOWN) this.cache(node, UNKNOWN);
  }

  unlinked(node: number): void {
    this.linked(node);
  }

  freed(node: number): void {
    if (!this.store.isLeaf(node) && this.cached(node) !== UNKNOWN) this.cache(node, UNKNOWN);
  }

  forget(_array: number): void {}
}
