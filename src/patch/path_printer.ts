import * as ascii from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { IntStack } from "../bytes/int_stack.ts";
import { bytesOf } from "../bytes/packed_text.ts";
import { Node, type Store } from "../tree/store.ts";

const { ONE, SLASH, TILDE, ZERO } = ascii;
const { ROOT } = Node;
const SLASHES = SLASH * 0x01010101;
const TILDES = TILDE * 0x01010101;

const ancestors = new IntStack();

/** Prints the RFC 6901 pointer to `node`, as it stands inside a JSON string. */
export function printPath(out: ByteBuffer, store: Store, node: number): void {
  ancestors.length = 0;
  for (; node !== ROOT; node = store.parent(node)) ancestors.push(node);
  while (ancestors.length > 0) printStep(out, store, ancestors.pop());
}

export function printStep(out: ByteBuffer, store: Store, node: number): void {
  out.push(SLASH);
  if (store.isItem(node)) return out.pushAscii(String(store.index(node)));
  const { words } = store;
  const key = store.key(node);
  if (!needsEscape(words, key)) return out.pushText(words, key);
  for (const byte of bytesOf(words, key)) {
    if (byte === TILDE || byte === SLASH) out.push(TILDE);
    out.push(byte === TILDE ? ZERO : byte === SLASH ? ONE : byte);
  }
}

function needsEscape(words: Int32Array, key: number): boolean {
  for (;;) {
    const word = words[key++]!;
    if ((zeroBytes(word ^ SLASHES) | zeroBytes(word ^ TILDES)) !== 0) return true;
    if (word >>> 24 === 0) return false;
  }
}

/** Not 0 if any of the four bytes is. */
function zeroBytes(word: number): number {
  return word - 0x01010101 & ~word & 0x80808080;
}
