// Also compiled into the kernel: kernel/README.md says what it may contain.

import { CapacityError, MAX_WORDS } from "../bytes/allocate.ts";
import * as packed from "../bytes/packed_text.ts";
import type { Exchange } from "./exchange.ts";
import { ChildIndex } from "./indexes/child_index.ts";
import { ItemLists } from "./indexes/item_lists.ts";
import * as layout from "./node_layout.ts";
import * as base from "./nodes.ts";
import { NO_TEXT } from "./text_heap.ts";
import { Watchers } from "./watchers.ts";

export { Node, Type } from "./node_layout.ts";

const { PARENT, NEXT, PREVIOUS, KEY, CONTENT, STATE, SIZE } = layout.Field;
const { MARK, INDEXED, COUNT_SHIFT, MAX_COUNT } = layout.State;
const { ARRAY, STRING } = layout.Type;
const { NONE, ROOT } = layout.Node;
const { byteCount, hashText, sameText } = packed;
const { leafState } = base;

/**
 * Containers with up to this many children are searched linearly. Most are that small, and going
 * without an index saves its memory and a cache miss for each key.
 */
export const FEW_CHILDREN = 8;
/**
 * The limit for a linear search that starts after the key that was found last. It is higher because
 * similar records usually keep their keys in order, so the wanted key is near.
 */
const FEW_IN_ORDER = 64;
/** An array of up to this many items is too short to be worth an `ItemList`. */
const FEW_ITEMS = 32;
const ONE_CHILD = 1 << COUNT_SHIFT;
const MIN_GARBAGE = 65_536;
const BRACKETS = "{}".length;
export const AROUND_KEY: number = '"":'.length;

/**
 * The tree. It is kept in typed arrays, so that the JavaScript heap does not limit its size,
 * numbers stay exact, and keys stay in order.
 */
export class Store extends base.Nodes {
  readonly #index = new ChildIndex();
  readonly #lists = new ItemLists(this);
  readonly watchers: Watchers = new Watchers();
  /** Whether any array has ever been opened. Until then, watchers need not be notified. */
  hasOpenedArray = false;
  /** The size of the tree's JSON in bytes, including values that are temporarily outside it. */
  jsonSize = 0;
  /** The error that interrupted an update half-way, if any. The tree is unusable after that. */
  damage: unknown;

  constructor(maxWords: number = MAX_WORDS) {
    super(maxWords);
    this.createHolder();
  }

  exchange(state: Exchange): void {
    this.exchangeNodes(state);
    this.#index.exchange(state);
    this.jsonSize = state.number(this.jsonSize);
    this.hasOpenedArray = state.flag(this.hasOpenedArray);
    // The watchers come last, because the kernel may leave them out.
    this.watchers.exchange(state);
  }

  checkIntact(): void {
    if (this.damage !== undefined) throw this.damage;
  }

  /**
   * The child of `object` whose key is the packed text at `words[text]`, or `NONE`. Keys tend to
   * come in the same order each time, so the first guess is the child after `previous`.
   */
  find(object: number, words: Int32Array, text: number, previous: number = NONE): number {
    const { nodes } = this;
    if (previous === NONE && this.isIndexed(object)) return this.#lookUp(object, words, text);
    const start = previous === NONE ? nodes[object + CONTENT]! : previous;
    if (start === NONE) return NONE;
    const texts = this.texts.words;
    const isLinear = this.childCount(object) <= (previous === NONE ? FEW_CHILDREN : FEW_IN_ORDER);
    for (let child = start;;) {
      child = nodes[child + NEXT]!;
      if (sameText(texts, nodes[child + KEY]!, words, text)) return child;
      if (!isLinear) return this.#lookUp(object, words, text);
      if (child === start) return NONE;
    }
  }

