import { IntStack } from "../bytes/int_stack.ts";
import { pack } from "../bytes/packed_text.ts";
import type { Settings } from "../options.ts";
import { DROPPED, Kind, ROOT_TOKEN, type Tape } from "../syntax/tape.ts";
import type { Changes } from "./changes.ts";
import { collapseChanges, PATH_ALLOWANCE } from "./collapse_changes.ts";
import { Editor } from "./editor.ts";
import { LeafText } from "./leaf_text.ts";
import { Node, type Store, Type } from "./store.ts";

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

const NO_VALUE = DROPPED;
const TRUE = pack("true");

/** The recursive rule, run on an explicit stack. */
export class Folder {
  readonly #store: Store;
  readonly #editor: Editor;
  readonly #settings: Settings;
  readonly #leafText: LeafText;
  /** Four numbers for each container to come back to: its next token, its end, node and mode. */
  readonly #stack = new IntStack();

  constructor(store: Store, settings: Settings) {
    this.#store = store;
    this.#editor = new Editor(store, settings.merge);
    this.#settings = settings;
    this.#leafText = new LeafText(settings.symbols === "prefixed");
  }

  /** Folds one instruction in. What it returns holds until the tree is next changed. */
  fold(tape: Tape): Changes {
    const store = this.#store;
    const { changes } = this.#editor;
    store.checkIntact();
    try {
      changes.clear();
      this.#walk(tape, ROOT_TOKEN, ROOT, this.#settings.expand ? 0 : DATA);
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

  #walk(tape: Tape, container: number, object: number, outerMode: number): void {
    let parent = object | 0;
    let mode = outerMode | 0;
    const store = this.#store;
    const editor = this.#editor;
    const stack = this.#stack;
    const mergesObjects = this.#settings.merge !== "replace";
    let at = tape.first(container);
    let end = tape.next(container);
    let previous: number = NONE;
    for (;;) {
      if (at === end) {
        if (stack.length === 0) return;
        mode = stack.pop();
        parent = stack.pop();
        end = stack.pop();
        at = stack.pop();
        previous = NONE;
      }
      // An item is both at once: a bare key, or a container whose contents belong to `parent`.
      const isPair = (mode & PAIRS) !== 0;
      const value = isPair ? tape.next(at) : at;
      const key = isPair ? tape.before(value) : at;
      at = isPair ? tape.nextKey(at) : tape.next(at);
      if (value === NO_VALUE) continue;
      const kind = tape.kind(value);
      let node = parent;
      let innerMode = kind === HASH ? mode | PAIRS : mode & ~PAIRS;

      if (isPair || kind < HASH) {
        const isCovered = (mode & COVERED) !== 0;
        node = previous = store.find(parent, tape, key, previous);
        if (!isPair) {
          this.#declare(parent, node, tape, key, isCovered);
          continue;
        }
        if (kind === HASH) {
          innerMode |= DATA;
        } else if (kind !== SUBKEYS || mode & DATA || tape.kind(key) !== SYMBOL) {
          // Most values are on the tape just as they are stored, and most are no change.
          const isOnTape = kind !== SYMBOL && kind <= LITERAL;
          const words = isOnTape ? tape.words : this.#leafText.of(tape, value);
          const text = isOnTape ? tape.text(value) : 0;
          const type = typeOf(kind);
          if (node === NONE) node = editor.add(parent, tape, key, isCovered);
          else if (store.holds(node, type, words, text)) continue;
          else if (!editor.overwriteWithLeaf(node, isCovered)) continue;
          store.setLeaf(node, type, words, text);
          continue;
        }
        if (node === NONE) node = editor.add(parent, tape, key, isCovered);
        else if (mergesObjects && store.type(node) === OBJECT) { /* merge */ }
        else if (!editor.overwriteWithObject(node, isCovered)) continue;
        if (store.isMarked(node)) innerMode |= COVERED;
      }

      if (at !== end) {
        stack.push(at);
        stack.push(end);
        stack.push(parent);
        stack.push(mode);
      }
      at = tape.first(value);
      end = tape.next(value);
      if (node !== parent) previous = NONE;
      parent = node;
      mode = innerMode;
    }
  }

  /** Writes a bare key, whose node is `NONE` if it is new. */
  #declare(parent: number, node: number, tape: Tape, key: number, isCovered: boolean): void {
    const store = this.#store;
    const editor = this.#editor;
    const { flags, merge } = this.#settings;
    if (node === NONE) node = editor.add(parent, tape, key, isCovered);
    else if (!flags) return void (merge !== "deep" && editor.overwriteWithObject(node, isCovered));
    else if (store.holds(node, JSON_TEXT, TRUE, 0) || !editor.overwriteWithLeaf(node, isCovered)) {
      return;
    }
    if (flags) store.setLeaf(node, JSON_TEXT, TRUE, 0);
  }
}

function typeOf(kind: number): number {
  return kind < LITERAL ? STRING : JSON_TEXT;
}
