import { pack } from "../bytes/packed_text.ts";
import type { Settings } from "../options.ts";
import { Kind, Tape } from "../tape/tape.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { ChangeRecorder } from "./change_recorder.ts";
import type { Changes } from "./changes.ts";
import { LeafText } from "./leaf_text.ts";
import { MERGE_MODES, type MergeMode } from "./merge_modes.ts";

const { SYMBOL, LITERAL } = Kind;
const { NONE } = Node;
const { OBJECT, STRING, JSON_TEXT } = Type;
const [TRUE, FALSE, NULL] = [pack("true"), pack("false"), pack("null")];

/** A cursor in the tree that writes one key at a time, as the merge mode allows. */
export class Editor {
  readonly #store: Store;
  readonly #mode: MergeMode;
  readonly #recorder: ChangeRecorder;
  readonly #leafText: LeafText;
  /** The object that is being written to. */
  #object: number = NONE;
  /** The selected key, and the child of that object which it names, or `NONE` if it is new. */
  #tape = new Tape();
  #key = 0;
  #node: number = NONE;

  constructor(store: Store, { merge, symbols }: Settings) {
    this.#store = store;
    this.#mode = MERGE_MODES[merge];
    this.#recorder = new ChangeRecorder(store);
    this.#leafText = new LeafText(symbols === "prefixed");
  }

  begin(object: number): void {
    this.#recorder.begin();
    this.#moveInto(object);
  }

  beginUnrecorded(object: number): void {
    this.#recorder.cover(object);
    this.#moveInto(object);
  }

  finish(tape: Tape): Changes {
    return this.#recorder.finish(tape.textBytes);
  }

  select(tape: Tape, key: number): void {
    this.#tape = tape;
    this.#key = key;
    this.#node = this.#store.find(
      this.#object,
      tape.words,
      tape.text(key),
      tape.hash(key),
      this.#node,
    );
  }

  declare(): void {
    if (this.#node === NONE || this.#mode.writesBareKeys) this.#makeObject();
  }

  /** Makes the key an object and moves into it. Returns false if an old value wins instead. */
  enterObject(): boolean {
    if (!this.#makeObject()) return false;
    this.#recorder.enter(this.#node);
    this.#moveInto(this.#node);
    return true;
  }

  leave(): void {
    this.#recorder.leave(this.#node = this.#object);
    this.#object = this.#store.parent(this.#node);
  }

  writeTrue(): void {
    this.#writeLeaf(JSON_TEXT, TRUE, 0);
  }

  /** Gives the key a scalar or an array from the tape. */
  write(value: number): void {
    const tape = this.#tape;
    const kind = tape.kind(value);
    const isOnTape = kind !== SYMBOL && kind <= LITERAL;
    const words = isOnTape ? tape.words : this.#leafText.of(tape, value);
    this.#writeLeaf(typeOf(kind), words, isOnTape ? tape.text(value) : 0);
  }

  fillLeaf(node: number, tape: Tape, value: number): void {
    this.#store.setLeaf(node, typeOf(tape.kind(value)), this.#leafText.of(tape, value), 0);
  }

  #writeLeaf(type: number, words: Int32Array, text: number): void {
    if (this.#node === NONE) this.#add();
    else if (this.#store.holds(this.#node, type, words, text) || this.#oldValueWins()) return;
    else this.#recorder.beforeLeaf(this.#node);
    this.#store.setLeaf(this.#node, type, words, text);
  }

  #makeObject(): boolean {
    const { mergesObjects } = this.#mode;
    if (this.#node === NONE) this.#add();
    else if (mergesObjects && this.#store.type(this.#node) === OBJECT) return true;
    else if (this.#oldValueWins()) return false;
    else this.#recorder.clear(this.#node, !mergesObjects);
    return true;
  }

  #add(): void {
    const tape = this.#tape;
    this.#node = this.#store.append(
      this.#object,
      tape.words,
      tape.text(this.#key),
      tape.hash(this.#key),
    );
    this.#recorder.added(this.#node);
  }

  #oldValueWins(): boolean {
    const store = this.#store;
    return this.#mode.keepsOldValues && !store.holds(this.#node, JSON_TEXT, NULL, 0) &&
      !store.holds(this.#node, JSON_TEXT, FALSE, 0);
  }

  #moveInto(object: number): void {
    this.#object = object;
    this.#node = NONE;
  }
}

function typeOf(kind: number): number {
  return kind < LITERAL ? STRING : JSON_TEXT;
}
