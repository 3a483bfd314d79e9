import * as ascii from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { IntStack } from "../bytes/int_stack.ts";
import * as packed from "../bytes/packed_text.ts";
import { Node, type Store } from "../tree/store.ts";

const { ONE, SLASH, TILDE, ZERO } = ascii;
const { bytesOf, copyText } = packed;
const { ROOT } = Node;
const SLASHES = SLASH * 0x01010101;
const TILDES = TILDE * 0x01010101;
/** Room for an index and its slash, or for what stands on either side of a path. */
const INDEX_BYTES = 12;
const FRAME_BYTES = 64;

/** Prints RFC 6901 pointers as they stand inside a JSON string. */
export class PathPrinter {
  readonly #out: ByteBuffer;
  readonly #store: Store;
  readonly #steps = new IntStack();

  constructor(out: ByteBuffer, store: Store) {
    this.#out = out;
    this.#store = store;
  }

  /** Prints the path of `node` between two short packed texts. */
  print(before: Int32Array, node: number, after: Int32Array): void {
    const out = this.#out;
    const store = this.#store;
    const steps = this.#steps;
    const { words } = store;
    let room = FRAME_BYTES;
    let specials = 0;
    for (; node !== ROOT; node = store.parent(node)) {
      // An item has `~index` for its key, and no text.
      let at = store.key(node);
      steps.push(at);
      room += INDEX_BYTES;
      // An escape doubles a byte.
      for (let word = at < 0 ? 0 : -1; word >>> 24 !== 0; room += 8) {
        word = words[at++]!;
        specials |= zeroBytes(word ^ SLASHES) | zeroBytes(word ^ TILDES);
      }
    }
    out.reserve(room);
    const { view } = out;
    let end = copyText(view, out.length, before, 0);
    while (steps.length > 0) {
      view.setUint8(end++, SLASH);
      const key = steps.pop();
      if (key < 0) end = putIndex(view, end, ~key);
      else if (specials === 0) end = copyText(view, end, words, key);
      else end = copyEscaped(view, end, bytesOf(words, key));
    }
    out.length = copyText(view, end, after, 0);
  }
}

/** Not 0 if any of the four bytes is. */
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

function copyEscaped(view: DataView, end: number, key: Uint8Array): number {
  for (const byte of key) {
    if (byte === TILDE || byte === SLASH) view.setUint8(end++, TILDE);
    view.setUint8(end++, byte === TILDE ? ZERO : byte === SLASH ? ONE : byte);
  }
  return end;
}
