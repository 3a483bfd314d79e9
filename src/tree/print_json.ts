// Also compiled into the kernel: kernel/README.md says what it may contain.

import * as ascii from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { Node, type Store, Type } from "./store.ts";

const { CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, LF, OPEN_BRACE, OPEN_BRACKET, QUOTE } = ascii;
const { NONE, ROOT } = Node;
const { OBJECT, STRING } = Type;

export const CHUNK_SIZE = 262_144;

function printLeaf(out: ByteBuffer, store: Store, leaf: number): void {
  out.pushValue(store.words, store.text(leaf), store.textLength(leaf), store.type(leaf) === STRING);
}

/**
 * Prints the value of `top`, resuming at `node`. Returns `NONE` when it is done, or the node to
 * resume at if `out` has reached `limit` first.
 */
function printFrom(
  out: ByteBuffer,
  store: Store,
  top: number,
  node: number,
  limit: number,
): number {
  const { words } = store;
  do {
    if (node !== top && !store.isItem(node)) {
      out.push(QUOTE);
      out.pushText(words, store.key(node));
      out.push(QUOTE);
      out.push(COLON);
    }
    if (!store.isLeaf(node)) {
      out.push(store.type(node) === OBJECT ? OPEN_BRACE : OPEN_BRACKET);
      const child = store.firstChild(node);
      if (child !== NONE) {
        node = child;
        continue;
      }
      out.push(store.type(node) === OBJECT ? CLOSE_BRACE : CLOSE_BRACKET);
    } else {
      printLeaf(out, store, node);
    }
    for (; node !== top && store.nextSibling(node) === NONE; node = store.parent(node)) {
      out.push(store.isItem(node) ? CLOSE_BRACKET : CLOSE_BRACE);
    }
    if (node === top) return NONE;
    out.push(COMMA);
    node = store.nextSibling(node);
  } while (out.length < limit);
  return node;
}

export function printValue(out: ByteBuffer, store: Store, node: number): void {
  if (store.isLeaf(node)) printLeaf(out, store, node);
  else printFrom(out, store, node, node, Infinity);
}

/** Yields the subtree at `top` as one line of JSON. Each chunk is valid until the next. */
export function* treeChunks(store: Store, top: number = ROOT): Generator<Uint8Array> {
  const out = new ByteBuffer();
  for (let node: number = top; node !== NONE;) {
    node = printFrom(out, store, top, node, CHUNK_SIZE);
    if (node === NONE) out.push(LF);
    yield out.take();
  }
}
