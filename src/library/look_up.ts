import { OPEN_BRACE } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { PointerWalk } from "../patch/pointer.ts";
import { isArrayNode } from "../tree/open_array.ts";
import { Node, type Store } from "../tree/store.ts";
import { ABSENT, findItem, findMember, skipValue } from "./values/find_in_json.ts";
import { readJson } from "./values/read_json.ts";
import { readNode } from "./values/read_nodes.ts";
import { spellString } from "./values/spell_string.ts";
import type { JsonValue } from "./types.ts";

const spelled = new ByteBuffer();

/** An array that is shorter is never opened. */
const LONG_ARRAY = 2048;
/** Opening an array costs about as much as this many searches through its text. */
const SEARCHES_PER_OPENING = 32;
/** What the kernel gains on a byte of input is worth about a search through this many. */
const SEARCHED_PER_FOLDED = 8;
/** How many bytes of long arrays each tree has had searched, less what streams have made up for. */
const searched = new WeakMap<Store, number>();

/**
 * An open array would push the tree out of the kernel, so a stream that may use that reports the
 * bytes it folds. Arrays stay closed for as long as searching them costs less than the kernel gains.
 */
export function keepArraysClosed(store: Store, foldedBytes: number): void {
  const total = searched.get(store);
  if (total) searched.set(store, Math.max(total - foldedBytes * SEARCHED_PER_FOLDED, 0));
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
    const cost = length * SEARCHES_PER_OPENING;
    // What is left over stays, or short arrays that keep coming would keep a longer one closed.
    searched.set(this.#store, total > cost ? total - cost : total);
    return total > cost;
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
