import { IntStack } from "../bytes/int_stack.ts";
import { byteCount } from "../bytes/packed_text.ts";
import type { Changes } from "./changes.ts";
import { Node, type Store } from "../tree/store.ts";
import { isSmallerThan } from "../tree/subtrees.ts";

/** Paths that add up to no more than this are always printed as they are. */
export const PATH_ALLOWANCE = 2 ** 20;
/** How many times longer than a subtree its paths must be for it to be replaced whole. */
const RATIO = 4;

/** A run of changes below one top-level key. */
interface Group {
  start: number;
  end: number;
  pathBytes: number;
  /** The deepest node above all of them, and the length of its own path. */
  ancestor: number;
  ancestorPathBytes: number;
}

/**
 * A change at every level of a deep tree makes paths whose total grows with the square of the
 * depth. Such changes become one replacement of the subtree around them.
 */
export function collapseChanges(store: Store, changes: Changes): void {
  const { groups, pathBytes } = findGroups(store, changes);
  if (pathBytes <= PATH_ALLOWANCE) return;
  let kept = 0;
  let next = 0;
  for (const group of groups) {
    const budget = group.pathBytes / RATIO - group.ancestorPathBytes;
    if (!isSmallerThan(store, group.ancestor, budget)) continue;
    while (next < group.start) changes.move(next++, kept++);
    changes.setReplaced(kept++, group.ancestor);
    next = group.end;
  }
  while (next < changes.length) changes.move(next++, kept++);
  changes.truncate(kept);
}

function findGroups(store: Store, changes: Changes): { groups: Group[]; pathBytes: number } {
  const path = new Path(store);
  const groups: Group[] = [];
  let group: Group | undefined;
  let pathBytes = 0;
  for (let i = 0; i < changes.length; i++) {
    path.retreatTowards(changes.node(i));
    if (!group || path.tip === Node.ROOT) {
      group = { start: i, end: i, pathBytes: 0, ancestor: Node.NONE, ancestorPathBytes: Infinity };
    } else if (path.bytes < group.ancestorPathBytes) {
      group.ancestor = path.tip;
      group.ancestorPathBytes = path.bytes;
    }
    path.advance();
    pathBytes += path.bytes;
    group.pathBytes += path.bytes;
    if (++group.end - group.start === RATIO + 1) groups.push(group);
  }
  path.retreatTowards(Node.ROOT);
  return { groups, pathBytes };
}

/** The marked nodes from the root to `tip`. Going from one change to the next costs the steps between. */
class Path {
  readonly #store: Store;
  readonly #ahead = new IntStack();
  tip: number = Node.ROOT;
  bytes = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Goes up to the nearest node that is also above `target`. */
  retreatTowards(target: number): void {
    const store = this.#store;
    for (; target !== Node.ROOT && !store.isMarked(target); target = store.parent(target)) {
      this.#ahead.push(target);
    }
    for (; this.tip !== target; this.tip = store.parent(this.tip)) {
      store.unmark(this.tip);
      this.bytes -= this.#stepBytes();
    }
  }

  /** Goes down to that target. */
  advance(): void {
    while (this.#ahead.length > 0) {
      this.#store.mark(this.tip = this.#ahead.pop());
      this.bytes += this.#stepBytes();
    }
  }

  #stepBytes(): number {
    return "/".length + byteCount(this.#store.words, this.#store.key(this.tip));
  }
}
