// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../bytes/int_stack.ts";
import { bytesOf, pack, sameText } from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";
import { NodeIntMap } from "./indexes/node_int_map.ts";
import { isArrayNode, openArray } from "./open_array.ts";
import { Node, type Store, Type } from "./store.ts";

const { NONE } = Node;
const pairs = new IntStack();
const NULL = pack("null");
const NO_ALIASES = new NodeIntMap();

/**
 * - `same JSON`: byte for byte
 * - `any key order`: but for the order of keys
 * - `RFC 6902`: the same, and numbers by their value, so that `1.0` is `1`
 */
export type Equality = "same JSON" | "any key order" | "RFC 6902";

export function isNull(store: Store, node: number): boolean {
  return store.holds(node, Type.JSON_TEXT, NULL, 0, "null".length);
}

/** Whether both nodes are leaves with the same type and text. */
export function sameLeaf(store: Store, a: number, b: number): boolean {
  return store.isLeaf(b) &&
    store.holds(a, store.type(b), store.words, store.text(b), store.textLength(b));
}

function originalOf(originals: NodeIntMap, node: number): number {
  return originals.get(node) || node;
}

/** Compares two subtrees without recursion. `originals` comes from `NodeAliases`. */
export function sameValue(
  store: Store,
  topA: number,
  topB: number,
  equality: Equality,
  originals: NodeIntMap = NO_ALIASES,
): boolean {
  pairs.length = 0;
  pairs.push(topA);
  pairs.push(topB);
  while (pairs.length > 0) {
    const b = originalOf(originals, pairs.pop());
    const a = originalOf(originals, pairs.pop());
    if (a === b || sameLeaf(store, a, b)) continue;
    if (store.isLeaf(a) && store.isLeaf(b) && equality === "same JSON") return false;
    if (isArrayNode(store, a) && isArrayNode(store, b)) {
      openArray(store, a);
      openArray(store, b);
    }
    if (store.type(a) !== store.type(b)) return false;
    const mayBeSame = store.isLeaf(a)
      ? equality === "RFC 6902" && store.type(a) === Type.JSON_TEXT &&
        sameNumber(store, a, b)
      : pushChildren(store, a, b, equality === "same JSON");
    if (!mayBeSame) return false;
  }
  return true;
}

/** Pushes the corresponding children of two containers. Returns false if they do not pair up. */
function pushChildren(store: Store, a: number, b: number, isOrdered: boolean): boolean {
  if (store.childCount(a) !== store.childCount(b)) return false;
  const hasKeys = store.type(a) === Type.OBJECT;
  let other: number = NONE;
  for (let child = store.firstChild(a); child !== NONE; child = store.nextSibling(child)) {
    const { words } = store;
    if (hasKeys && !isOrdered) other = store.find(b, words, store.key(child), other);
    else other = store.childAfter(b, other);
    if (other === NONE) return false;
    if (hasKeys && !sameText(words, store.key(child), words, store.key(other))) return false;
    pairs.push(child);
    pairs.push(other);
  }
  return true;
}

function sameNumber(store: Store, a: number, b: number): boolean {
  return valueOf(store, a) === valueOf(store, b);
}

/** Returns a literal's text, with a number in a canonical form, so that `1.0` and `1` are equal. */
function valueOf(store: Store, leaf: number): string {
  const text = decode(bytesOf(store.words, store.text(leaf)));
  const [, sign, whole, fraction = "", exponent = "0"] =
    /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(text) ?? [];
  if (whole === undefined) return text;
  const digits = (whole + fraction).replace(/^0+/, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  const scale = BigInt(exponent) + BigInt(digits.length - end - fraction.length);
  return end === 0 ? "0" : `${sign}${digits.slice(0, end)}e${scale}`;
}
