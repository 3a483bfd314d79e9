// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";
import { DROPPED, Kind } from "../../tape/tape.ts";
import type { CachedHashes } from "../../tree/indexes/cached_hashes.ts";
import { NodeIntMap } from "../../tree/indexes/node_int_map.ts";
import type { NodeAliases } from "../../tree/node_aliases.ts";
import { isArrayNode, openArray } from "../../tree/open_array.ts";
import { Node, type Store, Type } from "../../tree/store.ts";
import { type LeafText, leafType } from "../leaf_text.ts";
import type { ItemGuesser } from "./item_guesser.ts";
import type { TapeComparer } from "./tape_comparer.ts";

const { SYMBOL, HASH, IGNORED } = Kind;
const { NONE } = Node;
const { OBJECT, STRING } = Type;
/** An array of up to this many tape words is faster to build whole than to predict item by item. */
const SMALL_WORDS = 128;

/**
 * Builds a snapshot's array as nodes outside the tree. Each new container has a base: the old
 * container that it will most likely be matched with. An item that the base already has becomes an
 * alias, so unchanged items are neither built nor hashed.
 */
export class SnapshotBuilder {
  readonly #store: Store;
  readonly #comparer: TapeComparer;
  readonly #leafText: LeafText;
  readonly #aliases: NodeAliases;
  readonly #hashes: CachedHashes;
  readonly #guesser: ItemGuesser;
  /** The base of each node that is or may contain an alias, and a list of those nodes. */
  readonly #bases = new NodeIntMap();
  readonly #nodesWithBase = new IntStack();
  /** The token of each alias's value, in case it has to be built after all. */
  readonly #tokens = new NodeIntMap();
  /** The four local variables that `build` saves for each enclosing container. */
  readonly #stack = new IntStack();

  constructor(
    store: Store,
    comparer: TapeComparer,
    leafText: LeafText,
    aliases: NodeAliases,
    hashes: CachedHashes,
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
  build(top: number, container: number, topBase: number): void {
    const store = this.#store;
    const { tape } = this.#comparer;
    const stack = this.#stack;
    let node = top;
    let at = tape.first(container);
    const isSmall = tape.next(container) - container <= SMALL_WORDS;
    let base = this.#open(top, container, isSmall ? NONE : topBase);
    /**
     * The child of the base that was matched last, and whether that match was more than a guess.
     */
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
        base = this.#bases.get(node = store.parent(built));
        const match = base !== NONE && store.isItem(built)
          ? this.#guesser.findSimilar(base, built, guess)
          : NONE;
        isSure = match !== NONE;
        if (isSure && wasSure) this.#guesser.learn(base, previous, match);
        previous = match || guess || previous;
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
      const guess = base === NONE ? NONE : this.#guess(base, previous, inHash, entry);
      if (tape.kind(value) < HASH) {
        this.#setScalar(child, value);
      } else if (!inHash && guess !== NONE && this.#comparer.holds(guess, value)) {
        this.#makeAlias(child, value, guess);
        isSure = true;
      } else {
        stack.push(at);
        stack.push(previous);
        stack.push(guess);
        stack.push(isSure ? 1 : 0);
        base = this.#open(node = child, container = value, guess);
        at = tape.first(value);
        previous = NONE;
        isSure = true;
        continue;
      }
      previous = guess || previous;
    }
  }

  /** Whether `node` is `old` or an alias of it, and so has the same value. */
  isAliasOf(node: number, old: number): boolean {
    return this.#aliases.resolve(node) === old;
  }

  /**
   * Prepares to match `node` with `old`. Any other base may have been edited by now, so aliases
   * into it are replaced by real values.
   */
  prepareToMatch(node: number, old: number): void {
    if (this.#bases.get(node) !== old) this.expandAliases(node);
  }

  /** Replaces the aliases in the subtree at `top` with real values. */
  expandAliases(top: number): void {
    const store = this.#store;
    for (let node = top; node !== NONE;) {
      const hasBase = this.#bases.get(node) !== NONE;
      const isAlias = this.#aliases.resolve(node) !== node;
      if (hasBase) this.#dropBase(node);
      if (isAlias) {
        this.#hashes.edited(node);
        this.build(node, this.#tokens.get(node), NONE);
      }
      node = hasBase && !isAlias ? store.following(node, top) : store.after(node, top);
    }
  }

  /** Forgets all bases and aliases. This must be called before the built nodes are freed. */
  finish(): void {
    while (this.#nodesWithBase.length > 0) this.#dropBase(this.#nodesWithBase.pop());
  }

  /** Makes `node` an empty container. Returns `base` if that has the same type, or else `NONE`. */
  #open(node: number, container: number, base: number): number {
    const store = this.#store;
    const isHash = this.#comparer.tape.kind(container) === HASH;
    if (!isHash) store.setArray(node);
    if (base === NONE || !(isHash ? store.type(base) === OBJECT : isArrayNode(store, base))) {
      return NONE;
    }
    openArray(store, base);
    this.#setBase(node, base);
    return base;
  }

  #guess(base: number, previous: number, inHash: boolean, entry: number): number {
    const { tape } = this.#comparer;
    if (inHash) return this.#store.find(base, tape.words, tape.text(entry), previous);
    const item = this.#guesser.after(base, previous);
    if (item !== this.#store.childAfter(base, previous)) this.#comparer.forget();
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

  #makeAlias(node: number, value: number, original: number): void {
    this.#setBase(node, original);
    this.#aliases.originals.set(node, original);
    this.#tokens.set(node, value);
    this.#hashes.cache(node, this.#hashes.compute(original));
  }

  #setBase(node: number, base: number): void {
    this.#bases.set(node, base);
    this.#nodesWithBase.push(node);
  }

  #dropBase(node: number): void {
    this.#bases.set(node, NONE);
    this.#aliases.originals.set(node, NONE);
  }
}
