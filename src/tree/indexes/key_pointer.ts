// Also compiled into the kernel: kernel/README.md says what it may contain.

import { segmentsOf } from "../../options/paths.ts";
import { packText } from "../../records/tape_pointer.ts";
import { isNull } from "../compare.ts";
import type { NodeAliases } from "../node_aliases.ts";
import { isArrayNode, openArray } from "../open_array.ts";
import { Node, type Store, Type } from "../store.ts";

const { NONE } = Node;
const NO_INDEX = -1;

/** The layout of a step: its size in words, its name as an index, and its name as packed text. */
const Step = { SIZE: 0, INDEX: 1, NAME: 2 } as const;

/** Encodes a pointer as a sequence of steps, followed by a 0. */
export function stepsOf(pointer: string): Int32Array {
  const steps = segmentsOf(pointer).flatMap((name) => {
    const words = packText(name);
    const index = /^(?:0|[1-9]\d{0,8})$/.test(name) ? Number(name) : NO_INDEX;
    return [Step.NAME + words.length, index, ...words];
  });
  return Int32Array.from([...steps, 0]);
}

/** An RFC 6901 pointer from an item to its key: a string, a number or a boolean. */
export class KeyPointer {
  readonly text: string;
  readonly steps: Int32Array;
  readonly #store: Store;
  readonly #aliases: NodeAliases;

  constructor(store: Store, text: string, steps: Int32Array, aliases: NodeAliases) {
    this.text = text;
    this.steps = steps;
    this.#store = store;
    this.#aliases = aliases;
  }

  /** The leaf that is the item's key, or `NONE`. */
  keyOf(item: number): number {
    const store = this.#store;
    let node = item;
    for (let at = 0; this.steps[at] !== 0; at += this.steps[at + Step.SIZE]!) {
      node = this.#childOf(this.#aliases.resolve(node), at);
      if (node === NONE) return NONE;
    }
    return store.isLeaf(node) && !isArrayNode(store, node) && !isNull(store, node) ? node : NONE;
  }

  /** Visits the item and the nodes on the way to its key, as far as it has them. */
  forEachOnPath(item: number, visit: (node: number) => void): void {
    for (let node = item, at = 0; node !== NONE; at += this.steps[at + Step.SIZE]!) {
      visit(node);
      node = this.steps[at] === 0 ? NONE : this.#childOf(node, at);
    }
  }

  #childOf(node: number, step: number): number {
    const store = this.#store;
    if (store.type(node) === Type.OBJECT) return store.find(node, this.steps, step + Step.NAME);
    const index = this.steps[step + Step.INDEX]!;
    if (index === NO_INDEX || !isArrayNode(store, node)) return NONE;
    openArray(store, node);
    return store.itemAt(node, index);
  }
}
