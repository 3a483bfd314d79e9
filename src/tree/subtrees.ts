// Also compiled into the kernel: kernel/README.md says what it may contain.

import { byteCount } from "../bytes/packed_text.ts";
import { AROUND_KEY, jsonLength, Node, type Store, Type } from "./store.ts";

const { NONE } = Node;

/** Returns the length of a node's JSON, but stops counting once that exceeds `limit`. */
export function jsonLengthOf(store: Store, top: number, limit: number): number {
  let length = 0;
  for (let node = top; node !== NONE && length <= limit; node = store.following(node, top)) {
    if (node !== top && !store.isItem(node)) {
      length += byteCount(store.words, store.key(node)) + AROUND_KEY;
    }
    if (!store.isLeaf(node)) length += Math.max(store.childCount(node), 1) + 1;
    else length += jsonLength(store.type(node), store.textLength(node));
  }
  return length;
}

/** Copies the value of `top` into `copy`, an empty object outside that subtree. */
export function copyValue(store: Store, top: number, copy: number): void {
  for (let node = top;;) {
    const type = store.type(node);
    if (type === Type.ARRAY) store.setArray(copy);
    else if (type !== Type.OBJECT) {
      store.setLeaf(copy, type, store.words, store.text(node), store.textLength(node));
    }
    const next = store.following(node, top);
    if (next === NONE) return;
    for (; node !== store.parent(next); node = store.parent(node)) copy = store.parent(copy);
    node = next;
    copy = store.isItem(node)
      ? store.insertItem(copy, store.childCount(copy))
      : store.append(copy, store.words, store.key(node), byteCount(store.words, store.key(node)));
  }
}

export function markSubtree(store: Store, top: number, isMarked: boolean): void {
  for (let node = top; node !== NONE; node = store.following(node, top)) {
    if (isMarked) store.mark(node);
    else store.unmark(node);
  }
}
