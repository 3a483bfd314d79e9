// Also compiled into the kernel: kernel/README.md says what it may contain.

import { isNull, sameLeaf, sameValue } from "../../tree/compare.ts";
import { isArrayNode } from "../../tree/open_array.ts";
import { Node, type Store, Type } from "../../tree/store.ts";
import type { ArrayExtender } from "./array_extender.ts";
import type { ChangeRecorder } from "../change_recorder.ts";
import { dropNulls } from "./drop_nulls.ts";
import { Matches } from "./item_matcher.ts";
import type { MatchByKey } from "./match_by_key.ts";
import { Tasks } from "./tasks.ts";

const { NONE } = Node;
const { OBJECT, JSON_TEXT } = Type;

const Task = {
  /** Merge a new value into an old one. */
  MEET: 0,
  /** Move a new node to the end of an old parent. */
  ADD: 1,
  REMOVE: 2,
  /** All is done below this container. */
  LEAVE: 3,
} as const;

/**
 * Arrays under `deep` and `patch`, where they are more than leaves. Items with one key meet as
 * objects do. Other arrays add up if there is an extender, and are otherwise replaced.
 */
export class ArrayMerger {
  readonly #store: Store;
  readonly #recorder: ChangeRecorder;
  readonly #nullRemoves: boolean;
  readonly #byKey: MatchByKey | undefined;
  readonly #extender: ArrayExtender | undefined;
  readonly #tasks = new Tasks();
  readonly #matches = new Matches();

  constructor(
    store: Store,
    recorder: ChangeRecorder,
    nullRemoves: boolean,
    byKey: MatchByKey | undefined,
    extender: ArrayExtender | undefined,
  ) {
    this.#store = store;
    this.#recorder = recorder;
    this.#nullRemoves = nullRemoves;
    this.#byKey = byKey;
    this.#extender = extender;
  }

  /** Whether `[]` has nothing to add to this array, rather than taking its place. */
  addsUp(array: number): boolean {
    return this.#extender !== undefined || this.#byKey!.isKeyed(array);
  }

  /** Merges the array with this text into `array`. */
  merge(array: number, words: Int32Array, length: number): void {
    const store = this.#store;
    const tasks = this.#tasks;
    const incoming = store.createHolder();
    store.setLeaf(incoming, JSON_TEXT, words, 0, length);
    this.#meetArrays(array, incoming);
    while (tasks.advance()) {
      if (tasks.kind === Task.MEET) this.#meet(tasks.node, tasks.other);
      else if (tasks.kind === Task.ADD) this.#add(tasks.node, tasks.other);
      else if (tasks.kind === Task.REMOVE) this.#recorder.remove(tasks.node);
      else this.#recorder.leave(tasks.node);
    }
    store.release(incoming);
  }

  #meet(old: number, next: number): void {
    const store = this.#store;
    if (store.type(old) === OBJECT && store.type(next) === OBJECT) this.#planKeys(old, next);
    else if (isArrayNode(store, old) && isArrayNode(store, next)) this.#meetArrays(old, next);
    else if (!sameLeaf(store, old, next)) {
      this.admit(next);
      this.#overwrite(old, next);
    }
  }

  #meetArrays(old: number, next: number): void {
    this.#matches.clear();
    if (this.#byKey && this.#byKey.match(old, next, this.#matches)) this.#planItems(old);
    else if (this.#extender) this.#extender.extend(old, next);
    else if (!sameValue(this.#store, old, next, "same JSON")) this.#overwrite(old, next);
  }

  #planKeys(old: number, next: number): void {
    const store = this.#store;
    const tasks = this.#tasks;
    this.#recorder.enter(old);
    let twin: number = NONE;
    for (let child = store.firstChild(next); child !== NONE; child = store.nextSibling(child)) {
      twin = store.find(old, store.words, store.key(child), twin);
      if (!this.#nullRemoves || !isNull(store, child)) this.#planChild(old, twin, child);
      else if (twin !== NONE) tasks.plan(Task.REMOVE, twin, NONE, NONE);
    }
    tasks.plan(Task.LEAVE, old, NONE, NONE);
  }

  #planItems(old: number): void {
    const matches = this.#matches;
    this.#recorder.enter(old);
    for (let i = 0; i < matches.length; i++) this.#planChild(old, matches.old(i), matches.next(i));
    this.#tasks.plan(Task.LEAVE, old, NONE, NONE);
  }

  #planChild(parent: number, twin: number, child: number): void {
    if (twin === NONE) this.#tasks.plan(Task.ADD, child, parent, NONE);
    else this.#tasks.plan(Task.MEET, twin, child, NONE);
  }

  #add(node: number, parent: number): void {
    this.admit(node);
    this.#store.moveToEnd(node, parent);
    this.#recorder.added(node);
  }

  /** The instruction may have changed something below `old` already, which `clear` allows for. */
  #overwrite(old: number, next: number): void {
    this.#recorder.clear(old, false);
    this.#store.swapValues(old, next);
  }

  /** Makes a value ready to be stored where there was none like it. */
  admit(value: number): void {
    if (this.#nullRemoves && this.#byKey) dropNulls(this.#store, value, this.#byKey);
  }
}
