import { OPEN_BRACE } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { spellString } from "../bytes/spell_string.ts";
import { PointerWalker } from "../patch/pointer.ts";
import { isArrayNode } from "../tree/open_array.ts";
import { printValue } from "../tree/print_json.ts";
import { Node, type Store } from "../tree/store.ts";
import type { JsonValue } from "./types.ts";
import { ABSENT, findItem, findMember, skipValue } from "./values/find_in_json.ts";
import { readJson } from "./values/read_json.ts";
import { readNode } from "./values/read_nodes.ts";

const encodedPointer = new ByteBuffer();

/** An array with fewer bytes of JSON than this is always searched as text. */
const LONG_ARRAY = 2048;
/** Opening an array costs about as much as this many searches through its text. */
const SEARCHES_PER_OPENING = 32;
/**
 * The kernel saves about as much time on one byte of input as a search of this many bytes takes.
 */
const SEARCHED_PER_FOLDED = 8;
/** For each tree, the bytes of long arrays searched so far, less the credit from streams. */
const searched = new WeakMap<Store, number>();

/**
 * Credits a tree with bytes that a stream has folded. Opening an array would stop the kernel from
 * folding that tree, so arrays stay closed while searching them costs less than the kernel saves.
 */
export function keepArraysClosed(store: Store, foldedBytes: number): void {
  const total = searched.get(store);
  if (total) searched.set(store, Math.max(total - foldedBytes * SEARCHED_PER_FOLDED, 0));
}

/**
 * Reads the value at a pointer. An array is stored as JSON text, and is searched as such until the
 * searches have cost more than opening it, that is, making a node of each item.
 */
export class PointerReader {
  readonly #store: Store;
  readonly #walk: PointerWalker;

  constructor(store: Store) {
    this.#store = store;
    this.#walk = new PointerWalker(store);
  }

  /** A copy of the value at an RFC 6901 pointer, or `undefined`. */
  get(pointer: string): JsonValue | undefined {
    const found = this.find(pointer);
    return typeof found === "number" ? readNode(this.#store, found) : found && readJson(found);
  }

  /** A copy of the JSON text at a pointer, or `undefined`. */
  json(pointer: string): Uint8Array | undefined {
    const found = this.find(pointer);
    if (typeof found !== "number") return found?.slice();
    const out = new ByteBuffer();
    printValue(out, this.#store, found);
    return out.take();
  }

  /** The node at a pointer, or within a closed array a view of the value's text. */
  find(pointer: string): number | Uint8Array | undefined {
    const store = this.#store;
    const walk = this.#walk;
    spellString(encodedPointer, pointer);
    walk.begin(encodedPointer.asPackedText(), 0, encodedPointer.length);
    let node: number = Node.ROOT;
    for (; walk.hasStep; node = walk.step(node)) {
      const isText = node !== Node.NONE && store.isLeaf(node) && isArrayNode(store, node);
      if (isText && !this.#isWorthOpening(node)) return this.#findInText(node);
    }
    return node === Node.NONE ? undefined : node;
  }

  #isWorthOpening(array: number): boolean {
    const length = this.#store.textLength(array);
    if (length < LONG_ARRAY) return false;
    const total = (searched.get(this.#store) ?? 0) + length;
    const cost = length * SEARCHES_PER_OPENING;
    // A reset to zero would let a series of short arrays keep a longer one closed for ever.
    searched.set(this.#store, total > cost ? total - cost : total);
    return total > cost;
  }

  #findInText(array: number): Uint8Array | undefined {
    const { view } = this.#store;
    const walk = this.#walk;
    let at = this.#store.text(array) * 4;
    while (walk.hasStep) {
      // The loop goes on after a miss, since a malformed pointer must still throw.
      const name = walk.readName();
      if (at === ABSENT) continue;
      at = view.getUint8(at) === OPEN_BRACE
        ? findMember(view, at, name)
        : findItem(view, at, walk.nameAsIndex(Infinity));
    }
    if (at === ABSENT) return undefined;
    return new Uint8Array(view.buffer, view.byteOffset + at, skipValue(view, at) - at);
  }
}
