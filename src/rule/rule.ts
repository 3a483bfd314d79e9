// Also compiled into the kernel: kernel/README.md says what it may contain.

import { Entries, Entry } from "../tape/entries.ts";
import { Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { Node, type Store } from "../tree/store.ts";
import type { ChangeRecorder } from "./change_recorder.ts";
import type { Changes } from "./changes.ts";
import type { Editor } from "./editor.ts";

const { BARE_KEY, SUBKEYS, DATA_HASH, DATA, END_OF_VALUE, END } = Entry;

/** The recursive rule: folds instructions into a tree. */
export class Rule {
  readonly #store: Store;
  readonly #recorder: ChangeRecorder;
  readonly #editor: Editor;
  readonly #entries = new Entries();
  readonly #expandsSubkeys: boolean;
  readonly #keysAreFlags: boolean;

  constructor(editor: Editor, expandsSubkeys: boolean, keysAreFlags: boolean) {
    this.#store = editor.store;
    this.#recorder = editor.recorder;
    this.#editor = editor;
    this.#expandsSubkeys = expandsSubkeys;
    this.#keysAreFlags = keysAreFlags;
  }

  /**
   * The rule itself. Where Ruby would call `populate` again and return, the entries and the editor
   * both step into the value and back out, so depth costs no stack.
   */
  #populate(tape: Tape, container: number, expands: boolean): void {
    const entries = this.#entries;
    const editor = this.#editor;
    entries.start(tape, container, expands);
    for (let entry: number; (entry = entries.next()) !== END;) {
      if (entry === END_OF_VALUE) {
        editor.leave();
        continue;
      }
      editor.select(entries.key);
      switch (entry) {
        case BARE_KEY: // :a
          if (this.#keysAreFlags) editor.writeTrue();
          else editor.declareKey();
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

  /** Folds one instruction into the tree. The result is valid until the tree next changes. */
  fold(tape: Tape): Changes {
    const store = this.#store;
    const editor = this.#editor;
    store.checkIntact();
    try {
      this.#recorder.begin();
      editor.start(tape, Node.ROOT);
      if (tape.next(ROOT_TOKEN) === tape.end) this.#foldArguments(tape, ROOT_TOKEN, true);
      for (let at = tape.next(ROOT_TOKEN); at < tape.end; at = tape.next(at)) {
        if (tape.kind(at) >= Kind.RECORD) this.#foldRecord(tape, at);
      }
      return this.#recorder.finish(tape.longestPath);
    } catch (error) {
      throw store.damage = error;
    }
  }

  /** Fills `node`, an empty object, with the token `value` as data. No change is recorded. */
  fill(node: number, tape: Tape, value: number): void {
    this.#recorder.changeRoot = node;
    this.#editor.start(tape, node);
    if (tape.kind(value) === Kind.HASH) this.#populate(tape, value, false);
    else this.#editor.fillLeaf(node, value);
  }

  #foldArguments(tape: Tape, container: number, mayExpand: boolean): void {
    const expands = mayExpand && this.#expandsSubkeys;
    this.#editor.beginInstruction(container, expands);
    this.#populate(tape, container, expands);
    this.#editor.endInstruction();
  }

  /** Follows a record's keys from the root and folds the record there, unless an old value wins. */
  #foldRecord(tape: Tape, record: number): void {
    const editor = this.#editor;
    const kind = tape.kind(record);
    const end = tape.next(record);
    this.#recorder.changeRoot = Node.NONE;
    editor.start(tape, Node.ROOT);
    for (let key = tape.first(record); key < end; key = tape.next(key)) {
      editor.select(key);
      const isLast = tape.next(key) === end;
      if (isLast && kind === Kind.REMOVAL) return editor.removeKey();
      if (isLast && kind === Kind.LEAF_RECORD) return editor.write(tape.outer(record));
      if (!editor.enterRecord(kind !== Kind.REMOVAL)) return;
    }
    this.#foldArguments(tape, tape.outer(record), kind === Kind.RECORD);
  }
}
