// Also compiled into the kernel: kernel/README.md says what it may contain.

import { isSubkeyList } from "../../tape/entries.ts";
import { DROPPED, Kind, type Tape } from "../../tape/tape.ts";
import type { CachedHashes } from "../../tree/indexes/cached_hashes.ts";
import { ValueIds } from "../../tree/indexes/value_ids.ts";
import type { NodeAliases } from "../../tree/node_aliases.ts";
import { Node, type Store } from "../../tree/store.ts";
import type { ItemMatcher } from "../arrays/item_matcher.ts";
import type { MatchByKey } from "../arrays/match_by_key.ts";
import type { ChangeRecorder } from "../change_recorder.ts";
import type { LeafText } from "../leaf_text.ts";
import type { MergeMode } from "../merge_modes.ts";
import { ItemGuesser } from "./item_guesser.ts";
import { MatchByValue } from "./match_by_value.ts";
import { MatchUnordered } from "./match_unordered.ts";
import { PruningEditor } from "./pruning_editor.ts";
import { SnapshotBuilder } from "./snapshot_builder.ts";
import { Synchroniser } from "./synchroniser.ts";
import { TapeComparer } from "./tape_comparer.ts";

const { NONE } = Node;

/**
 * The editor for `--merge sync`. An instruction that is one hash of data is written straight into
 * the tree, skipping the unchanged parts. Any other instruction is first folded into an empty
 * object outside the tree, and the tree is then synchronised with that.
 */
export class SnapshotEditor extends PruningEditor {
  readonly #synchroniser: Synchroniser;
  readonly #comparer: TapeComparer;
  /** The node to synchronise, while the instruction is being folded outside the tree. */
  #target: number = NONE;
  #targetChangeRoot: number = NONE;

  constructor(
    store: Store,
    recorder: ChangeRecorder,
    leafText: LeafText,
    mode: MergeMode,
    hashes: CachedHashes,
    aliases: NodeAliases,
    isUnordered: boolean,
    byKey: MatchByKey | undefined,
  ) {
    super(store, recorder, leafText, mode, undefined);
    const numbers = new ValueIds(store, hashes, aliases);
    let unkeyed: ItemMatcher;
    if (isUnordered) unkeyed = new MatchUnordered(store, numbers);
    else unkeyed = new MatchByValue(store, numbers, aliases);
    const comparer = this.#comparer = new TapeComparer(store, leafText, byKey);
    const guesser = new ItemGuesser(store, hashes, byKey);
    const builder = new SnapshotBuilder(store, comparer, leafText, aliases, hashes, guesser);
    this.#synchroniser = new Synchroniser(store, recorder, builder, byKey, unkeyed);
  }

  override start(tape: Tape, object: number): void {
    super.start(tape, object);
    this.#comparer.start(tape);
  }

  override beginInstruction(container: number, expands: boolean): void {
    const { recorder } = this;
    if (isOneHashOfData(this.tape, container, expands)) return;
    this.prunes = false;
    this.#target = this.object;
    this.#targetChangeRoot = recorder.changeRoot;
    this.start(this.tape, recorder.changeRoot = recorder.createHolder());
  }

  override endInstruction(): void {
    super.endInstruction();
    if (this.#target === NONE) return;
    this.prunes = true;
    this.recorder.changeRoot = this.#targetChangeRoot;
    this.#synchroniser.synchronise(this.#target, this.object);
    this.#target = NONE;
  }

  override enterObject(value: number): boolean {
    if (!this.#isUnchanged(value)) return super.enterObject(value);
    this.keepKey();
    return false;
  }

  override write(value: number): void {
    const isArray = this.tape.kind(value) > Kind.HASH;
    if (!isArray || this.#target !== NONE || !this.isArray()) return super.write(value);
    if (!this.#comparer.holds(this.node, value)) {
      this.#synchroniser.synchroniseArray(this.node, value);
    }
    this.keepKey();
  }

  #isUnchanged(hash: number): boolean {
    return this.#target === NONE && this.node !== NONE &&
      this.#comparer.holds(this.node, hash);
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
