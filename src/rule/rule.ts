import { expandsSubkeys, type Settings } from "../options.ts";
import { Entries, Entry } from "../tape/entries.ts";
import { Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { Node, type Store } from "../tree/store.ts";
import type { Changes } from "./changes.ts";
import { Editor } from "./editor.ts";

const { BARE_KEY, SUBKEYS, DATA_HASH, DATA, END_OF_VALUE, END } = Entry;

/** The recursive rule: folds instructions into a tree. */
export class Rule {
  readonly #store: Store;
  readonly #settings: Settings;
  readonly #editor: Editor;
  readonly #entries = new Entries();

  constructor(store: Store, settings: Settings) {
    this.#store = store;
    this.#settings = settings;
    this.#editor = new Editor(store, settings);
  }

  /**
   * The rule itself. Where Ruby would call `populate` again and return, the entries and the editor
   * both step into the value and back out, so depth costs no stack.
   */
  #populate(entries: Entries): void {
    const editor = this.#editor;
    const { tape } = entries;
    for (let entry; (entry = entries.next()) !== END;) {
      if (entry === END_OF_VALUE) {
        editor.leave();
        continue;
      }
      editor.select(tape, entries.key);
      switch (entry) {
        case BARE_KEY: // :a
          if (this.#settings.flags) editor.writeTrue();
          else editor.declare();
          break;
        case SUBKEYS: // :a => [:b, :c => :d]
        case DATA_HASH: // :a => {:b => [:c]}, in which `entries` finds no more subkeys
          if (editor.enterObject()) entries.enter();
          break;
        case DATA: // :a => 42
          editor.write(entries.value);
      }
    }
  }

  /** Folds one instruction in. What it returns holds until the tree is next changed. */
  fold(tape: Tape): Changes {
    const store = this.#store;
    store.checkIntact();
    try {
      this.#editor.begin(Node.ROOT);
      this.#entries.start(tape, ROOT_TOKEN, expandsSubkeys(this.#settings));
      this.#populate(this.#entries);
      return this.#editor.finish(tape);
    } catch (error) {
      throw store.damage = error;
    }
  }

  /** Gives `node`, an empty object, the token `value` as data. No change is recorded. */
  fill(node: number, tape: Tape, value: number): void {
    if (tape.kind(value) !== Kind.HASH) return this.#editor.fillLeaf(node, tape, value);
    this.#editor.beginUnrecorded(node);
    this.#entries.start(tape, value, false);
    this.#populate(this.#entries);
  }
}
