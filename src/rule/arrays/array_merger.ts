// Also compiled into the kernel: kernel/README.md says what it may contain.

import { isNull, sameLeaf, sameValue } from "../../tree/compare.ts";
import { isArrayNode } from "../../tree/open_array.ts";
import { Node, type Store, Type } from "../../tree/store.ts";
import type { ChangeRecorder } from "../change_recorder.ts";
import type { ArrayExtender } from "./array_extender.ts";
import { dropNulls } from "./drop_nulls.ts";
import { Matches } from "./item_matcher.ts";
import type { MatchByKey } from "./match_by_key.ts";
import type { PathModes } from "./path_modes.ts";
import { Tasks } from "./tasks.ts";

const { NONE } = Node;
const { OBJECT, JSON_TEXT } = Type;

const Task = {
  /** Merge a new value into an old one. */
  MERGE: 0,
  /** Append a new node to an old parent. */
  ADD: 1,
  REMOVE: 2,
  /** Tell the recorder that this container is finished. */
  LEAVE: 3,
} as const;

/**
 * Merges arrays in the `deep` and `patch` modes. Items with the same key are merged like objects.
 * Other arrays are extended if there is an extender, and are otherwise replaced. A mode for an array's
 * path outranks both.
 */
export class ArrayMerger {
  readonly #store: Store;
  readonly #recorder: ChangeRecorder;
  readonly #nullRemoves: boolean;
  readonly #byKey: MatchByKey | undefined;
  readonly #extender: ArrayExtender | undefined;
  readonly #pathModes: PathModes | undefined;
  /** The array of the tree that `merge` is working on. */
  #target: number = NONE;
  readonly #tasks = new Tasks();
  readonly #matches = new Matches();

  constructor(
    store: Store,
    recorder: ChangeRecorder,
    nullRemoves: boolean,
    byKey: MatchByKey | undefined,
    extender: ArrayExtender | undefined,
    pathModes: PathModes | undefined,
  ) {
    this.#store = store;
    this.#recorder = recorder;
    this.#nullRemoves = nullRemoves;
    this.#byKey = byKey;
    this.#extender = extender;
    this.#pathModes = pathModes;
  }

  /** Whether a new array is merged into this one, so that `[]` leaves it unchanged. */
  addsUp(array: number): boolean {
    const mode = this.#pathModes?.find(array, this.#target);
    if (mode) return mode.extender !== undefined;
    return this.#extender !== undefined || this.#isKeyed(array);
  }

  /** Merges a new array, given as packed JSON text, into `array`. */
  merge(array: number, words: Int32Array, length: number): void {
    const store = this.#store;
    const tasks = this.#tasks;
    const incoming = store.createHolder();
    store.setLeaf(incoming, JSON_TEXT, words, 0, length);
    this.#target = array;
    this.#mergeArrays(array, incoming);
    while (tasks.advance()) {
      if (tasks.kind === Task.MERGE) this.#mergeValues(tasks.node, tasks.other);
      else if (tasks.kind === Task.ADD) this.#add(tasks.node, tasks.other);
      else if (tasks.kind === Task.REMOVE) this.#recorder.remove(tasks.node);
      else this.#recorder.leave(tasks.node);
    }
    store.release(incoming);
    this.#pathModes?.endMerge(array);
  }

  #mergeValues(old: number, next: number): void {
    const store = this.#store;
    if (store.type(old) === OBJECT && store.type(next) === OBJECT) this.#planKeys(old, next);
    else if (isArrayNode(store, old) && isArrayNode(store, next)) this.#mergeArrays(old, next);
    else if (!sameLeaf(store, old, next)) {
      this.admit(next);
      this.#overwrite(old, next);
    }
  }

  #mergeArrays(old: number, next: number): void {
    this.#matches.clear();
    const mode = this.#pathModes?.find(next, this.#target);
    const extender = mode ? mode.extender : this.#extender;
    if (!mode && this.#byKey?.match(old, next, this.#matches)) this.#planItems(old);
    else if (extender) extender.extend(old, next);
    else if (!sameValue(this.#store, old, next, "same JSON")) this.#overwrite(old, next);
  }

  #planKeys(old: number, next: number): void {
    const store = this.#store;
    const tasks = this.#tasks;
    this.#recorder.enter(old);
    let existing: number = NONE;
    for (let child = store.firstChild(next); child !== NONE; child = store.nextSibling(child)) {
      existing = store.find(old, store.words, store.key(child), existing);
      if (!this.#nullRemoves || !isNull(store, child)) this.#planChild(old, existing, child);
      else if (existing !== NONE) tasks.plan(Task.REMOVE, existing, NONE, NONE);
    }
    tasks.plan(Task.LEAVE, old, NONE, NONE);
  }

  #planItems(old: number): void {
    const matches = this.#matches;
    this.#recorder.enter(old);
    for (let i = 0; i < matches.length; i++) this.#planChild(old, matches.old(i), matches.next(i));
    this.#tasks.plan(Task.LEAVE, old, NONE, NONE);
  }

  #planChild(parent: number, existing: number, child: number): void {
    if (existing === NONE) this.#tasks.plan(Task.ADD, child, parent, NONE);
    else this.#tasks.plan(Task.MERGE, existing, child, NONE);
  }

  #add(node: number, parent: number): void {
    this.admit(node);
    this.#store.moveToEnd(node, parent);
    this.#recorder.added(node);
  }

  /** Uses `clear`, because the instruction may already have changed something below `old`. */
  #overwrite(old: number, next: number): void {
    this.#recorder.clear(old, false);
    this.#store.swapValues(old, next);
  }

  /** Prepares a value that has no old one to merge with: in `patch` mode, its nulls are dropped. */
  admit(value: number): void {
    if (this.#nullRemoves && this.#byKey) dropNulls(this.#store, value, (it) => this.#isKeyed(it));
  }

  #isKeyed(array: number): boolean {
    if (!this.#byKey || this.#pathModes?.find(array, this.#target)) return false;
    return this.#byKey.isKeyed(array);
  }
}
