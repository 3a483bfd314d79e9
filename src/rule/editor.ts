// Also compiled into the kernel: kernel/README.md says what it may contain.

import { pack } from "../bytes/packed_text.ts";
import { Kind, Tape } from "../tape/tape.ts";
import { isNull } from "../tree/compare.ts";
import { isArrayNode } from "../tree/open_array.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import type { ArrayMerger } from "./arrays/array_merger.ts";
import type { ChangeRecorder } from "./change_recorder.ts";
import { type LeafText, leafType } from "./leaf_text.ts";
import type { MergeMode } from "./merge_modes.ts";

const { SYMBOL, LITERAL, HASH } = Kind;
const { NONE } = Node;
const { OBJECT, JSON_TEXT } = Type;
const TRUE = pack("true");
const FALSE = pack("false");

/** A cursor in the tree that writes one key at a time, as the merge mode allows. */
export class Editor {
  readonly store: Store;
  readonly recorder: ChangeRecorder;
  readonly #mode: MergeMode;
  readonly #leafText: LeafText;
  readonly #arrayMerger: ArrayMerger | undefined;
  protected tape: Tape = new Tape();
  /** The object that is being written to. */
  protected object: number = NONE;
  /** The selected key's token, and the child of `object` with that key, or `NONE` if it is new. */
  #key = 0;
  protected node: number = NONE;
  /**
   * An object that was empty when a hash began to fill it. All keys in or below it are new, so they
   * need not be looked up.
   */
  #fresh: number = NONE;

  constructor(
    store: Store,
    recorder: ChangeRecorder,
    leafText: LeafText,
    mode: MergeMode,
    arrayMerger?: ArrayMerger,
  ) {
    this.store = store;
    this.recorder = recorder;
    this.#leafText = leafText;
    this.#mode = mode;
    this.#arrayMerger = arrayMerger;
  }

  start(tape: Tape, object: number): void {
    this.tape = tape;
    this.object = object;
    this.node = NONE;
  }

  /** This and `endInstruction` are called before and after each instruction or record. */
  beginInstruction(_container: number, _expands: boolean): void {}

  endInstruction(): void {}

  select(key: number): void {
    const { tape } = this;
    this.#key = key;
    this.node = this.#fresh !== NONE
      ? NONE
      : this.store.find(this.object, tape.words, tape.text(key), this.node);
  }

  /** Handles a bare key, which becomes `{}` if it is new. */
  declareKey(): void {
    if (this.node === NONE || this.#mode.writesBareKeys) {
      this.#makeObject(this.#mode.mergesObjects);
    }
  }

  /** Makes the key an object for `value`, and moves into it. Returns false if an old value wins. */
  enterObject(value: number): boolean {
    const { node } = this;
    if (node === NONE || this.store.type(node) !== OBJECT || !this.#mode.mergesObjects) {
      return this.#enterNewObject(value);
    }
    this.#moveIn();
    return true;
  }

  #enterNewObject(value: number): boolean {
    const { tape } = this;
    const isHash = tape.kind(value) === HASH;
    // Where arrays are merged, `[]` is an empty array rather than an empty list of subkeys.
    const addsNothing = this.#arrayMerger !== undefined && !isHash &&
      tape.first(value) === tape.next(value) && this.isArray() &&
      this.#arrayMerger.addsUp(this.node);
    if (addsNothing || !this.#makeObject(this.#mode.mergesObjects)) return false;
    if (isHash && this.#fresh === NONE) this.#fresh = this.node;
    this.#moveIn();
    return true;
  }

  /**
   * Like `enterObject`, for the key of a record. That object acts as the root for the record's
   * contents, so no merge mode replaces it.
   */
  enterRecord(creates: boolean): boolean {
    const isObject = creates
      ? this.#makeObject(true)
      : this.node !== NONE && this.store.type(this.node) === OBJECT;
    if (isObject) this.#moveIn();
    return isObject;
  }

  leave(): void {
    if (this.#fresh === this.object) this.#fresh = NONE;
    this.recorder.leave(this.node = this.object);
    this.object = this.store.parent(this.node);
  }

  removeKey(): void {
    if (this.node !== NONE) this.recorder.remove(this.node);
    this.node = NONE;
  }

  writeTrue(): void {
    this.#writeLeaf(JSON_TEXT, TRUE, 0, "true".length);
  }

  /** Gives the key a scalar or an array from the tape. */
  write(value: number): void {
    const { tape } = this;
    const kind = tape.kind(value);
    if (kind === SYMBOL || kind > LITERAL || this.#mode.nullRemoves) this.#writeSlowly(value);
    else this.#writeLeaf(leafType(kind), tape.words, tape.text(value), tape.length(value));
  }

  /** The slow path of `write`: a symbol, an array, or any value in a mode where `null` removes. */
  #writeSlowly(value: number): void {
    const { tape } = this;
    const kind = tape.kind(value);
    if (this.#mode.nullRemoves && tape.isNull(value)) return this.removeKey();
    const words = this.#leafText.of(tape, value);
    const { length } = this.#leafText;
    const merger = this.#arrayMerger;
    if (kind <= HASH || !merger) return this.#writeLeaf(leafType(kind), words, 0, length);
    if (this.isArray()) return merger.merge(this.node, words, length);
    this.#changeLeaf(JSON_TEXT, words, 0, length);
    merger.admit(this.node);
  }

  /** Makes `node` a leaf with a value from the tape, without recording a change. */
  fillLeaf(node: number, value: number): void {
    const words = this.#leafText.of(this.tape, value);
    this.store.setLeaf(node, leafType(this.tape.kind(value)), words, 0, this.#leafText.length);
  }

  #writeLeaf(type: number, words: Int32Array, text: number, length: number): void {
    const isSame = this.node !== NONE && this.store.holds(this.node, type, words, text, length);
    if (!isSame) this.#changeLeaf(type, words, text, length);
  }

  #changeLeaf(type: number, words: Int32Array, text: number, length: number): void {
    if (this.node === NONE) this.#add();
    else if (this.#oldValueWins()) return;
    else this.recorder.beforeLeaf(this.node, this.#arrayMerger === undefined);
    this.store.setLeaf(this.node, type, words, text, length);
  }

  #moveIn(): void {
    this.recorder.enter(this.object = this.node);
    this.node = NONE;
  }

  protected isArray(): boolean {
    return this.node !== NONE && isArrayNode(this.store, this.node);
  }

  #makeObject(mergesObjects: boolean): boolean {
    if (this.node === NONE) this.#add();
    else if (mergesObjects && this.store.type(this.node) === OBJECT) return true;
    else if (this.#oldValueWins()) return false;
    else this.recorder.clear(this.node, !mergesObjects);
    return true;
  }

  #add(): void {
    const { tape } = this;
    this.node = this.store.append(
      this.object,
      tape.words,
      tape.text(this.#key),
      tape.length(this.#key),
    );
    this.recorder.added(this.node);
  }

  #oldValueWins(): boolean {
    const { store } = this;
    return this.#mode.keepsOldValues &&
      !isNull(store, this.node) &&
      !store.holds(this.node, JSON_TEXT, FALSE, 0, "false".length);
  }
}
