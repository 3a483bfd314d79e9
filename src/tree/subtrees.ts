import { byteCount, sameText } from "../bytes/packed_text.ts";
import { Node, type Store, Type } from "./store.ts";

const { NONE } = Node;

/** Whether the values of two nodes have the same JSON. */
export function sameValue(store: Store, topA: number, topB: number): boolean {
  const { words } = store;
  for (let a = topA, b = topB; a !== NONE;) {
    if (store.type(a) !== store.type(b)) return false;
    if (a !== topA) {
      if (!sameText(words, store.key(a), words, store.key(b))) return false;
      if ((store.nextSibling(a) === NONE) !== (store.nextSibling(b) === NONE)) return false;
    }
    const isSame = store.type(a) === Type.OBJECT
      ? (store.firstChild(a) === NONE) === (store.firstChild(b) === NONE)
      : sameText(words, store.text(a), words, store.text(b));
    if (!isSame) return false;
    a = store.following(a, topA);
    b = store.following(b, topB);
  }
  return true;
}

/** Whether the JSON of a node's value takes less than about `budget` bytes. Looks no further. */
export function isSmallerThan(store: Store, top: number, budget: number): boolean {
  const { words } = store;
  for (let node = top; node !== NONE && budget > 0; node = store.following(node, top)) {
    budget -= byteCount(words, store.key(node)) + '"":{},'.length;
    if (store.type(node) !== Type.OBJECT) budget -= byteCount(words, store.text(node));
  }
  return budget > 0;
}
