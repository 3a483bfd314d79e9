// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";
import { DROPPED, Kind, Tape } from "../../tape/tape.ts";
import { Node, type Store, Type } from "../../tree/store.ts";
import type { MatchByKey } from "../arrays/match_by_key.ts";
import type { LeafText } from "../leaf_text.ts";

const { SYMBOL, LITERAL, HASH, IGNORED } = Kind;
const { NONE } = Node;
const { OBJECT, ARRAY, STRING, JSON_TEXT } = Type;

/** Compares data on a tape with the tree, so that a snapshot can skip what is unchanged. */
export class TapeComparer {
  readonly #store: Store;
  readonly #leafText: LeafText;
  readonly #byKey: MatchByKey | undefined;
  /** For each enclosing container, how many of its children have yet to be compared. */
  readonly #remaining = new IntStack();
  tape: Tape = new Tape();
  /** The range of tokens that the last failed comparison examined, and the one that differed. */
  #start = 0;
  #end = 0;
  #difference = 0;

  constructor(store: Store, leafText: LeafText, byKey: MatchByKey | undefined) {
    this.#store = store;
    this.#leafText = leafText;
    this.#byKey = byKey;
  }

  start(tape: Tape): void {
    this.tape = tape;
    this.forget();
  }

  /**
   * Forgets the last comparison. This must be called before comparing a token with any node other
   * than the one at the same path.
   */
  forget(): void {
    this.#end = 0;
  }

  /**
   * Whether `node` has the value of a container, in any key order. The result of a failed
   * comparison is reused for the containers inside it, so asking level by level takes linear time.
   */
  holds(node: number, container: number): boolean {
    if (container > this.#start && container < this.#end) {
      return container > this.#difference || this.tape.next(container) <= this.#difference;
    }
    this.#start = container;
    this.forget();
    return this.#canEnter(node, container)
      ? this.#holdsChildren(node, container)
      : this.#holdsAsText(node, container);
  }

  #holdsChildren(node: number, top: number): boolean {
    const { tape } = this;
    const { words } = tape;
    const store = this.#store;
    const remaining = this.#remaining;
    remaining.length = 0;
    let container = top;
    let left = store.childCount(node);
    let child: number = NONE;
    for (let at = tape.first(top);;) {
      const inHash = tape.kind(container) === HASH;
      const end = tape.next(container);
      for (; at < end; at = tape.next(at)) {
        if (inHash) {
          const key = at;
          at = tape.first(key);
          if (tape.next(key) === DROPPED) continue;
          // A repeated key has its value further on, and is left to the caller.
          if (tape.next(key) !== at) return this.#differs(key);
          child = store.find(node, words, tape.text(key), child);
          if (child === NONE) return this.#differs(key);
        } else {
          if (tape.kind(at) === IGNORED) continue;
          if (left === 0) return this.#differs(at);
          child = child === NONE ? store.firstChild(node) : store.nextSibling(child);
        }
        left--;
        const kind = tape.kind(at);
        if (kind !== SYMBOL && kind <= LITERAL) {
          const type = kind === LITERAL ? JSON_TEXT : STRING;
          if (!store.holds(child, type, words, tape.text(at), tape.length(at))) {
            return this.#differs(at);
          }
        } else if (this.#canEnter(child, at)) break;
        else if (!this.#holdsAsText(child, at)) return this.#differs(at);
      }
      if (at < end) {
        remaining.push(left);
        left = store.childCount(node = child);
        child = NONE;
        at = tape.first(container = at);
        continue;
      }
      // Repeated item keys count as a difference, so that they get a notice even if unchanged.
      if (left > 0 || (!inHash && this.#byKey !== undefined && this.#byKey.hasRepeats(node))) {
        return this.#differs(container, end);
      }
      if (container === top) return true;
      left = remaining.pop();
      node = store.parent(child = node);
      container = tape.outer(container);
    }
  }

  #differs(token: number, end: number = token + 1): boolean {
    this.#difference = token;
    this.#end = end;
    return false;
  }

  #canEnter(node: number, value: number): boolean {
    const kind = this.tape.kind(value);
    return kind >= HASH && this.#store.type(node) === (kind === HASH ? OBJECT : ARRAY);
  }

  /** Compares a symbol, or an array that has not been opened, by its text. */
  #holdsAsText(node: number, value: number): boolean {
    const kind = this.tape.kind(value);
    const type = kind === SYMBOL ? STRING : JSON_TEXT;
    if (kind === HASH || this.#store.type(node) !== type) return false;
    const words = this.#leafText.of(this.tape, value);
    return this.#store.holds(node, type, words, 0, this.#leafText.length);
  }
}
