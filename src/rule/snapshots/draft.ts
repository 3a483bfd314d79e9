// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";
import { DROPPED, Kind } from "../../tape/tape.ts";
import type { KeptHashes } from "../../tree/indexes/kept_hashes.ts";
import { NodeNumbers } from "../../tree/indexes/node_numbers.ts";
import { isArrayNode, openArray } from "../../tree/open_array.ts";
import type { NodeAliases } from "../../tree/node_aliases.ts";
import { Node, type Store, Type } from "../../tree/store.ts";
import type { ItemGuesser } from "./item_guesser.ts";
import { type LeafText, leafType } from "../leaf_text.ts";
import type { TapeComparer } from "./tape_comparer.ts";

const { SYMBOL, HASH, IGNORED } = Kind;
const { NONE } = Node;
const { OBJECT, STRING } = Type;
/** Up to so much of the tape, an array is built whole sooner than its items are guessed. */
const SMALL_WORDS = 128;

/**
 * A snapshot's array as nodes outside the tree. Each container is built beside its model, the old
 * one that it will most likely meet, and an item that the model has already is only a stand-in.
 * So what has not changed is neither built nor hashed.
 */
export class Draft {
  readonly #store: Store;
  readonly #comparer: TapeComparer;
  readonly #leafText: LeafText;
  readonly #aliases: NodeAliases;
  readonly #hashes: KeptHashes;
  readonly #guesser: ItemGuesser;
  /** The model of each container that may be or hold a stand-in, and a list of those containers. */
  readonly #models = new NodeNumbers();
  readonly #modelled = new IntStack();
  /** Where the value of each stand-in is on the tape. */
  readonly #tokens = new NodeNumbers();
  /** The four numbers that `build` goes on with, for each container around the current one. */
  readonly #stack = new IntStack();

  constructor(
    store: Store,
    comparer: TapeComparer,
    leafText: LeafText,
    aliases: NodeAliases,
    hashes: KeptHashes,
    guesser: ItemGuesser,
  ) {
    this.#store = store;
    this.#comparer = comparer;
    this.#leafText = leafText;
    this.#aliases = aliases;
    this.#hashes = hashes;
    this.#guesser = guesser;
  }

  /** Gives `top`, an empty object, the value of a container on the comparer's tape. */
  build(top: number, container: number, topModel: number): void {
    const store = this.#store;
    const { tape } = this.#comparer;
    const stack = this.#stack;
    let node = top;
    let at = tape.first(container);
    const isSmall = tape.next(container) - container <= SMALL_WORDS;
    let model = this.#open(top, container, isSmall ? NONE : topModel);
    /** The model's child that was met last, and whether that is more than a guess. */
    let previous: number = NONE;
    let isSure = true;
    for (;;) {
      if (at === tape.next(container)) {
        if (node === top) return this.#guesser.finish();
        const built = node;
        const wasSure = stack.pop() === 1;
        const guess = stack.pop();
        previous = stack.pop();
        at = stack.pop();
        container = tape.outer(container);
        model = this.#models.get(node = store.parent(built));
        const twin = model !== NONE && store.isItem(built)
          ? this.#guesser.like(model, built, guess)
          : NONE;
        isSure = twin !== NONE;
        if (isSure && wasSure) this.#guesser.learn(model, previous, twin);
        previous = twin || guess || previous;
        continue;
      }
      const entry = at;
      const inHash = tape.kind(container) === HASH;
      const value = inHash ? tape.next(entry) : entry;
      at = inHash ? tape.nextKey(entry) : tape.next(entry);
      if (value === DROPPED || tape.kind(value) === IGNORED) continue;
      const child = inHash
        ? store.append(node, tape.words, tape.text(entry), tape.length(entry))
        : store.insertItem(node, store.childCount(node));
      const guess = model === NONE ? NONE : this.#guess(model, previous, inHash, entry);
      if (tape.kind(value) < HASH) {
        this.#setScalar(child, value);
      } else if (!inHash && guess !== NONE && this.#comparer.holds(guess, value)) {
        this.#standIn(child, value, guess);
        isSure = true;
      } else {
        stack.push(at);
        stack.push(previous);
        stack.push(guess);
        stack.push(isSure ? 1 : 0);
        model = this.#open(node = child, container = value, guess);
        at = tape.first(value);
        previous = NONE;
        isSure = true;
        continue;
      }
      previous = guess || previous;
    }
  }

  /** Whether `node` is known to have the value of `old`. */
  standsFor(node: number, old: number): boolean {
    return this.#aliases.resolve(node) === old;
  }

  /** Readies `node` to meet `old`. Any other model may have been edited by now. */
  aimAt(node: number, old: number): void {
    if (this.#models.get(node) !== old) this.complete(node);
  }

  /** Gives the stand-ins in `top` values of their own. */
  complete(top: number): void {
    const store = this.#store;
    for (let node = top; node !== NONE;) {
      const hasModel = this.#models.get(node) !== NONE;
      const isStandIn = this.#aliases.resolve(node) !== node;
      if (hasModel) this.#dropModel(node);
      if (isStandIn) {
        this.#hashes.edited(node);
        this.build(node, this.#tokens.get(node), NONE);
      }
      node = hasModel && !isStandIn ? store.following(node, top) : store.after(node, top);
    }
  }

  /** Must be called before its nodes are freed. */
  finish(): void {
    while (this.#modelled.length > 0) this.#dropModel(this.#modelled.pop());
  }

  /** Makes `node` an empty container. Returns `model` if that is of the same sort, else `NONE`. */
  #open(node: number, container: number, model: number): number {
    const store = this.#store;
    const isHash = this.#comparer.tape.kind(container) === HASH;
    if (!isHash) store.setArray(node);
    if (model === NONE || !(isHash ? store.type(model) === OBJECT : isArrayNode(store, model))) {
      return NONE;
    }
    openArray(store, model);
    this.#setModel(node, model);
    return model;
  }

  #guess(model: number, previous: number, inHash: boolean, entry: number): number {
    const { tape } = this.#comparer;
    if (inHash) return this.#store.find(model, tape.words, tape.text(entry), previous);
    const item = this.#guesser.after(model, previous);
    if (item !== this.#guesser.inTreeAfter(model, previous)) this.#comparer.forget();
    return item;
  }

  #setScalar(node: number, value: number): void {
    const { tape } = this.#comparer;
    const kind = tape.kind(value);
    if (kind === SYMBOL) {
      this.#store.setLeaf(node, STRING, this.#leafText.of(tape, value), 0, this.#leafText.length);
    } else {
      this.#store.setLeaf(node, leafType(kind), tape.words, tape.text(value), tape.length(value));
    }
  }

  #standIn(node: number, value: number, original: number): void {
    this.#setModel(node, original);
    this.#aliases.originals.set(node, original);
    this.#tokens.set(node, value);
    this.#hashes.keep(node, this.#hashes.compute(original));
  }

  #setModel(node: number, model: number): void {
    this.#models.set(node, model);
    this.#modelled.push(node);
  }

  #dropModel(node: number): void {
    this.#models.set(node, NONE);
    this.#aliases.originals.set(node, NONE);
  }
}
