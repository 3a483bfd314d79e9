import { grow, MAX_WORDS } from "../bytes/allocate.ts";
import * as packed from "../bytes/packed_text.ts";
import { ChildIndex } from "./child_index.ts";
import { Field, State } from "./node_layout.ts";
import { NO_TEXT, TextHeap } from "./text_heap.ts";

const { PARENT, NEXT, KEY, KEY_HASH, CONTENT, STATE, SIZE } = Field;
const { TYPE_BITS, MARK, ONE_CHILD, INDEXED } = State;
const { sameText } = packed;

const FREE = 0, OBJECT = 1, STRING = 2, JSON_TEXT = 3;
/** What a node holds. `JSON_TEXT` is finished JSON: a number, a boolean, `null` or a whole array. */
export const Type = { OBJECT, STRING, JSON_TEXT } as const;

const NONE = 0;
export const Node = { NONE, ROOT: SIZE } as const;

const MIN_GARBAGE = 65_536;

function indexHash(parent: number, keyHash: number): number {
  const spread = Math.imul(parent, 0x9e3779b1);
  return keyHash ^ spread ^ spread >>> 15;
}

/** The tree, in typed arrays: no ceilings of the JavaScript heap, exact numbers, ordered keys. */
export class Store {
  #nodes = new Int32Array(64);
  #end = SIZE;
  #freeNodes = NONE;
  readonly #maxWords: number;
  readonly #index = new ChildIndex();
  readonly #texts: TextHeap;
  /** Set when an update broke off half-way. Such a tree must not be used again. */
  damage: unknown;

  constructor(maxWords: number = MAX_WORDS) {
    this.#maxWords = maxWords;
    this.#texts = new TextHeap(maxWords);
    this.#allocate(NONE, NO_TEXT, 0);
  }

  /** The packed text that `key` and `text` point into. Replaced when it grows. */
  get words(): Int32Array {
    return this.#texts.words;
  }

  checkIntact(): void {
    if (this.damage !== undefined) throw this.damage;
  }

  type(node: number): number {
    return this.#nodes[node + STATE]! & TYPE_BITS;
  }

  parent(node: number): number {
    return this.#nodes[node + PARENT]!;
  }

  key(node: number): number {
    return this.#nodes[node + KEY]!;
  }

  text(leaf: number): number {
    return this.#nodes[leaf + CONTENT]!;
  }

