// Also compiled into the kernel: kernel/README.md says what it may contain.

import { grow } from "../bytes/allocate.ts";
import { byteCount, sameText } from "../bytes/packed_text.ts";
import type { Exchange } from "./exchange.ts";
import * as layout from "./node_layout.ts";
import { TextHeap } from "./text_heap.ts";

const { PARENT, NEXT, PREVIOUS, KEY, CONTENT, STATE, SIZE } = layout.Field;
const { TYPE_BITS, MARK, INDEXED, COUNT_SHIFT, MAX_COUNT, FREE } = layout.State;
const { OBJECT, STRING } = layout.Type;
const { NONE } = layout.Node;

/** Stores the nodes of a tree, and has the methods that read them. `Store` adds the edits. */
export class Nodes {
  protected nodes: Int32Array<ArrayBuffer> = new Int32Array(64);
  protected readonly texts: TextHeap;
  /** No node has this offset or a higher one. */
  end: number = SIZE;
  #freeNodes: number = NONE;
  readonly #maxWords: number;

  constructor(maxWords: number) {
    this.#maxWords = maxWords;
    this.texts = new TextHeap(maxWords);
  }

  /** The packed text that `key` and `text` point into. Replaced when it grows. */
  get words(): Int32Array {
    return this.texts.words;
  }

  /** A view of `words`, for reading bytes. */
  get view(): DataView {
    return this.texts.view;
  }

  type(node: number): number {
    return this.nodes[node + STATE]! & TYPE_BITS;
  }

  isLeaf(node: number): boolean {
    return this.type(node) >= STRING;
  }

  /**
   * The parent and the key of an unlinked or freed node stay readable until the tree next grows.
   */
  parent(node: number): number {
    return this.nodes[node + PARENT]!;
  }

  key(node: number): number {
    return this.nodes[node + KEY]!;
  }

  isItem(node: number): boolean {
    return this.key(node) < 0;
  }

  /** An item's index as of the last `noteIndex`, which must be called before printing its path. */
  index(item: number): number {
    return ~this.key(item);
  }

  noteIndex(item: number, index: number): void {
    this.nodes[item + KEY] = ~index;
  }

  text(leaf: number): number {
    return this.nodes[leaf + CONTENT]!;
  }

  textLength(leaf: number): number {
    const length = this.nodes[leaf + STATE]! >>> COUNT_SHIFT;
    return length < MAX_COUNT ? length : byteCount(this.words, this.text(leaf));
  }

  /** Whether `node` is a leaf of this type, with the packed text at `words[text]`. */
  holds(node: number, type: number, words: Int32Array, text: number, length: number): boolean {
    return (this.nodes[node + STATE]! & ~MARK) === leafState(type, length) &&
      sameText(this.texts.words, this.text(node), words, text);
  }

  childCount(container: number): number {
    return this.nodes[container + STATE]! >>> COUNT_SHIFT;
  }

  lastChild(node: number): number {
    return this.isLeaf(node) ? NONE : this.nodes[node + CONTENT]!;
  }

  firstChild(node: number): number {
    const last = this.lastChild(node);
    return last === NONE ? NONE : this.nodes[last + NEXT]!;
  }

  nextSibling(node: number): number {
    const { nodes } = this;
    return nodes[nodes[node + PARENT]! + CONTENT] === node ? NONE : nodes[node + NEXT]!;
  }

  /** The child after `previous`, or the first child if that is `NONE`. */
  childAfter(parent: number, previous: number): number {
    return previous === NONE ? this.firstChild(parent) : this.nextSibling(previous);
  }

  previousSibling(node: number): number {
    return this.nodes[node + PREVIOUS]!;
  }

  /** The next node in a pre-order walk of the subtree at `top`, or `NONE`. */
  following(node: number, top: number): number {
    const child = this.firstChild(node);
    return child === NONE ? this.after(node, top) : child;
  }

  /** Like `following`, but skips the descendants of `node`. */
  after(node: number, top: number): number {
    let next: number = NONE;
    for (; next === NONE && node !== top; node = this.parent(node)) next = this.nextSibling(node);
    return next;
  }

  /** Whether the node is currently in its parent's list of children. */
  isLinked(node: number): boolean {
    return this.nodes[node + NEXT] !== NONE;
  }

  isIndexed(container: number): boolean {
    return (this.nodes[container + STATE]! & INDEXED) !== 0;
  }

  isFree(node: number): boolean {
    return this.nodes[node + STATE] === FREE;
  }

  /**
   * The mark is a scratch bit for one pass. It is clear between passes, and in new or freed nodes.
   */
  isMarked(node: number): boolean {
    return (this.nodes[node + STATE]! & MARK) !== 0;
  }

  mark(node: number): void {
    this.nodes[node + STATE]! |= MARK;
  }

  unmark(node: number): void {
    this.nodes[node + STATE]! &= ~MARK;
  }

  /** The largest size that the text heap has had, in words. */
  get textPeak(): number {
    return this.texts.peak;
  }

  protected exchangeNodes(state: Exchange): void {
    this.nodes = state.array(this.nodes, this.end);
    this.end = state.number(this.end);
    this.#freeNodes = state.number(this.#freeNodes);
    this.texts.exchange(state);
  }

  /** Allocates an empty object that is not linked to a parent. */
  protected allocate(key: number): number {
    let node = this.#freeNodes;
    if (node !== NONE) {
      this.#freeNodes = this.nodes[node + NEXT]!;
    } else {
      node = this.end;
      if (node + SIZE > this.nodes.length) {
        this.nodes = grow(this.nodes, node + SIZE, this.#maxWords);
      }
      this.end += SIZE;
    }
    const { nodes } = this;
    nodes[node + PARENT] = nodes[node + NEXT] = nodes[node + CONTENT] = NONE;
    nodes[node + KEY] = key;
    nodes[node + STATE] = OBJECT;
    return node;
  }

  protected free(node: number): void {
    this.nodes[node + STATE] = FREE;
    this.nodes[node + NEXT] = this.#freeNodes;
    this.#freeNodes = node;
  }
}

export function leafState(type: number, length: number): number {
  return (length < MAX_COUNT ? length : MAX_COUNT) << COUNT_SHIFT | type;
}
