// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../bytes/int_stack.ts";
import { byteCount } from "../bytes/packed_text.ts";
import { type Changes, Op } from "./changes.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { jsonLengthOf, markSubtree } from "../tree/subtrees.ts";

/** Paths that add up to no more than this are always printed as they are. */
export const PATH_ALLOWANCE = 2 ** 20;
/** Keyed items keep their identity however many of them change, unless their paths are longer. */
export const KEYED_PATH_BYTES = 1024;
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
 * depth. Such changes become one replacement of the subtree around them. The first `freeBytes` of
 * each path do not count, as they cannot add up to a square.
 */
export function collapseChanges(store: Store, changes: Changes, freeBytes: number): void {
  const { groups, pathBytes } = findGroups(store, changes);
  if (pathBytes <= PATH_ALLOWANCE) return;
  const replaced = new Set<number>();
  for (const { start, end, ancestor, pathBytes, ancestorPathBytes } of groups) {
    const budget = (pathBytes - (end - start) * freeBytes) / RATIO - ancestorPathBytes;
    if (replaced.has(ancestor) || !isSmallerThan(store, ancestor, budget)) continue;
    replaced.add(ancestor);
    changes.set(start, ancestor, Op.REPLACE);
  }
  // Where a key is named twice, changes from other groups can be below a replaced node too.
  for (const node of replaced) markSubtree(store, node, true);
  for (let i = 0; i < changes.length; i++) {
    if (store.isMarked(store.parent(changes.node(i)))) changes.drop(i);
  }
  changes.closeGaps();
  for (const node of replaced) markSubtree(store, node, false);
}

/** Whether a node's key and value take less than about `budget` bytes. Looks no further. */
function isSmallerThan(store: Store, top: number, budget: number): boolean {
  for (let node = top; node !== Node.NONE && budget > 0;) {
    budget -= keyBytes(store, node) + '"":{},'.length;
    // An array counts the same whether it is open or not.
    const isOpenArray = store.type(node) === Type.ARRAY;
    if (isOpenArray) budget -= jsonLengthOf(store, node, budget);
    else if (store.isLeaf(node)) budget -= store.textLength(node);
    node = isOpenArray ? store.after(node, top) : store.following(node, top);
  }
  return budget > 0;
}

function keyBytes(store: Store, node: number): number {
  return store.isItem(node)
    ? String(store.index(node)).length
    : byteCount(store.words, store.key(node));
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
    return "/".length + keyBytes(this.#store, this.tip);
  }
}
