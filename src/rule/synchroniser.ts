import { IntStack } from "../bytes/int_stack.ts";
import { sameLeaf } from "../tree/compare.ts";
import { ItemNumbers } from "../tree/item_numbers.ts";
import { isArrayNode, openArray } from "../tree/open_array.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { alignItems, Step } from "./align_items.ts";
import type { ChangeRecorder } from "./change_recorder.ts";

const { NONE } = Node;
const { OBJECT, ARRAY } = Type;

/** A task is four numbers: one of these, and up to three nodes. */
const Task = {
  /** Make an old value the same as a new one. */
  MATCH: 0,
  /** The same within an array, where all items have their numbers already. */
  MATCH_NUMBERED: 1,
  /** Move a new node under an old parent, behind a sibling there. */
  ADD: 2,
  REMOVE: 3,
} as const;

/** `--merge sync`: makes a part of the tree the same as a snapshot, with few and small changes. */
export class Synchroniser {
  readonly #store: Store;
  readonly #recorder: ChangeRecorder;
  readonly #numbers: ItemNumbers;
  readonly #tasks = new IntStack();
  /** The tasks for one container's children, first to last. */
  readonly #planned = new IntStack();
  readonly #oldItems = new IntStack();
  readonly #newItems = new IntStack();
  readonly #steps = new IntStack();

  constructor(store: Store, recorder: ChangeRecorder) {
    this.#store = store;
    this.#recorder = recorder;
    this.#numbers = new ItemNumbers(store);
  }

  /** Takes from `snapshot`, which is outside the tree, what `node` needs. */
  synchronise(node: number, snapshot: number): void {
    const store = this.#store;
    const tasks = this.#tasks;
    this.#match(node, snapshot, Task.MATCH);
    while (tasks.length > 0) {
      const task = tasks.pop();
      const node = tasks.pop();
      const other = tasks.pop();
      const previous = tasks.pop();
      if (task === Task.REMOVE) {
        this.#recorder.remove(node);
      } else if (task === Task.ADD) {
        store.unlink(node);
        store.link(node, other, previous);
        this.#recorder.added(node);
      } else {
        this.#match(node, other, task);
      }
    }
  }

  #match(old: number, next: number, task: number): void {
    const store = this.#store;
    const planned = this.#planned;
    if (store.type(old) === OBJECT && store.type(next) === OBJECT) {
      this.#planKeys(old, next, task);
    } else if (
      !isArrayNode(store, old) || !isArrayNode(store, next) || !this.#planItems(old, next, task)
    ) {
      planned.length = 0;
      this.#recorder.replace(old, next);
    }
    while (planned.length > 0) this.#tasks.push(planned.pop());
  }

  #planKeys(old: number, next: number, task: number): void {
    const store = this.#store;
    let last = store.lastChild(old);
    let kept = 0;
    let twin: number = NONE;
    for (let child = store.firstChild(next); child !== NONE; child = store.nextSibling(child)) {
      twin = store.find(old, store.words, store.key(child), twin);
      if (twin === NONE) {
        this.#plan(Task.ADD, child, old, last);
        last = child;
      } else {
        kept++;
        if (!sameLeaf(store, twin, child)) this.#plan(task, twin, child, NONE);
      }
    }
    let gone = store.childCount(old) - kept;
    twin = NONE;
    for (let child = store.firstChild(old); gone > 0; child = store.nextSibling(child)) {
      const found = store.find(next, store.words, store.key(child), twin);
      if (found !== NONE) twin = found;
      else this.#plan(Task.REMOVE, child, NONE, NONE);
      if (found === NONE) gone--;
    }
  }

  /** Returns false if the array has mostly changed, and is better replaced. */
  #planItems(old: number, next: number, task: number): boolean {
    const store = this.#store;
    const steps = this.#steps;
    openArray(store, old);
    openArray(store, next);
    const oldCount = store.childCount(old);
    const newCount = store.childCount(next);
    if (Math.min(oldCount, newCount) === 0 && oldCount + newCount > 1) return false;
    steps.length = 0;
    const hasChoice = oldCount > 1 || newCount > 1;
    if (hasChoice) this.#align(old, next, task === Task.MATCH_NUMBERED);
    else if (oldCount + newCount > 0) {
      steps.push(oldCount === newCount ? Step.PAIR : oldCount ? Step.REMOVE : Step.ADD);
    }
    const itemTask = hasChoice ? Task.MATCH_NUMBERED : task;
    let oldItem = store.firstChild(old);
    let newItem = store.firstChild(next);
    let previous: number = NONE;
    let edits = 0;
    // Items are settled from left to right, so an operation's index is a count of settled ones.
    for (let i = 0, index = 0; i < steps.length; i++) {
      const step = steps.get(i);
      const item = step === Step.ADD ? newItem : oldItem;
      store.noteIndex(item, index);
      if (step === Step.ADD) this.#plan(Task.ADD, newItem, old, previous);
      else if (step === Step.REMOVE) this.#plan(Task.REMOVE, oldItem, NONE, NONE);
      else if (!hasChoice || this.#numbers.of(oldItem) !== this.#numbers.of(newItem)) {
        if (!sameLeaf(store, oldItem, newItem)) this.#plan(itemTask, oldItem, newItem, NONE);
        if (hasChoice && !this.#isAlike(oldItem, newItem)) edits++;
      }
      if (step !== Step.PAIR) edits++;
      if (step !== Step.ADD) oldItem = store.nextSibling(oldItem);
      if (step === Step.REMOVE) continue;
      newItem = store.nextSibling(newItem);
      previous = item;
      index++;
    }
    return edits <= 1 || edits * 2 <= Math.max(oldCount, newCount);
  }

  #align(old: number, next: number, isNumbered: boolean): void {
    if (!isNumbered) this.#numbers.assign(old, next);
    alignItems(
      this.#listNumbers(old, this.#oldItems),
      this.#listNumbers(next, this.#newItems),
      this.#steps,
    );
  }

  #listNumbers(array: number, numbers: IntStack): IntStack {
    const store = this.#store;
    numbers.length = 0;
    for (let item = store.firstChild(array); item !== NONE; item = store.nextSibling(item)) {
      numbers.push(this.#numbers.of(item));
    }
    return numbers;
  }

  /** Whether at least half of a new item's children are there already, or can be reached into. */
  #isAlike(old: number, next: number): boolean {
    const store = this.#store;
    if (store.isLeaf(old) || store.type(old) !== store.type(next)) return false;
    let alike = 0;
    let twin: number = NONE;
    for (let child = store.firstChild(next); child !== NONE; child = store.nextSibling(child)) {
      if (store.type(old) !== ARRAY) twin = store.find(old, store.words, store.key(child), twin);
      else if ((twin = twin === NONE ? store.firstChild(old) : store.nextSibling(twin)) === NONE) {
        break;
      }
      if (twin === NONE || store.type(twin) !== store.type(child)) continue;
      if (!store.isLeaf(child) || sameLeaf(store, twin, child)) alike++;
    }
    return alike * 2 >= store.childCount(next);
  }

  #plan(task: number, node: number, other: number, previous: number): void {
    const planned = this.#planned;
    planned.push(task);
    planned.push(node);
    planned.push(other);
    planned.push(previous);
  }
}
