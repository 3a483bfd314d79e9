import { pack } from "../bytes/packed_text.ts";
import { isNull } from "./compare.ts";
import { isArrayNode, openArray } from "./open_array.ts";
import type { StandIns } from "./stand_ins.ts";
import { Node, type Store, Type } from "./store.ts";

const { NONE } = Node;
const NO_INDEX = -1;

/** An RFC 6901 pointer from an item to its key: a string, a number or a boolean. */
export class KeyPointer {
  readonly text: string;
  /** How many levels a key is below its item. */
  readonly depth: number;
  readonly #store: Store;
  readonly #standIns: StandIns | undefined;
  readonly #names: Int32Array[];
  readonly #indices: Int32Array;

  constructor(store: Store, text: string, standIns?: StandIns) {
    const names = text.split("/").slice(1)
      .map((segment) => segment.replaceAll("~1", "/").replaceAll("~0", "~"));
    this.text = text;
    this.depth = names.length;
    this.#store = store;
    this.#standIns = standIns;
    this.#names = names.map((name) => pack(JSON.stringify(name).slice(1, -1)));
    this.#indices = Int32Array.from(
      names,
      (name) => /^(?:0|[1-9]\d{0,8})$/.test(name) ? Number(name) : NO_INDEX,
    );
  }

  /** The leaf that is the item's key, or `NONE`. */
  keyOf(item: number): number {
    const store = this.#store;
    let node = item;
    for (let level = 0; level < this.depth; level++) {
      node = this.#childOf(this.#standIns?.resolve(node) ?? node, level);
      if (node === NONE) return NONE;
    }
    return store.isLeaf(node) && !isArrayNode(store, node) && !isNull(store, node) ? node : NONE;
  }

  #childOf(node: number, level: number): number {
    const store = this.#store;
    if (store.type(node) === Type.OBJECT) return store.find(node, this.#names[level]!, 0);
    if (this.#indices[level] === NO_INDEX || !isArrayNode(store, node)) return NONE;
    openArray(store, node);
    return store.itemAt(node, this.#indices[level]!);
  }
}
