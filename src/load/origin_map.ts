import { pathsWrittenBy } from "../library/subscriptions.ts";
import type { PatchOperation } from "../library/types.ts";
import { keyOf } from "../library/values/read_nodes.ts";
import { parsePath } from "../options/paths.ts";
import type { Origin, Origins } from "../origins/origins.ts";
import { Node, type Store, Type } from "../tree/store.ts";

interface Entry {
  origin: Origin | undefined;
  /** Only an object has members. An array has one origin for all that is in it. */
  members?: Map<string, Entry>;
}

/**
 * A copy of a tree's origins, by pointer. `Origins` goes by node, and so holds only for as long as
 * nothing but its own engine changes the tree.
 */
export class OriginMap {
  readonly #root: Entry;

  constructor(store: Store, origins: Origins) {
    this.#root = { origin: origins.of(Node.ROOT) };
    const pending: [number, Entry][] = [[Node.ROOT, this.#root]];
    for (let next; (next = pending.pop());) {
      const [object, entry] = next;
      entry.members = new Map();
      for (
        let node = store.firstChild(object);
        node !== Node.NONE;
        node = store.nextSibling(node)
      ) {
        const member = { origin: origins.of(node) };
        entry.members.set(keyOf(store, node), member);
        if (store.type(node) === Type.OBJECT) pending.push([node, member]);
      }
    }
  }

  /** The origin of a value that exists. */
  at(pointer: string): Origin | undefined {
    return this.#entriesTo(pointer).at(-1)?.origin;
  }

  /** The origins of a value that exists, and of all that is in it. */
  within(pointer: string): Origin[] {
    const entries = this.#entriesTo(pointer).slice(-1);
    for (const entry of entries) {
      for (const member of entry?.members?.values() ?? []) entries.push(member);
    }
    return entries.flatMap((entry) => entry?.origin ?? []);
  }

  /** Erases the origins of what a patch wrote, and of the objects and arrays around that. */
  forgetChanged(patch: readonly PatchOperation[]): void {
    for (const path of patch.flatMap(pathsWrittenBy)) {
      const entries = this.#entriesTo(path);
      for (const entry of entries) if (entry) entry.origin = undefined;
      entries.at(-1)?.members?.clear();
    }
  }

  /** The entries on the way to a pointer. The last is `undefined` where an object lacks a key. */
  #entriesTo(pointer: string): (Entry | undefined)[] {
    const entries: (Entry | undefined)[] = [this.#root];
    for (const { name } of parsePath(pointer) ?? []) {
      const members = entries.at(-1)?.members;
      if (!members) break;
      entries.push(members.get(name));
    }
    return entries;
  }
}
