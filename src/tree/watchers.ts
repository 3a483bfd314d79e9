// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { Exchange } from "./exchange.ts";

/** An index or a cache over opened arrays, which must be notified of each edit to stay valid. */
export interface Watcher {
  /** The value of `node` is about to change. */
  edited(node: number): void;
  linked(node: number): void;
  unlinked(node: number): void;
  /** The node has been freed, so its offset may be reused for another value. */
  freed(node: number): void;
  /** The array is about to lose all its items. */
  forget(array: number): void;
  /** Only a watcher that the kernel also maintains has this method. */
  exchange?(state: Exchange): void;
}

/** Notifies all the watchers of a store of its edits. */
export class Watchers {
  readonly #all: Watcher[] = [];
  readonly #byName = new Map<string, Watcher>();

  /** Returns the watcher with this name, and creates it the first time, so that users share it. */
  named<T extends Watcher>(name: string, create: () => T): T {
    if (!this.#byName.has(name)) {
      const watcher = create();
      this.#byName.set(name, watcher);
      this.#all.push(watcher);
    }
    return this.#byName.get(name) as T;
  }

  /** Whether the kernel can maintain every watcher. */
  get areAllExchangeable(): boolean {
    return this.#all.every((watcher) => watcher.exchange);
  }

  exchange(state: Exchange): void {
    for (let i = 0; i < this.#all.length; i++) this.#all[i]!.exchange?.(state);
  }

  edited(node: number): void {
    for (let i = 0; i < this.#all.length; i++) this.#all[i]!.edited(node);
  }

  linked(node: number): void {
    for (let i = 0; i < this.#all.length; i++) this.#all[i]!.linked(node);
  }

  unlinked(node: number): void {
    for (let i = 0; i < this.#all.length; i++) this.#all[i]!.unlinked(node);
  }

  freed(node: number): void {
    for (let i = 0; i < this.#all.length; i++) this.#all[i]!.freed(node);
  }

  forget(array: number): void {
    for (let i = 0; i < this.#all.length; i++) this.#all[i]!.forget(array);
  }
}
