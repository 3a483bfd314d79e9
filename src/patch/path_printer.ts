// Also compiled into the kernel: kernel/README.md says what it may contain.

import * as ascii from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { IntStack } from "../bytes/int_stack.ts";
import * as packed from "../bytes/packed_text.ts";
import { Node, type Store } from "../tree/store.ts";

const { ONE, SLASH, TILDE, ZERO } = ascii;
const { copyText } = packed;
const { NONE, ROOT } = Node;
const SLASHES = SLASH * 0x01010101;
const TILDES = TILDE * 0x01010101;
/** The bytes to reserve for an index with its slash, and for the texts around a path. */
const INDEX_BYTES = 12;
const FRAME_BYTES = 64;

/** Prints the paths of nodes as RFC 6901 pointers, escaped for a JSON string. */
export class PathPrinter {
  readonly #out: ByteBuffer;
  readonly #store: Store;
  readonly #steps = new IntStack();
  /**
   * Siblings tend to change together, so these fields remember where in `out` the last parent's
   * path was printed, and it is copied from there.
   */
  #parent: number = NONE;
  #before: Int32Array | undefined;
  #start = 0;
  #length = 0;

  constructor(out: ByteBuffer, store: Store) {
    this.#out = out;
    this.#store = store;
  }

  /** Must be called when the tree has changed, or `out` has been emptied. */
  forget(): void {
    this.#length = 0;
  }

  /** Prints the path of `node` between two short packed texts. */
  print(before: Int32Array, node: number, after: Int32Array): void {
    const out = this.#out;
    const store = this.#store;
    const steps = this.#steps;
    const { words } = store;
    const parent = store.parent(node);
    const known = parent === this.#parent && before === this.#before ? this.#length : 0;
    let room = FRAME_BYTES + known;
    let specials = 0;
    for (const top = known > 0 ? parent : ROOT; node !== top; node = store.parent(node)) {
      // An item has `~index` for its key, and no text.
      let at = store.key(node);
      steps.push(at);
      room += INDEX_BYTES;
      // Each word needs room for eight bytes, since escaping can double each byte.
      for (let word = at < 0 ? 0 : -1; word >>> 24 !== 0; room += 8) {
        word = words[at++]!;
        specials |= zeroBytes(word ^ SLASHES) | zeroBytes(word ^ TILDES);
      }
    }
    out.reserve(room);
    const { view, length: start } = out;
    let end = known > 0
      ? copyAgain(view, start, this.#start, known)
      : copyText(view, start, before, 0);
    this.#parent = parent;
    this.#before = before;
    if (known === 0) this.#start = start;
    while (steps.length > 0) {
      this.#length = end - start;
      view.setUint8(end++, SLASH);
      const key = steps.pop();
      if (key < 0) end = putIndex(view, end, ~key);
      else if (specials === 0) end = copyText(view, end, words, key);
      else end = copyEscaped(view, end, store.view, key * 4);
    }
    out.length = copyText(view, end, after, 0);
  }
}

/**
 * Copies eight bytes at a time, as floats. That is safe because UTF-8 never forms a NaN, whose bits
 * might not be preserved.
 */
function copyAgain(view: DataView, end: number, start: number, length: number): number {
  for (let i = 0; i < length; i += 8) {
    view.setFloat64(end + i, view.getFloat64(start + i, true), true);
  }
  return end + length;
}

/** Returns a non-zero number if any of the word's four bytes is zero. */
function zeroBytes(word: number): number {
  return word - 0x01010101 & ~word & 0x80808080;
}

function putIndex(view: DataView, start: number, index: number): number {
  let end = start + 1;
  for (let rest = index; rest >= 10; rest = rest / 10 | 0) end++;
  for (let at = end - 1; at >= start; at--, index = index / 10 | 0) {
    view.setUint8(at, ZERO + index % 10);
  }
  return end;
}

function copyEscaped(view: DataView, end: number, texts: DataView, at: number): number {
  for (let byte: number; (byte = texts.getUint8(at)) !== 0; at++) {
    if (byte === TILDE || byte === SLASH) view.setUint8(end++, TILDE);
    view.setUint8(end++, byte === TILDE ? ZERO : byte === SLASH ? ONE : byte);
  }
  return end;
}
