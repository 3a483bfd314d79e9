import { IntStack } from "../bytes/int_stack.ts";
import { isSubkeyList } from "../tape/entries.ts";
import { DROPPED, Kind, type Tape } from "../tape/tape.ts";
import { Node, type Store } from "../tree/store.ts";
import type { ChangeRecorder } from "./change_recorder.ts";
import { Editor } from "./editor.ts";
import type { LeafText } from "./leaf_text.ts";
import type { MatchByKey } from "./match_by_key.ts";
import { MERGE_MODES } from "./merge_modes.ts";
import type { Synchroniser } from "./synchroniser.ts";
import type { TapeComparer } from "./tape_comparer.ts";

const { NONE } = Node;

/**
 * `--merge sync`. One hash of data names each key once, so it is written straight into the tree,
 * and what it has not named is removed on the way out of each object. Any other instruction is
 * first folded into an empty object, to find the state that it stands for.
 */
export class SnapshotEditor extends Editor {
  readonly #synchroniser: Synchroniser;
  readonly #comparer: TapeComparer;
  readonly #leafText: LeafText;
  readonly #byKey: MatchByKey | undefined;
  /** The nodes that have been named in the open objects, and where each object's start. */
  readonly #named = new IntStack();
  readonly #starts = new IntStack();
  /** Where the state has to go, while it is being folded outside the tree. */
  #target: number = NONE;
  #targetCover: number = NONE;

  constructor(
    store: Store,
    recorder: ChangeRecorder,
    leafText: LeafText,
    synchroniser: Synchroniser,
    comparer: TapeComparer,
    byKey: MatchByKey | undefined,
  ) {
    super(store, recorder, leafText, MERGE_MODES.sync);
    this.#synchroniser = synchroniser;
    this.#comparer = comparer;
    this.#leafText = leafText;
    this.#byKey = byKey;
  }

  override start(tape: Tape, object: number): void {
    super.start(tape, object);
    this.#comparer.start(tape);
    this.#named.length = 0;
  }

  override beginInstruction(container: number, expands: boolean): void {
    const { recorder } = this;
    if (isOneHashOfData(this.tape, container, expands)) return;
    this.#target = this.object;
    this.#targetCover = recorder.cover;
    this.start(this.tape, recorder.cover = recorder.createHolder());
  }

  override endInstruction(): void {
    if (this.#target === NONE) return this.#removeUnnamed(0);
    this.#named.length = 0;
    this.recorder.cover = this.#targetCover;
    this.#synchroniser.synchronise(this.#target, this.object);
    this.#target = NONE;
  }

  override enterObject(value: number): boolean {
    if (this.#isUnchanged(value)) {
      this.#named.push(this.node);
      return false;
    }
    super.enterObject(value);
    this.#named.push(this.object);
    this.#starts.push(this.#named.length);
    return true;
  }

  override leave(): void {
    const start = this.#starts.pop();
    if (this.#target === NONE) this.#removeUnnamed(start);
    super.leave();
  }

  override write(value: number): void {
    const isArray = this.tape.kind(value) > Kind.HASH;
    if (isArray && this.#byKey?.isSurveying) {
      this.#byKey.survey(this.#leafText.of(this.tape, value), this.#leafText.length);
    }
    if (!isArray || this.#target !== NONE || !this.isArray()) super.write(value);
    else if (!this.#comparer.holds(this.node, value)) {
      this.#synchroniser.synchroniseArray(this.node, value);
    }
    this.#named.push(this.node);
  }

  /** A survey has to see the arrays even in an object that is as it was. */
  #isUnchanged(hash: number): boolean {
    return this.#target === NONE && this.node !== NONE && !this.#byKey?.isSurveying &&
      this.#comparer.holds(this.node, hash);
  }

  #removeUnnamed(start: number): void {
    const { store, object } = this;
    const named = this.#named;
    if (store.childCount(object) > named.length - start) {
      // Changed nodes are marked already, and stay so. The others are marked just for this pass.
      let end = start;
      for (let i = start; i < named.length; i++) {
        if (!store.isMarked(named.get(i))) named.set(end++, named.get(i));
      }
      for (let i = start; i < end; i++) store.mark(named.get(i));
      for (let child = store.firstChild(object), next; child !== NONE; child = next) {
        next = store.nextSibling(child);
        if (!store.isMarked(child)) this.recorder.remove(child);
      }
      for (let i = start; i < end; i++) store.unmark(named.get(i));
    }
    named.length = start;
  }
}

function isOneHashOfData(tape: Tape, container: number, expands: boolean): boolean {
  const hash = tape.kind(container) === Kind.HASH ? container : tape.first(container);
  const end = tape.next(container);
  if (hash === end || tape.kind(hash) !== Kind.HASH || tape.next(hash) !== end) return false;
  for (let key = tape.first(hash); expands && key < end; key = tape.nextKey(key)) {
    if (tape.next(key) !== DROPPED && isSubkeyList(tape, tape.next(key))) return false;
  }
  return true;
}
