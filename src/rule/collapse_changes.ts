// Also compiled into the kernel: kernel/README.md says what it may contain.

import { byteCount } from "../bytes/packed_text.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { jsonLengthOf, markSubtree } from "../tree/subtrees.ts";
import { type Changes, Op } from "./changes.ts";

/** Paths that add up to no more than this are always printed as they are. */
export const PATH_ALLOWANCE = 2 ** 20;
/**
 * With `--item-key`, this many bytes of each path are not counted. So changes to keyed items stay
 * separate however many there are, unless their paths are very long.
 */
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
 * A change at every level of a deep tree makes paths whose total length is quadratic in the depth.
 * This turns such changes into one replacement of the subtree that contains them. The first
 * `freeBytes` of each path are not counted, since their total is only linear.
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

/** Whether a node's key and value take less than about `budget` bytes. It stops at the budget. */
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

/**
 * Groups the changes, and adds up the lengths of their paths. The nodes of the current path are
 * marked, so going from one change to the next costs only the steps between them.
 */
function findGroups(store: Store, changes: Changes): { groups: Group[]; pathBytes: number } {
  const groups: Group[] = [];
  let group: Group | undefined;
  let pathBytes = 0;
  // The last node of the current path, and the length of that path.
  let tip: number = Node.ROOT;
  let tipBytes = 0;
  for (let i = 0; i < changes.length; i++) {
    let fork = changes.node(i);
    let newBytes = 0;
    for (; fork !== Node.ROOT && !store.isMarked(fork); fork = store.parent(fork)) {
      store.mark(fork);
      newBytes += "/".length + keyBytes(store, fork);
    }
    for (; tip !== fork; tip = store.parent(tip)) {
      store.unmark(tip);
      tipBytes -= "/".length + keyBytes(store, tip);
    }
    if (!group || fork === Node.ROOT) {
      group = { start: i, end: i, pathBytes: 0, ancestor: Node.NONE, ancestorPathBytes: Infinity };
    } else if (tipBytes < group.ancestorPathBytes) {
      group.ancestor = fork;
      group.ancestorPathBytes = tipBytes;
    }
    tip = changes.node(i);
    tipBytes += newBytes;
    pathBytes += tipBytes;
    group.pathBytes += tipBytes;
    if (++group.end - group.start === RATIO + 1) groups.push(group);
  }
  for (; tip !== Node.ROOT; tip = store.parent(tip)) store.unmark(tip);
  return { groups, pathBytes };
}
