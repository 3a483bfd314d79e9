/** Makes JavaScript values from the nodes of a tree. */

import { byteCount, bytesOf } from "../../bytes/packed_text.ts";
import { isArrayNode } from "../../tree/open_array.ts";
import { Node, type Store, Type } from "../../tree/store.ts";
import type { JsonValue } from "../types.ts";
import { type Container, type Key, NO_HOLDER, put } from "./containers.ts";
import { readJson } from "./read_json.ts";
import { literalAt, stringAt } from "./read_scalars.ts";
import { StringBatch } from "./string_batch.ts";

export const deferredStrings = new StringBatch();

/** The value of a node. */
export function readNode(store: Store, node: number): JsonValue {
  if (store.isLeaf(node)) return beginNode(store, node, NO_HOLDER, 0);
  const value = readNodeDeferred(store, node, NO_HOLDER, 0);
  deferredStrings.flush();
  return value;
}

/**
 * The value of a node, which the caller must store as `holder[key]`. Some of its strings are empty
 * until `deferredStrings` is flushed.
 */
export function readNodeDeferred(store: Store, top: number, holder: object, key: Key): JsonValue {
  const result = beginNodeDeferred(store, top, holder, key);
  let node = store.firstChild(top);
  if (node === Node.NONE) return result;
  const outer: Container[] = [];
  for (let container = result as Container;;) {
    const key = store.isItem(node) ? (container as JsonValue[]).length : keyOf(store, node);
    const value = beginNodeDeferred(store, node, container, key);
    put(container, key, value);
    if (store.firstChild(node) !== Node.NONE) {
      outer.push(container);
      container = value as Container;
      node = store.firstChild(node);
      continue;
    }
    for (; store.nextSibling(node) === Node.NONE; container = outer.pop()!) {
      if ((node = store.parent(node)) === top) return result;
    }
    node = store.nextSibling(node);
  }
}

function beginNodeDeferred(store: Store, node: number, holder: object, key: Key): JsonValue {
  if (store.type(node) !== Type.STRING || !StringBatch.suits(store.textLength(node))) {
    return beginNode(store, node, holder, key);
  }
  deferredStrings.add(store.words, store.text(node), store.textLength(node), holder, key);
  return "";
}

export function keyOf(store: Store, node: number): string {
  const { words } = store;
  return stringAt(words, store.key(node), byteCount(words, store.key(node)));
}

/** A leaf's value, or a container that is still empty. */
function beginNode(store: Store, node: number, holder: object, key: Key): JsonValue {
  const type = store.type(node);
  if (!store.isLeaf(node)) return type === Type.OBJECT ? {} : [];
  const { words } = store;
  const text = store.text(node);
  const length = store.textLength(node);
  if (type === Type.STRING) return stringAt(words, text, length);
  if (!isArrayNode(store, node)) return literalAt(words, text, length, holder, key);
  return length === "[]".length ? [] : readJson(bytesOf(words, text, length), holder, key);
}
