import { expandsSubkeys, type Settings } from "../options.ts";
import { Entries, Entry } from "../tape/entries.ts";
import { Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { Node, type Store } from "../tree/store.ts";
import { ChangeRecorder } from "./change_recorder.ts";
import type { Changes } from "./changes.ts";
import { Editor } from "./editor.ts";
import { MERGE_MODES } from "./merge_modes.ts";
import { SnapshotEditor } from "./snapshot_editor.ts";

const { BARE_KEY, SUBKEYS, DATA_HASH, DATA, END_OF_VALUE, END } = Entry;

/** The recursive rule: folds instructions into a tree. */
export class Rule {
  readonly #store: Store;
  readonly #settings: Settings;
  readonly #recorder: ChangeRecorder;
  readonly #editor: Editor;
  readonly #entries = new Entries();

  constructor(store: Store, settings: Settings, keepsOldValues: boolean) {
    this.#store = store;
    this.#settings = settings;
    const { takesSnapshots } = MERGE_MODES[settings.merge];
    this.#recorder = new ChangeRecorder(store, keepsOldValues, takesSnapshots);
    this.#editor = takesSnapshots
      ? new SnapshotEditor(store, settings, this.#recorder)
      : new Editor(store, settings, this.#recorder);
  }

  /**
   * The rule itself. Where Ruby would call `populate` again and return, the entries and the editor
   * both step into the value and back out, so depth costs no stack.
   */
  #populate(tape: Tape, container: number, expands: boolean): void {
    const entries = this.#entries;
    const editor = this.#editor;
    entries.start(tape, container, expands);
    for (let entry; (entry = entries.next()) !== END;) {
      if (entry === END_OF_VALUE) {
        editor.leave();
        continue;
      }
      editor.select(entries.key);
      switch (entry) {
        case BARE_KEY: // :a
          if (this.#settings.flags) editor.writeTrue();
          else editor.declare();
          break;
        case SUBKEYS: // :a => [:b, :c => :d]
        case DATA_HASH: // :a => {:b => [:c]}, in which `entries` finds no more subkeys
          if (editor.enterObject(entries.value)) entries.enter();
          break;
        case DATA: // :a => 42
          editor.write(entries.value);
      }
    }
  }

  /** Folds one instruction in. What it returns holds until the tree is next changed. */
  fold(tape: Tape): Changes {
    const store = this.#store;
    const editor = this.#editor;
    store.checkIntact();
    try {
      this.#recorder.begin();
      if (this.#enterRecord(tape)) {
        editor.beginInstruction();
        this.#populate(tape, ROOT_TOKEN, expandsSubkeys(this.#settings));
        editor.endInstruction();
      }
      return this.#recorder.finish(tape.longestPath);
    } catch (error) {
      throw store.damage = error;
    }
  }

  /** Gives `node`, an empty object, the token `value` as data. No change is recorded. */
  fill(node: number, tape: Tape, value: number): void {
    this.#recorder.cover = node;
    this.#editor.start(tape, node);
    if (tape.kind(value) === Kind.HASH) this.#populate(tape, value, false);
    else this.#editor.fillLeaf(node, value);
  }

  /** Moves to the root, or under `--key` to what stands in for it. Fails if an old value wins there. */
  #enterRecord(tape: Tape): boolean {
    const editor = this.#editor;
    editor.start(tape, Node.ROOT);
    for (let key = tape.next(ROOT_TOKEN); key < tape.end; key = tape.next(key)) {
      editor.select(key);
      if (!editor.enterRecord()) return false;
    }
    return true;
  }
}
