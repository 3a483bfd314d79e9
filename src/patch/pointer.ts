import { isDigit, MINUS, ONE, SLASH, TILDE, ZERO } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { decode } from "../bytes/utf8.ts";
import { quoted } from "../printable.ts";
import type { Fault } from "../rejection.ts";
import { openArray } from "../tree/open_array.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { patchFault } from "./operations.ts";

const { NONE, ROOT } = Node;

/** Follows RFC 6901 pointers, spelled as in a JSON string, through a tree. */
export class PointerWalk {
  readonly #store: Store;
  readonly #name = new ByteBuffer();
  #pointer: Uint8Array = new Uint8Array();
  /** The container that has, or could have, what the last pointer named. Otherwise `NONE`. */
  parent: number = NONE;
  /** Its place there, if that is an array. */
  index = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  /** The node that `pointer` names, or `NONE`. Throws a `Fault` if it is malformed. */
  find(pointer: Uint8Array): number {
    const store = this.#store;
    this.#pointer = pointer;
    if (pointer.length > 0 && pointer[0] !== SLASH) throw this.fault("must start with `/`");
    let node: number = ROOT;
    this.parent = NONE;
    for (let at = 0; at < pointer.length;) {
      at = this.#readName(at + 1);
      if (node !== NONE) openArray(store, node);
      this.parent = node === NONE || store.isLeaf(node) ? NONE : node;
      node = this.parent === NONE ? NONE : this.#findChild(node);
    }
    return node;
  }

  /** Makes an empty object at the place that the last pointer named, which has a `parent`. */
  create(): number {
    const store = this.#store;
    return store.type(this.parent) === Type.ARRAY
      ? store.insertItem(this.parent, this.index)
      : store.append(this.parent, this.#name.asPackedText(), 0, this.#name.length);
  }

  fault(complaint: string): Fault {
    const path = quoted(decode(this.#pointer.subarray(0, 256)));
    return patchFault(`the path ${path} ${complaint}`);
  }

  #findChild(container: number): number {
    const store = this.#store;
    if (store.type(container) === Type.OBJECT) {
      return store.find(container, this.#name.asPackedText(), 0);
    }
    this.index = this.#readIndex(store.childCount(container));
    if (this.index > store.childCount(container)) this.parent = NONE;
    const item = store.itemAt(container, this.index);
    if (item !== NONE) store.noteIndex(item, this.index);
    return item;
  }

  /** What is no index is past the end of any array. */
  #readIndex(count: number): number {
    const { bytes, length } = this.#name;
    if (length === 1 && bytes[0] === MINUS) return count;
    if (length === 0 || (length > 1 && bytes[0] === ZERO)) return Infinity;
    let index = 0;
    for (let i = 0; i < length; i++) {
      index = isDigit(bytes[i]!) ? index * 10 + bytes[i]! - ZERO : Infinity;
    }
    return index;
  }

  #readName(at: number): number {
    const pointer = this.#pointer;
    this.#name.length = 0;
    for (; at < pointer.length && pointer[at] !== SLASH; at++) {
      let byte = pointer[at]!;
      if (byte === TILDE) {
        const code = pointer[++at];
        if (code !== ZERO && code !== ONE) throw this.fault("has a `~` that is not `~0` or `~1`");
        byte = code === ZERO ? TILDE : SLASH;
      }
      this.#name.push(byte);
    }
    return at;
  }
}
