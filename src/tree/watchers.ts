// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { Exchange } from "./exchange.ts";

/** Something that is derived from opened arrays, and has to hear of each edit to stay right. */
export interface Watcher {
  /** What `node` holds is about to change. */
  edited(node: number): void;
  linked(node: number): void;
  unlinked(node: number): void;
  /** Its offset may come back with another value. */
  freed(node: number): void;
  /** The array is losing its items. */
  forget(array: number): void;
  /** Only for one that the kernel keeps right too. */
  exchange?(state: Exchange): void;
}

/** Passes a store's edits on, whoever makes them. */
export class Watchers {
  readonly #all: Watcher[] = [];
  readonly #byName = new Map<string, Watcher>();

  /** All who work on a tree share one watcher of each name, so that they do not pile up. */
  named<T extends Watcher>(name: string, create: () => T): T {
    if (!this.#byName.has(name)) {
      const watcher = create();
      this.#byName.set(name, watcher);
      this.#all.push(watcher);
    }
    return this.#byName.get(name) as T;
  }

  get canAllCross(): boolean {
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
