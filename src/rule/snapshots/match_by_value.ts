// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";
import { sameLeaf } from "../../tree/compare.ts";
import type { ValueIds } from "../../tree/indexes/value_ids.ts";
import type { NodeAliases } from "../../tree/node_aliases.ts";
import { openArray } from "../../tree/open_array.ts";
import { Node, type Store, Type } from "../../tree/store.ts";
import type { ItemMatcher, Matches } from "../arrays/item_matcher.ts";
import { Aligner, Step } from "./align_items.ts";

const { NONE } = Node;
const { ARRAY } = Type;

/** Matches items in order: equal items with each other, and the rest by position. */
export class MatchByValue implements ItemMatcher {
  readonly #store: Store;
  readonly #numbers: ValueIds;
  readonly #aliases: NodeAliases;
  readonly #oldItems = new IntStack();
  readonly #newItems = new IntStack();
  readonly #aligner = new Aligner();
  readonly #steps = new IntStack();

  constructor(store: Store, numbers: ValueIds, aliases: NodeAliases) {
    this.#store = store;
    this.#numbers = numbers;
    this.#aliases = aliases;
  }

  /** Returns false if the array has mostly changed, and is better replaced. */
  match(old: number, next: number, matches: Matches): boolean {
    const store = this.#store;
    const steps = this.#steps;
    openArray(store, old);
    openArray(store, next);
    const oldCount = store.childCount(old);
    const newCount = store.childCount(next);
    if ((oldCount === 0 || newCount === 0) && oldCount + newCount > 1) return false;
    steps.length = 0;
    const hasChoice = oldCount > 1 || newCount > 1;
    if (hasChoice) this.#align(old, next);
    else if (oldCount + newCount > 0) {
      steps.push(oldCount === newCount ? Step.PAIR : oldCount > 0 ? Step.REMOVE : Step.ADD);
    }
    let oldItem = store.firstChild(old);
    let newItem = store.firstChild(next);
    let edits = 0;
    for (let i = 0; i < steps.length; i++) {
      const step = steps.get(i);
      if (step === Step.ADD) matches.add(newItem);
      else if (step === Step.REMOVE) matches.remove(oldItem);
      else if (!hasChoice || this.#numbers.of(oldItem) !== this.#numbers.of(newItem)) {
        matches.pair(oldItem, newItem);
        if (hasChoice && !this.#isAlike(oldItem, this.#aliases.resolve(newItem))) edits++;
      } else matches.keep(oldItem);
      if (step !== Step.PAIR) edits++;
      if (step !== Step.ADD) oldItem = store.nextSibling(oldItem);
      if (step !== Step.REMOVE) newItem = store.nextSibling(newItem);
    }
    return edits <= 1 || edits * 2 <= Math.max(oldCount, newCount);
  }

  #align(old: number, next: number): void {
    this.#numbers.assign(old, next);
    this.#aligner.align(
      this.#listNumbers(old, this.#oldItems),
      this.#listNumbers(next, this.#newItems),
      this.#steps,
    );
  }

  #listNumbers(array: number, numbers: IntStack): IntStack {
    const store = this.#store;
    numbers.length = 0;
    for (let item = store.firstChild(array); item !== NONE; item = store.nextSibling(item)) {
      numbers.push(this.#numbers.of(item));
    }
    return numbers;
  }

  /** Whether at least half of a new item's children are unchanged, or are containers in both. */
  #isAlike(old: number, next: number): boolean {
    const store = this.#store;
    if (store.isLeaf(old) || store.type(old) !== store.type(next)) return false;
    let alike = 0;
    let other: number = NONE;
    for (let child = store.firstChild(next); child !== NONE; child = store.nextSibling(child)) {
      if (store.type(old) !== ARRAY) other = store.find(old, store.words, store.key(child), other);
      else if ((other = store.childAfter(old, other)) === NONE) break;
      if (other === NONE) continue;
      if (store.type(other) !== store.type(this.#aliases.resolve(child))) continue;
      if (!store.isLeaf(child) || sameLeaf(store, other, child)) alike++;
    }
    return alike * 2 >= store.childCount(next);
  }
}
