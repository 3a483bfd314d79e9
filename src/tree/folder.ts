import { IntStack } from "../bytes/int_stack.ts";
import { pack } from "../bytes/packed_text.ts";
import type { Settings } from "../options.ts";
import { DROPPED, Kind, ROOT_TOKEN, type Tape } from "../syntax/tape.ts";
import type { Changes } from "./changes.ts";
import { collapseChanges, PATH_ALLOWANCE } from "./collapse_changes.ts";
import { Editor, type Leaf } from "./editor.ts";
import { LeafText } from "./leaf_text.ts";
import { Node, type Store, Type } from "./store.ts";

const { SYMBOL, LITERAL, HASH, SUBKEYS } = Kind;
const { NONE, ROOT } = Node;

// How the tokens of the current container are to be read.
/** As pairs, rather than as items. */
const PAIRS = 1;
/** With nothing expanded. */
const DATA = 2;
/** As part of a change that is already recorded further up. */
const COVERED = 4;

const TRUE: Leaf = { type: Type.JSON_TEXT, words: pack("true"), text: 0 };

/** The recursive rule, run on an explicit stack. */
export class Folder {
  readonly #store: Store;
  readonly #editor: Editor;
  readonly #flags: boolean;
  readonly #expand: boolean;
  readonly #prefixSymbols: boolean;
  readonly #leafText: LeafText;
  readonly #leaf: Leaf = { ...TRUE };
  readonly #stack = new IntStack();

  constructor(store: Store, settings: Settings) {
    this.#store = store;
    this.#editor = new Editor(store, settings.merge);
    this.#flags = settings.flags;
    this.#expand = settings.expand;
    this.#prefixSymbols = settings.symbols === "prefixed";
    this.#leafText = new LeafText(this.#prefixSymbols);
  }

  /** Folds one instruction in. What it returns holds until the tree is next changed. */
  fold(tape: Tape): Changes {
    const store = this.#store;
    const { changes } = this.#editor;
    store.checkIntact();
    try {
      changes.clear();
      this.#walk(tape, ROOT_TOKEN, ROOT, 0);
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
    if (tape.kind(value) === HASH) return this.#walk(tape, value, node, PAIRS | DATA | COVERED);
    const { type, words, text } = this.#leafOf(tape, value);
    this.#store.setLeaf(node, type, words, text);
  }

  #walk(tape: Tape, container: number, node: number, mode: number): void {
    const editor = this.#editor;
    const stack = this.#stack;
    let at = tape.first(container);
    let end = tape.next(container);
    for (;;) {
      if (at === end) {
        if (stack.length === 0) return;
        mode = stack.pop();
        node = stack.pop();
        end = stack.pop();
        at = stack.pop();
      }
      const isCovered = (mode & COVERED) !== 0;
      let inner = at;
      let innerNode = node;
      let innerMode = mode;
      if (mode & PAIRS) {
        inner = tape.next(at);
        at = tape.nextKey(at);
        if (inner === DROPPED) continue;
        const key = tape.before(inner);
        const kind = tape.kind(inner);
        if (kind === HASH) {
          innerMode = mode | DATA;
        } else if (
          kind === SUBKEYS && !(mode & DATA) && this.#expand && tape.kind(key) === SYMBOL
        ) {
          innerMode = mode & ~PAIRS;
        } else {
          editor.assign(node, tape, key, isCovered, this.#leafOf(tape, inner));
          continue;
        }
        innerNode = editor.openObject(node, tape, key, isCovered);
        if (innerNode === NONE) continue;
        if (this.#store.isMarked(innerNode)) innerMode |= COVERED;
      } else {
        at = tape.next(inner);
        if (tape.kind(inner) < HASH) {
          if (this.#flags) editor.assign(node, tape, inner, isCovered, TRUE);
          else editor.declare(node, tape, inner, isCovered);
          continue;
        }
        if (tape.kind(inner) === HASH) innerMode |= PAIRS;
      }
      // Only containers with tokens left are worth coming back to.
      if (at !== end) {
        stack.push(at);
        stack.push(end);
        stack.push(node);
        stack.push(mode);
      }
      at = tape.first(inner);
      end = tape.next(inner);
      node = innerNode;
      mode = innerMode;
    }
  }

  #leafOf(tape: Tape, value: number): Leaf {
    const leaf = this.#leaf;
    const kind = tape.kind(value);
    leaf.type = kind < LITERAL ? Type.STRING : Type.JSON_TEXT;
    if (kind > LITERAL || (kind === SYMBOL && this.#prefixSymbols)) {
      leaf.words = kind === SYMBOL
        ? this.#leafText.ofPrefixedSymbol(tape, value)
        : this.#leafText.ofArray(tape, value);
      leaf.text = 0;
    } else {
      leaf.words = tape.words;
      leaf.text = tape.text(value);
    }
    return leaf;
  }
}