  /** Whether `node` is a leaf of this type, with the packed text at `words[text]`. */
  holds(node: number, type: number, words: Int32Array, text: number): boolean {
    return this.type(node) === type && sameText(this.#texts.words, this.text(node), words, text);
  }

  lastChild(node: number): number {
    return this.type(node) === OBJECT ? this.#nodes[node + CONTENT]! : NONE;
  }

  firstChild(node: number): number {
    const last = this.lastChild(node);
    return last === NONE ? NONE : this.#nodes[last + NEXT]!;
  }

  nextSibling(node: number): number {
    const nodes = this.#nodes;
    return nodes[nodes[node + PARENT]! + CONTENT] === node ? NONE : nodes[node + NEXT]!;
  }

  /** The node after this one in the JSON of `top`, or `NONE`. */
  following(node: number, top: number): number {
    let next = this.firstChild(node);
    for (; next === NONE && node !== top; node = this.parent(node)) next = this.nextSibling(node);
    return next;
  }

  /** A bit for one pass to use, clear between passes and in every new or freed node. */
  isMarked(node: number): boolean {
    return (this.#nodes[node + STATE]! & MARK) !== 0;
  }

  mark(node: number): void {
    this.#nodes[node + STATE]! |= MARK;
  }

  unmark(node: number): void {
    this.#nodes[node + STATE]! &= ~MARK;
  }

  /**
   * The child of `object` whose key is the packed text at `words[text]`, or `NONE`. Keys tend to come in
   * the same order each time, so the search starts after `previous`, a child found earlier.
   */
  find(
    object: number,
    words: Int32Array,
    text: number,
    hash: number,
    previous: number = NONE,
  ): number {
    const nodes = this.#nodes;
    const last = nodes[object + CONTENT]!;
    if (last === NONE) return NONE;
    const texts = this.#texts.words;
    if (this.#isIndexed(object)) {
      const index = this.#index;
      const wanted = indexHash(object, hash);
      for (let slot = index.firstSlot(wanted);; slot = index.nextSlot(slot)) {
        const child = index.nodeAt(slot);
        if (child === NONE) return NONE;
        if (index.hashAt(slot) !== wanted || nodes[child + PARENT] !== object) continue;
        if (sameText(texts, nodes[child + KEY]!, words, text)) return child;
      }
    }
    const start = previous === NONE ? last : previous;
    for (let child = start;;) {
      child = nodes[child + NEXT]!;
      if (nodes[child + KEY_HASH] === hash && sameText(texts, nodes[child + KEY]!, words, text)) {
        return child;
      }
      if (child === start) return NONE;
    }
  }

  /** Gives `object` a last child, itself an empty object, under a key that it does not have yet. */
  append(object: number, words: Int32Array, text: number, hash: number): number {
    const keyText = this.#texts.add(words, text);
    const child = this.#allocate(object, keyText, hash);
    const nodes = this.#nodes;
    const last = nodes[object + CONTENT]!;
    if (last !== NONE) {
      nodes[child + NEXT] = nodes[last + NEXT]!;
      nodes[last + NEXT] = child;
    }
    nodes[object + CONTENT] = child;
    const wasIndexed = this.#isIndexed(object);
    if (wasIndexed) this.#index.add(indexHash(object, hash), child);
    else nodes[object + STATE]! += ONE_CHILD;
    if (!wasIndexed && this.#isIndexed(object)) this.#indexChildren(object);
    return child;
  }

  /** Undoes the `append` that made `child`. `previous` was the last child before that. */
  removeLast(child: number, previous: number): void {
    const nodes = this.#nodes;
    const object = this.parent(child);
    if (previous !== NONE) nodes[previous + NEXT] = nodes[child + NEXT]!;
    nodes[object + CONTENT] = previous;
    if (this.#isIndexed(object)) this.#index.remove(this.#hashOf(child), child);
    else nodes[object + STATE]! -= ONE_CHILD;
    this.release(child);
  }

  /** Makes `node`, which has no children, a leaf. */
  setLeaf(node: number, type: number, words: Int32Array, text: number): void {
    const nodes = this.#nodes;
    nodes[node + CONTENT] = this.type(node) === OBJECT
      ? this.#texts.add(words, text)
      : this.#texts.replace(nodes[node + CONTENT]!, words, text);
    nodes[node + STATE] = nodes[node + STATE]! & MARK | type;
  }

  /** Leaves `node` an empty object, and returns a node outside the tree with what it held. */
  detach(node: number): number {
    const holder = this.#allocate(NONE, NO_TEXT, 0);
    this.#moveContent(node, holder);
    return holder;
  }

  /** Undoes the `detach` that returned `holder`. */
  reattach(node: number, holder: number): void {
    this.release(this.detach(node));
    this.#moveContent(holder, node);
    this.release(holder);
  }

  /** Frees a node that is outside the tree, and all below it. */
  release(top: number): void {
    const nodes = this.#nodes;
    nodes[top + NEXT] = NONE;
    // The nodes still to be freed are chained through their own links.
    for (let pending = top; pending !== NONE;) {
      const node = pending;
      const content = nodes[node + CONTENT]!;
      pending = nodes[node + NEXT]!;
      if (this.type(node) !== OBJECT) {
        this.#texts.free(content);
      } else if (content !== NONE) {
        if (this.#isIndexed(node)) this.#unindexChildren(node);
        const first = nodes[content + NEXT]!;
        nodes[content + NEXT] = pending;
        pending = first;
      }
      this.#texts.free(nodes[node + KEY]!);
      nodes[node + STATE] = FREE;
      nodes[node + NEXT] = this.#freeNodes;
      this.#freeNodes = node;
    }
  }

  /** Reclaims overwritten text, once there is enough of it to pay for a pass over the tree. */
  collectGarbage(): void {
    const texts = this.#texts;
    if (texts.garbage < MIN_GARBAGE || texts.garbage * 3 < texts.size + this.#end / SIZE) return;
    const nodes = this.#nodes;
    texts.compact((move) => {
      for (let node = SIZE; node < this.#end; node += SIZE) {
        if (this.type(node) === FREE) continue;
        nodes[node + KEY] = move(nodes[node + KEY]!);
        if (this.type(node) !== OBJECT) nodes[node + CONTENT] = move(nodes[node + CONTENT]!);
      }
    });
  }

  #allocate(parent: number, key: number, keyHash: number): number {
    let node = this.#freeNodes;
    if (node !== NONE) {
      this.#freeNodes = this.#nodes[node + NEXT]!;
    } else {
      node = this.#end;
      if (node + SIZE > this.#nodes.length) {
        this.#nodes = grow(this.#nodes, node + SIZE, this.#maxWords);
      }
      this.#end += SIZE;
    }
    const nodes = this.#nodes;
    nodes[node + PARENT] = parent;
    nodes[node + NEXT] = node;
    nodes[node + KEY] = key;
    nodes[node + KEY_HASH] = keyHash;
    nodes[node + CONTENT] = NONE;
    nodes[node + STATE] = OBJECT;
    return node;
  }

  #moveContent(from: number, to: number): void {
    const nodes = this.#nodes;
    const isIndexed = this.#isIndexed(from);
    if (isIndexed) this.#unindexChildren(from);
    const first = this.firstChild(from);
    nodes[to + CONTENT] = nodes[from + CONTENT]!;
    nodes[to + STATE] = nodes[to + STATE]! & MARK | nodes[from + STATE]! & ~MARK;
    nodes[from + CONTENT] = NONE;
    nodes[from + STATE] = nodes[from + STATE]! & MARK | OBJECT;
    for (let child = first; child !== NONE; child = this.nextSibling(child)) {
      nodes[child + PARENT] = to;
    }
    if (isIndexed) this.#indexChildren(to);
  }

  #isIndexed(node: number): boolean {
    return this.#nodes[node + STATE]! >= INDEXED;
  }

  #hashOf(child: number): number {
    return indexHash(this.parent(child), this.#nodes[child + KEY_HASH]!);
  }

  #indexChildren(object: number): void {
    for (let child = this.firstChild(object); child !== NONE; child = this.nextSibling(child)) {
      this.#index.add(this.#hashOf(child), child);
    }
  }

  #unindexChildren(object: number): void {
    for (let child = this.firstChild(object); child !== NONE; child = this.nextSibling(child)) {
      this.#index.remove(this.#hashOf(child), child);
    }
  }
}