  /** Looks a key up in the index. An object is indexed only when it first needs this. */
  #lookUp(object: number, words: Int32Array, text: number): number {
    if (!this.isIndexed(object)) this.#indexKeys(object);
    const index = this.#index;
    const wanted = indexHash(object, words, text);
    for (let slot = index.firstSlot(wanted);; slot = index.nextSlot(slot)) {
      const child = index.nodeAt(slot);
      if (child === NONE) return NONE;
      if (index.hashAt(slot) !== wanted || this.parent(child) !== object) continue;
      if (sameText(this.texts.words, this.key(child), words, text)) return child;
    }
  }

  /** Returns the item of an opened array at `index`, or `NONE`. */
  itemAt(array: number, index: number): number {
    const count = this.childCount(array);
    if (index >= count) return NONE;
    if (index === count - 1) return this.lastChild(array);
    let item = this.firstChild(array);
    if (index <= FEW_CHILDREN || count <= FEW_ITEMS) {
      while (index-- > 0) item = this.nextSibling(item);
      return item;
    }
    this.#listItems(array);
    return this.#lists.at(array, index);
  }

  /** Returns an item's actual index, which may differ from the one that was last noted. */
  indexOf(item: number): number {
    this.#listItems(this.parent(item));
    return this.#lists.indexOf(item);
  }

  clear(): void {
    const holder = this.createHolder();
    this.swapValues(ROOT, holder);
    this.release(holder);
  }

  /** Creates a holder: an empty object outside the tree, in which a value can be built or kept. */
  createHolder(): number {
    this.jsonSize += BRACKETS;
    return this.allocate(NO_TEXT);
  }

  /** Appends an empty object to `object`, under a key that `object` does not have yet. */
  append(object: number, words: Int32Array, text: number, length: number): number {
    const child = this.allocate(this.texts.addKey(words, text, length));
    this.jsonSize += length + AROUND_KEY + BRACKETS;
    this.link(child, object, this.nodes[object + CONTENT]!);
    return child;
  }

  /** Inserts an empty object into an opened array. */
  insertItem(array: number, index: number): number {
    const item = this.createHolder();
    this.noteIndex(item, index);
    this.link(item, array, index === 0 ? NONE : this.itemAt(array, index - 1));
    return item;
  }

  /** Links `node` into `parent` after `previous`, or as the first child if that is `NONE`. */
  link(node: number, parent: number, previous: number): void {
    const { nodes } = this;
    const last = nodes[parent + CONTENT]!;
    if (this.childCount(parent) === MAX_COUNT) {
      throw new CapacityError("out of memory: too many keys or items in one place");
    }
    const before = previous !== NONE ? previous : last !== NONE ? last : node;
    const after = last !== NONE ? nodes[before + NEXT]! : node;
    nodes[node + PARENT] = parent;
    nodes[node + NEXT] = after;
    nodes[node + PREVIOUS] = previous;
    nodes[before + NEXT] = node;
    if (previous === last) nodes[parent + CONTENT] = node;
    else nodes[after + PREVIOUS] = node;
    nodes[parent + STATE]! += ONE_CHILD;
    if (last !== NONE) this.jsonSize++;
    if (this.isIndexed(parent)) {
      if (!this.isItem(node)) this.#index.add(this.#hashOf(node), node);
      else if (!this.#lists.linked(node)) this.#dropIndex(parent);
    }
    if (this.hasOpenedArray) this.watchers.linked(node);
  }

  /** Detaches a child. It remembers its parent and previous sibling, so `link` can put it back. */
  unlink(node: number): void {
    const { nodes } = this;
    const parent = this.parent(node);
    const previous = this.previousSibling(node);
    const last = nodes[parent + CONTENT]!;
    const after = nodes[node + NEXT]!;
    nodes[(previous !== NONE ? previous : last) + NEXT] = after;
    if (node === last) nodes[parent + CONTENT] = previous;
    else nodes[after + PREVIOUS] = previous;
    nodes[node + NEXT] = NONE;
    nodes[parent + STATE]! -= ONE_CHILD;
    if (after !== node) this.jsonSize--;
    if (this.isIndexed(parent)) {
      if (!this.isItem(node)) this.#index.remove(this.#hashOf(node), node);
      else if (!this.#lists.unlinked(node)) this.#dropIndex(parent);
    }
    if (this.hasOpenedArray) this.watchers.unlinked(node);
  }

  /** Makes a child of one container the last child of another of the same type. */
  moveToEnd(node: number, parent: number): void {
    this.unlink(node);
    if (this.isItem(node)) this.noteIndex(node, this.childCount(parent));
    this.link(node, parent, this.lastChild(parent));
  }

  /** Makes `node`, which has no children, a leaf. */
  setLeaf(node: number, type: number, words: Int32Array, text: number, length: number): void {
    const { nodes, texts } = this;
    this.#noteEdit(node);
    if (this.isLeaf(node)) {
      const oldLength = this.textLength(node);
      this.jsonSize -= jsonLength(this.type(node), oldLength);
      nodes[node + CONTENT] = texts.replace(this.text(node), oldLength, words, text, length);
    } else {
      this.jsonSize -= BRACKETS;
      nodes[node + CONTENT] = texts.add(words, text, length);
    }
    this.jsonSize += jsonLength(type, length);
    nodes[node + STATE] = nodes[node + STATE]! & MARK | leafState(type, length);
  }

  /** Makes `node`, which has no children, an empty opened array. */
  setArray(node: number): void {
    this.hasOpenedArray = true;
    this.#noteEdit(node);
    this.#dropValue(node);
    this.jsonSize += BRACKETS;
    this.nodes[node + CONTENT] = NONE;
    this.nodes[node + STATE] = this.nodes[node + STATE]! & MARK | ARRAY;
  }

  /** Swaps the values of two nodes. Their keys and positions stay as they are. */
  swapValues(a: number, b: number): void {
    const { nodes } = this;
    this.#noteEdit(a);
    this.#noteEdit(b);
    this.#dropIndexes(a);
    this.#dropIndexes(b);
    const content = nodes[a + CONTENT]!;
    const state = nodes[a + STATE]!;
    nodes[a + CONTENT] = nodes[b + CONTENT]!;
    nodes[a + STATE] = state & MARK | nodes[b + STATE]! & ~MARK;
    nodes[b + CONTENT] = content;
    nodes[b + STATE] = nodes[b + STATE]! & MARK | state & ~MARK;
    this.#adoptChildren(a);
    this.#adoptChildren(b);
  }

  /** Frees an unlinked node and all its descendants. */
  release(top: number): void {
    const { nodes } = this;
    // The nodes still to be freed are chained through their own links.
    for (let pending = top; pending !== NONE;) {
      const node = pending;
      const last = this.lastChild(node);
      pending = nodes[node + NEXT]!;
      this.#dropValue(node);
      if (last !== NONE) {
        const first = nodes[last + NEXT]!;
        nodes[last + NEXT] = pending;
        pending = first;
      }
      if (this.key(node) > NO_TEXT) {
        const length = byteCount(this.words, this.key(node));
        this.texts.free(this.key(node), length);
        this.jsonSize -= length + AROUND_KEY;
      }
      if (this.hasOpenedArray) this.watchers.freed(node);
      this.free(node);
    }
  }

  /** Reclaims overwritten text, once there is enough of it to pay for a pass over the tree. */
  collectGarbage(): void {
    const { garbage, size } = this.texts;
    if (garbage * 2 > size + this.end / SIZE + MIN_GARBAGE) this.#compactTexts();
  }

  #compactTexts(): void {
    const { nodes, texts } = this;
    texts.beginCompaction();
    for (let node: number = SIZE; node < this.end; node += SIZE) {
      if (this.isFree(node)) continue;
      if (this.key(node) > NO_TEXT) nodes[node + KEY] = texts.moveKey(this.key(node));
      if (this.isLeaf(node)) {
        nodes[node + CONTENT] = texts.moveValue(this.text(node), this.textLength(node));
      }
    }
    texts.endCompaction();
  }

  /** Frees the text or the index of `node`, and updates `jsonSize`. Its children are not freed. */
  #dropValue(node: number): void {
    if (this.isLeaf(node)) {
      this.texts.free(this.text(node), this.textLength(node));
      this.jsonSize -= jsonLength(this.type(node), this.textLength(node));
    } else {
      this.#dropIndexes(node);
      this.jsonSize -= BRACKETS + Math.max(this.childCount(node) - 1, 0);
    }
  }

  #noteEdit(node: number): void {
    if (this.hasOpenedArray) this.watchers.edited(node);
  }

  #dropIndexes(node: number): void {
    if (this.isIndexed(node)) this.#dropIndex(node);
    if (this.type(node) === ARRAY) this.watchers.forget(node);
  }

  #adoptChildren(parent: number): void {
    const { nodes } = this;
    const last = this.lastChild(parent);
    for (let child = last; child !== NONE;) {
      nodes[child + PARENT] = parent;
      if ((child = nodes[child + NEXT]!) === last) return;
    }
  }

  #indexKeys(object: number): void {
    this.nodes[object + STATE]! |= INDEXED;
    for (let child = this.firstChild(object); child !== NONE; child = this.nextSibling(child)) {
      this.#index.add(this.#hashOf(child), child);
    }
  }

  #listItems(array: number): void {
    if (!this.isIndexed(array) && this.#lists.make(array)) this.nodes[array + STATE]! |= INDEXED;
  }

  #dropIndex(container: number): void {
    this.nodes[container + STATE]! &= ~INDEXED;
    if (this.type(container) === ARRAY) return this.#lists.forget(container);
    for (let child = this.firstChild(container); child !== NONE; child = this.nextSibling(child)) {
      this.#index.remove(this.#hashOf(child), child);
    }
  }

  #hashOf(child: number): number {
    return indexHash(this.parent(child), this.texts.words, this.key(child));
  }
}

function indexHash(parent: number, words: Int32Array, key: number): number {
  const spread = Math.imul(parent, 0x9e3779b1);
  return hashText(words, key) ^ spread ^ spread >>> 15;
}

export function jsonLength(type: number, textLength: number): number {
  return type === STRING ? textLength + '""'.length : textLength;
}
