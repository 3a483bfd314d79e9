import { isDigit, MINUS, ONE, SLASH, TILDE, ZERO } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { bytesOf } from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";
import { quoted } from "../printable.ts";
import type { Fault } from "../rejection.ts";
import { openArray } from "../tree/open_array.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { patchFault } from "./operations.ts";

const { NONE, ROOT } = Node;
const SMALL_OBJECT = 32;

/** Follows RFC 6901 pointers, spelled as in a JSON string, through a tree. */
export class PointerWalker {
  readonly #store: Store;
  readonly #name = new ByteBuffer();
  /** The last pointer, as packed text. */
  #words: Int32Array = new Int32Array();
  #text = 0;
  #length = 0;
  /** The byte offset of its next step. */
  #at = 0;
  /** The byte offset of the last step that was taken, and the node that the pointer named. */
  #lastStep = 0;
  #found: number = NONE;
  /** The container that has, or could have, what the last pointer named. Otherwise `NONE`. */
  parent: number = NONE;
  /** The index within `parent`, if that is an array. */
  index = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  /** The node that the packed pointer names, or `NONE`. Throws a `Fault` if it is malformed. */
  find(words: Int32Array, text: number, length: number): number {
    this.begin(words, text, length);
    return this.#walkFrom(ROOT, NONE);
  }

  /**
   * Like `find`, for another pointer in the same `words`. The tree may have changed only where the
   * last pointer led. Siblings tend to change together, so the walk resumes at their parent if it
   * can.
   */
  findNext(text: number, length: number): number {
    const words = this.#words;
    const start = this.#lastStep;
    const hasSameParent = this.parent !== NONE && length > start &&
      haveSamePrefix(words, this.#text, text, start + 1);
    if (!hasSameParent) return this.find(words, text, length);
    this.#text = text;
    this.#length = length;
    const sibling = this.#found !== NONE && this.#store.isLinked(this.#found) ? this.#found : NONE;
    this.#at = start;
    return this.#walkFrom(this.parent, sibling);
  }

  #walkFrom(node: number, sibling: number): number {
    for (; this.hasStep; sibling = NONE) node = this.step(node, sibling);
    return this.#found = node;
  }

  /** Starts a pointer that the caller then follows with `step` or `readName`. */
  begin(words: Int32Array, text: number, length: number): void {
    this.#words = words;
    this.#text = text;
    this.#length = length;
    this.#at = 0;
    this.parent = NONE;
    if (length > 0 && byteAt(words, text, 0) !== SLASH) throw this.fault("must start with `/`");
  }

  get hasStep(): boolean {
    return this.#at < this.#length;
  }

  /** Goes from `node`, which may be `NONE`, to a child. The search starts after `sibling`. */
  step(node: number, sibling: number = NONE): number {
    const store = this.#store;
    this.readName();
    if (node !== NONE) openArray(store, node);
    this.parent = node === NONE || store.isLeaf(node) ? NONE : node;
    return this.parent === NONE ? NONE : this.#findChild(node, sibling);
  }

  /** Creates an empty object where the last pointer led. `parent` must not be `NONE`. */
  create(): number {
    const store = this.#store;
    return store.type(this.parent) === Type.ARRAY
      ? store.insertItem(this.parent, this.index)
      : store.append(this.parent, this.#name.asPackedText(), 0, this.#name.length);
  }

  fault(complaint: string): Fault {
    const path = quoted(decode(bytesOf(this.#words, this.#text, Math.min(this.#length, 256))));
    return patchFault(`the path ${path} ${complaint}`);
  }

  #findChild(container: number, sibling: number): number {
    const store = this.#store;
    if (store.type(container) === Type.OBJECT) {
      // Given a child to start from, the store searches linearly instead of building an index.
      const isSmall = sibling === NONE && store.childCount(container) <= SMALL_OBJECT;
      const previous = isSmall ? store.lastChild(container) : sibling;
      return store.find(container, this.#name.asPackedText(), 0, previous);
    }
    this.index = this.nameAsIndex(store.childCount(container));
    if (this.index > store.childCount(container)) this.parent = NONE;
    const item = store.itemAt(container, this.index);
    if (item !== NONE) store.noteIndex(item, this.index);
    return item;
  }

  /** Reads the last name as an index among `count` items. An invalid index gives `Infinity`. */
  nameAsIndex(count: number): number {
    const { bytes, length } = this.#name;
    if (length === 1 && bytes[0] === MINUS) return count;
    if (length === 0 || (length > 1 && bytes[0] === ZERO)) return Infinity;
    let index = 0;
    for (let i = 0; i < length; i++) {
      index = isDigit(bytes[i]!) ? index * 10 + bytes[i]! - ZERO : Infinity;
    }
    return index;
  }

  /** Takes the next step without a tree, and returns the key that it names. */
  readName(): ByteBuffer {
    const words = this.#words;
    const text = this.#text;
    const name = this.#name;
    let at = (this.#lastStep = this.#at) + 1;
    name.length = 0;
    name.reserve(this.#length - at);
    const { bytes } = name;
    let length = 0;
    for (let byte; (byte = byteAt(words, text, at)) !== SLASH && byte !== 0; at++) {
      if (byte === TILDE) {
        const code = byteAt(words, text, ++at);
        if (code !== ZERO && code !== ONE) throw this.fault("has a `~` that is not `~0` or `~1`");
        byte = code === ZERO ? TILDE : SLASH;
      }
      bytes[length++] = byte;
    }
    name.length = length;
    this.#at = at;
    return name;
  }
}

function byteAt(words: Int32Array, text: number, index: number): number {
  return words[text + (index >>> 2)]! >> index * 8 & 0xff;
}

/** Whether two packed texts have the same first `length` bytes. */
function haveSamePrefix(words: Int32Array, a: number, b: number, length: number): boolean {
  for (; length >= 4; length -= 4) if (words[a++] !== words[b++]) return false;
  return ((words[a]! ^ words[b]!) & ~(-1 << length * 8)) === 0;
}
