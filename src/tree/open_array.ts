// Also compiled into the kernel: kernel/README.md says what it may contain.

import { grow } from "../bytes/allocate.ts";
import * as ascii from "../bytes/ascii.ts";
import { packInto, wordsFor } from "../bytes/packed_text.ts";
import { type Store, Type } from "./store.ts";

const { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } = ascii;
const { ARRAY, STRING, JSON_TEXT } = Type;

let scratch: Int32Array<ArrayBuffer> = new Int32Array(64);

/** Whether `node` is an array, opened or not. */
export function isArrayNode(store: Store, node: number): boolean {
  const type = store.type(node);
  return type === ARRAY ||
    (type === JSON_TEXT && (store.words[store.text(node)]! & 0xff) === OPEN_BRACKET);
}

/** Whether an array is still unopened, and its first item is a scalar. */
export function startsWithScalar(store: Store, array: number): boolean {
  if (!store.isLeaf(array)) return false;
  const byte = store.words[store.text(array)]! >> 8 & 0xff;
  return byte !== OPEN_BRACE && byte !== OPEN_BRACKET && byte !== CLOSE_BRACKET;
}

/**
 * Opens an array: turns a leaf that holds an array as JSON text into nodes, at all levels at once.
 * Any other node is left alone, and the tree's value does not change. The text was written by this
 * program, so it needs no validation.
 */
export function openArray(store: Store, top: number): void {
  if (!store.isLeaf(top) || !isArrayNode(store, top)) return;
  const { view } = store;
  const first = store.text(top) * 4 + "[".length;
  store.setArray(top);
  for (let at = first, container = top;;) {
    let byte = view.getUint8(at);
    if (endsValue(byte)) {
      at++;
      if (byte === COMMA) continue;
      if (container === top) return;
      container = store.parent(container);
      continue;
    }
    let node: number;
    if (store.type(container) === ARRAY) {
      node = store.insertItem(container, store.childCount(container));
    } else {
      const length = stringLength(view, at + 1);
      node = store.append(container, packed(view, at + 1, length), 0, length);
      byte = view.getUint8(at += length + '"":'.length);
    }
    if (byte === OPEN_BRACKET || byte === OPEN_BRACE) {
      if (byte === OPEN_BRACKET) store.setArray(node);
      container = node;
      at++;
    } else if (byte === QUOTE) {
      const length = stringLength(view, at + 1);
      store.setLeaf(node, STRING, packed(view, at + 1, length), 0, length);
      at += length + '""'.length;
    } else {
      const start = at;
      while (!endsValue(view.getUint8(at))) at++;
      store.setLeaf(node, JSON_TEXT, packed(view, start, at - start), 0, at - start);
    }
  }
}

function endsValue(byte: number): boolean {
  return byte === COMMA || byte === CLOSE_BRACKET || byte === CLOSE_BRACE;
}

function stringLength(view: DataView, start: number): number {
  let at = start;
  for (let byte: number; (byte = view.getUint8(at)) !== QUOTE;) at += byte === BACKSLASH ? 2 : 1;
  return at - start;
}

function packed(view: DataView, start: number, length: number): Int32Array {
  if (wordsFor(length) > scratch.length) scratch = grow(scratch, wordsFor(length));
  packInto(scratch, 0, view, start, length);
  return scratch;
}
