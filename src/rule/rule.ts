import { IntStack } from "../bytes/int_stack.ts";
import { pack } from "../bytes/packed_text.ts";
import type { Settings } from "../options.ts";
import { DROPPED, Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import type { Changes } from "./changes.ts";
import { collapseChanges, PATH_ALLOWANCE } from "./collapse_changes.ts";
import { Editor } from "./editor.ts";
import { LeafText } from "./leaf_text.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { updateInPlace } from "./update_in_place.ts";

const { SYMBOL, LITERAL, HASH, SUBKEYS } = Kind;
const { NONE, ROOT } = Node;
const { OBJECT, STRING, JSON_TEXT } = Type;

// How the tokens of the current container are to be read.
/** As pairs, rather than as items. */
const PAIRS = 1;
/** With nothing expanded. */
const DATA = 2;
/** As part of a change that is already recorded further up. */
const COVERED = 4;

const TRUE = pack("true");

/** The recursive rule, run on an explicit stack. */
export class Rule {
  readonly #store: Store;
  readonly #editor: Editor;
  readonly #settings: Settings;
  readonly #leafText: LeafText;
  readonly #hasDefaultRule: boolean;
  /** Four numbers for each container to come back to: its next token, its end, node and mode. */
  readonly #stack = new IntStack();

  constructor(store: Store, settings: Settings) {
    this.#store = store;
    this.#editor = new Editor(store, settings.merge);
    this.#settings = settings;
    const { merge, flags, expand, symbols } = settings;
    this.#leafText = new LeafText(symbols === "prefixed");
    this.#hasDefaultRule = merge === "deep" && !flags && expand && symbols !== "prefixed";
  }

  /** Folds one instruction in. What it returns holds until the tree is next changed. */
  fold(tape: Tape): Changes {
    const store = this.#store;
    const { changes } = this.#editor;
    store.checkIntact();
    try {
      changes.clear();
      const isDone = this.#hasDefaultRule && updateInPlace(store, tape, changes);
      if (!isDone) this.#walk(tape, ROOT_TOKEN, ROOT, this.#settings.expand ? 0 : DATA);
      this.#editor.finish();
      // No path is longer than the text of the instruction that spells it.
      if (changes.length * tape.textBytes > PATH_ALLOWANCE) collapseChanges(store, changes);
      store.collectGarbage();
    } catch (error) {
      throw store.damage = error;
    }
    return changes;
  }

  /** Gives `node`, an empty object, the token `value` as data. No change is recorded. */
  fill(node: number, tape: Tape, value: number): void {
    if (tape.kind(value) === HASH) this.#walk(tape, value, node, PAIRS | DATA | COVERED);
    else this.#store.setLeaf(node, typeOf(tape.kind(value)), this.#leafText.of(tape, value), 0);
  }

  /** Folds the contents of `container` into the object `parent`. */
  #walk(tape: Tape, container: number, parent: number, mode: number): void {
    const store = this.#store;
    const stack = this.#stack;
    let at = tape.first(container);
    let end = tape.next(container);
    let found: number = NONE;
    for (;;) {
      if (at === end) {
        if (stack.length === 0) return;
        mode = stack.pop();
        parent = stack.pop();
        end = stack.pop();
        at = stack.pop();
        found = NONE;
      }
      const isPair = (mode & PAIRS) !== 0;
      const value = isPair ? tape.next(at) : at;
      const key = isPair ? tape.before(value) : at;
      at = isPair ? tape.nextKey(at) : tape.next(at);
      if (value === DROPPED) continue;
      const kind = tape.kind(value);

      // An item that is a hash or an array has no key: its contents go into `parent` too.
      let object = parent;
      if (isPair || kind < HASH) {
        found = store.find(parent, tape, key, found);
        if (!isPair) {
          this.#writeBareKey(parent, found, tape, key, mode);
          continue;
        }
        const isSubkeys = kind === SUBKEYS && !(mode & DATA) && tape.kind(key) === SYMBOL;
        if (kind !== HASH && !isSubkeys) {
          this.#writeLeaf(parent, found, tape, value, mode);
          continue;
        }
        object = this.#openObject(parent, found, tape, key, mode);
        if (object === NONE) continue;
        found = NONE;
      }

      if (at !== end) {
        stack.push(at);
        stack.push(end);
        stack.push(parent);
        stack.push(mode);
      }
      at = tape.first(value);
      end = tape.next(value);
      parent = object;
      mode = kind !== HASH ? mode & ~PAIRS : isPair ? mode | DATA : mode | PAIRS;
      if (store.isMarked(object)) mode |= COVERED;
    }
  }

  // Below, `node` is the child of `parent` that the key names, or `NONE` if it is new.

  /** Returns the object to write into, or `NONE` if the old value wins. */
  #openObject(parent: number, node: number, tape: Tape, key: number, mode: number): number {
    if (node === NONE) return this.#editor.add(parent, tape, key, isCovered(mode));
    if (this.#store.type(node) === OBJECT && this.#settings.merge !== "replace") return node;
    return this.#editor.overwriteWithObject(node, isCovered(mode)) ? node : NONE;
  }

  #writeLeaf(parent: number, node: number, tape: Tape, value: number, mode: number): void {
    const kind = tape.kind(value);
    const type = typeOf(kind);
    const isOnTape = kind !== SYMBOL && kind <= LITERAL;
    const words = isOnTape ? tape.words : this.#leafText.of(tape, value);
    const text = isOnTape ? tape.text(value) : 0;
    if (node === NONE) node = this.#editor.add(parent, tape, tape.before(value), isCovered(mode));
    else if (this.#store.holds(node, type, words, text)) return;
    else if (!this.#editor.overwriteWithLeaf(node, isCovered(mode))) return;
    this.#store.setLeaf(node, type, words, text);
  }

  #writeBareKey(parent: number, node: number, tape: Tape, key: number, mode: number): void {
    const { flags, merge } = this.#settings;
    if (flags) this.#writeFlag(parent, node, tape, key, mode);
    else if (node === NONE || merge !== "deep") this.#openObject(parent, node, tape, key, mode);
  }

  #writeFlag(parent: number, node: number, tape: Tape, key: number, mode: number): void {
    if (node === NONE) node = this.#editor.add(parent, tape, key, isCovered(mode));
    else if (this.#store.holds(node, JSON_TEXT, TRUE, 0)) return;
    else if (!this.#editor.overwriteWithLeaf(node, isCovered(mode))) return;
    this.#store.setLeaf(node, JSON_TEXT, TRUE, 0);
  }
}

function isCovered(mode: number): boolean {
  return (mode & COVERED) !== 0;
}

function typeOf(kind: number): number {
  return kind < LITERAL ? STRING : JSON_TEXT;
}
