import { OPEN_BRACE } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { PointerWalk } from "../patch/pointer.ts";
import { isArrayNode } from "../tree/open_array.ts";
import { Node, type Store } from "../tree/store.ts";
import { ABSENT, findItem, findMember, skipValue } from "./find_in_json.ts";
import { readJson } from "./read_json.ts";
import { readNode } from "./read_nodes.ts";
import { spellString } from "./spell_string.ts";
import type { JsonValue } from "./types.ts";

const spelled = new ByteBuffer();

/** An array that is shorter is never opened. */
const LONG_ARRAY = 2048;
/** Opening an array costs about as much as this many searches through its text. */
const SEARCHES_PER_OPENING = 32;
/** How many bytes of long arrays each tree has had searched. */
const searched = new WeakMap<Store, number>();

/** An open array would push the tree out of the kernel, so a stream that uses that keeps calling this. */
export function keepArraysClosed(store: Store): void {
  searched.delete(store);
}

/** Reads from a tree. An array is searched as text, until that has cost more than opening it. */
export class LookUp {
  readonly #store: Store;
  readonly #walk: PointerWalk;

  constructor(store: Store) {
    this.#store = store;
    this.#walk = new PointerWalk(store);
  }

  /** A copy of the value at an RFC 6901 pointer, or `undefined`. */
  get(pointer: string): JsonValue | undefined {
    const store = this.#store;
    const walk = this.#walk;
    spellString(spelled, pointer);
    walk.begin(spelled.asPackedText(), 0, spelled.length);
    let node: number = Node.ROOT;
    for (; walk.hasStep; node = walk.step(node)) {
      const isText = node !== Node.NONE && store.isLeaf(node) && isArrayNode(store, node);
      if (isText && !this.#isWorthOpening(node)) return this.#getFromText(node);
    }
    return node === Node.NONE ? undefined : readNode(store, node);
  }

  #isWorthOpening(array: number): boolean {
    const length = this.#store.textLength(array);
    if (length < LONG_ARRAY) return false;
    const total = (searched.get(this.#store) ?? 0) + length;
    const isDue = total > length * SEARCHES_PER_OPENING;
    searched.set(this.#store, isDue ? 0 : total);
    return isDue;
  }

  #getFromText(array: number): JsonValue | undefined {
    const { view } = this.#store;
    const walk = this.#walk;
    let at = this.#store.text(array) * 4;
    while (walk.hasStep) {
      // The rest of the pointer may yet be malformed.
      const name = walk.readName();
      if (at === ABSENT) continue;
      at = view.getUint8(at) === OPEN_BRACE
        ? findMember(view, at, name)
        : findItem(view, at, walk.nameAsIndex(Infinity));
    }
    if (at === ABSENT) return undefined;
    return readJson(new Uint8Array(view.buffer, view.byteOffset + at, skipValue(view, at) - at));
  }
}
