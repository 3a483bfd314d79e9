// Also compiled into the kernel: kernel/README.md says what it may contain.

import { sameLeaf } from "../../tree/compare.ts";
import { isArrayNode } from "../../tree/open_array.ts";
import { Node, type Store, Type } from "../../tree/store.ts";
import { type ItemMatcher, Matches } from "../arrays/item_matcher.ts";
import type { MatchByKey } from "../arrays/match_by_key.ts";
import { Tasks } from "../arrays/tasks.ts";
import type { ChangeRecorder } from "../change_recorder.ts";
import type { SnapshotBuilder } from "./snapshot_builder.ts";

const { NONE } = Node;
const { OBJECT } = Type;

const Task = {
  /** Make an old value the same as a new one. */
  MATCH: 0,
  /** Move a new node into an old parent, after a given sibling. */
  ADD: 1,
  REMOVE: 2,
} as const;

/** `--merge sync`: makes a part of the tree the same as a snapshot, with few and small changes. */
export class Synchroniser {
  readonly #store: Store;
  readonly #recorder: ChangeRecorder;
  readonly #builder: SnapshotBuilder;
  /** The matchers are tried in this order. If neither applies, the old array is replaced. */
  readonly #byKey: MatchByKey | undefined;
  readonly #unkeyed: ItemMatcher;
  readonly #matches = new Matches();
  readonly #tasks = new Tasks();

  constructor(
    store: Store,
    recorder: ChangeRecorder,
    builder: SnapshotBuilder,
    byKey: MatchByKey | undefined,
    unkeyed: ItemMatcher,
  ) {
    this.#store = store;
    this.#recorder = recorder;
    this.#builder = builder;
    this.#byKey = byKey;
    this.#unkeyed = unkeyed;
  }

  /** Makes an array of the tree the same as the one at `token`. */
  synchroniseArray(array: number, token: number): void {
    const snapshot = this.#recorder.createHolder();
    this.#builder.build(snapshot, token, array);
    this.synchronise(array, snapshot);
    this.#builder.finish();
  }

  /** Makes `node` equal to `snapshot`, which is outside the tree, by moving nodes over from it. */
  synchronise(node: number, snapshot: number): void {
    const store = this.#store;
    const tasks = this.#tasks;
    this.#match(node, snapshot);
    while (tasks.advance()) {
      const node = tasks.node;
      if (tasks.kind === Task.REMOVE) {
        this.#recorder.remove(node);
      } else if (tasks.kind === Task.ADD) {
        this.#builder.expandAliases(node);
        store.unlink(node);
        store.link(node, tasks.other, tasks.previous);
        this.#recorder.added(node);
      } else {
        this.#match(node, tasks.other);
      }
    }
  }

  #match(old: number, next: number): void {
    const store = this.#store;
    this.#builder.prepareToMatch(next, old);
    if (store.type(old) === OBJECT && store.type(next) === OBJECT) return this.#planKeys(old, next);
    if (this.#matchItems(old, next)) return this.#planItems(old);
    this.#builder.expandAliases(next);
    this.#recorder.replace(old, next);
  }

  #planKeys(old: number, next: number): void {
    const store = this.#store;
    let last = store.lastChild(old);
    let kept = 0;
    let other: number = NONE;
    for (let child = store.firstChild(next); child !== NONE; child = store.nextSibling(child)) {
      other = store.find(old, store.words, store.key(child), other);
      if (other === NONE) {
        this.#tasks.plan(Task.ADD, child, old, last);
        last = child;
      } else {
        kept++;
        if (!sameLeaf(store, other, child)) this.#tasks.plan(Task.MATCH, other, child, NONE);
      }
    }
    let gone = store.childCount(old) - kept;
    other = NONE;
    for (let child = store.firstChild(old); gone > 0; child = store.nextSibling(child)) {
      const found = store.find(next, store.words, store.key(child), other);
      if (found !== NONE) other = found;
      else this.#tasks.plan(Task.REMOVE, child, NONE, NONE);
      if (found === NONE) gone--;
    }
  }

  #matchItems(old: number, next: number): boolean {
    if (!isArrayNode(this.#store, old) || !isArrayNode(this.#store, next)) return false;
    const matches = this.#matches;
    matches.clear();
    if (this.#byKey !== undefined && this.#byKey.match(old, next, matches)) return true;
    return this.#unkeyed.match(old, next, matches);
  }

  /** Items are handled from left to right, so an index counts the items kept or added so far. */
  #planItems(array: number): void {
    const store = this.#store;
    const tasks = this.#tasks;
    const matches = this.#matches;
    let previous: number = NONE;
    for (let i = 0, index = 0; i < matches.length; i++) {
      const old = matches.old(i);
      const next = matches.next(i);
      const item = old === NONE ? next : old;
      store.noteIndex(item, index);
      if (next === NONE) {
        tasks.plan(Task.REMOVE, old, NONE, NONE);
        continue;
      }
      if (old === NONE) tasks.plan(Task.ADD, next, array, previous);
      else if (!this.#builder.isAliasOf(next, old) && !sameLeaf(store, old, next)) {
        tasks.plan(Task.MATCH, old, next, NONE);
      }
      previous = item;
      index++;
    }
  }
}
