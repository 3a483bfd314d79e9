// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../bytes/int_stack.ts";
import { sameValue } from "../tree/compare.ts";
import { printValue } from "../tree/print_json.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { markSubtree } from "../tree/subtrees.ts";
import { UndoLog } from "../tree/undo_log.ts";
import { Changes, Op } from "./changes.ts";
import { collapseChanges, PATH_ALLOWANCE } from "./collapse_changes.ts";

const { NONE } = Node;
const { ADD, REPLACE, REMOVE } = Op;

/**
 * Records what one instruction changes. A changed node stays marked until `finish`. Edits below it
 * are part of the same change, and are not recorded separately.
 */
export class ChangeRecorder {
  readonly #store: Store;
  readonly #keepsOldValues: boolean;
  readonly #removesKeysLast: boolean;
  readonly #freePathBytes: number;
  readonly #changes = new Changes();
  /** Keeps overwritten nodes allocated, so that a changed node is not reused for another key. */
  readonly #log: UndoLog;
  /**
   * Two numbers for each value that has left the tree: the node that now holds it, and the node
   * that it came from if the two are to be compared, or else `NONE`.
   */
  readonly #overwritten = new IntStack();
  #hasRemoved = false;
  /**
   * The changed node or the holder that contains the current edits, or `NONE`. While this is set,
   * edits are not recorded.
   */
  changeRoot: number = NONE;

  constructor(
    store: Store,
    keepsOldValues: boolean,
    removesKeysLast: boolean,
    freePathBytes: number,
  ) {
    this.#freePathBytes = freePathBytes;
    this.#removesKeysLast = removesKeysLast;
    this.#store = store;
    this.#keepsOldValues = keepsOldValues;
    this.#log = new UndoLog(store);
  }

  begin(): void {
    this.#store.collectGarbage();
    this.#changes.clear();
    this.#hasRemoved = false;
    this.changeRoot = NONE;
  }

  /** Creates an empty object outside the tree, which `finish` frees. */
  createHolder(): number {
    return this.#log.createHolder();
  }

  enter(container: number): void {
    if (this.changeRoot === NONE && this.#store.isMarked(container)) this.changeRoot = container;
  }

  leave(container: number): void {
    if (this.changeRoot === container) this.changeRoot = NONE;
  }

  added(node: number): void {
    if (this.changeRoot !== NONE) return;
    this.#record(node, ADD);
    if (this.#keepsOldValues) this.#log.linked(node);
  }

  /**
   * Makes `node` an empty object. With `mayEndUpSame`, `finish` compares its old and new values.
   */
  clear(node: number, mayEndUpSame: boolean): void {
    this.#overwritten.push(this.#log.clear(node));
    this.#overwritten.push(this.#recordReplaced(node) && mayEndUpSame ? node : NONE);
  }

  /**
   * Prepares `node` for `Store.setLeaf`. The caller cannot compare an opened array with the new
   * text, so it is compared afterwards, but only if `arraysAreLeaves`. Otherwise the array may
   * already contain changes of this instruction.
   */
  beforeLeaf(node: number, arraysAreLeaves: boolean): void {
    const store = this.#store;
    if (store.isLeaf(node) && !this.#keepsOldValues) this.#recordReplaced(node);
    else this.clear(node, arraysAreLeaves && store.type(node) === Type.ARRAY);
  }

  /** Gives `node`, below which nothing has changed, the value of `other`. */
  replace(node: number, other: number): void {
    this.#log.swapValues(node, other);
    this.#recordReplaced(node);
  }

  remove(node: number): void {
    this.#log.unlink(node);
    this.#overwritten.push(node);
    this.#overwritten.push(NONE);
    this.#recordReplaced(node);
    this.#hasRemoved = true;
  }

  /** Frees the overwritten values, and returns the changes. No path exceeds `longestPath`. */
  finish(longestPath: number): Changes {
    const store = this.#store;
    const changes = this.#changes;
    if (this.#overwritten.length > 0) this.#dropUndone();
    for (let i = 0; i < changes.length; i++) store.unmark(changes.node(i));
    if (this.#hasRemoved) this.#recordRemovals();
    if (changes.length * longestPath > PATH_ALLOWANCE) {
      collapseChanges(store, changes, this.#freePathBytes);
    }
    if (this.#hasRemoved && this.#removesKeysLast) this.#postponeKeyRemovals();
    if (this.#keepsOldValues) this.#printOldValues();
    this.#log.discard();
    return changes;
  }

  /** Drops the changes that restored the old value, or that lie below a later change. */
  #dropUndone(): void {
    const store = this.#store;
    const changes = this.#changes;
    const overwritten = this.#overwritten;
    while (overwritten.length > 0) {
      const node = overwritten.pop();
      const old = overwritten.pop();
      const isSame = node !== NONE && store.isLinked(node) &&
        sameValue(store, old, node, "same JSON");
      if (isSame) store.unmark(node);
      if (changes.length > 1) markSubtree(store, old, true);
    }
    for (let i = 0; i < changes.length; i++) {
      const node = changes.node(i);
      if (!store.isMarked(node) || store.isMarked(store.parent(node))) changes.drop(i);
    }
    changes.closeGaps();
  }

  #recordRemovals(): void {
    const changes = this.#changes;
    for (let i = 0; i < changes.length; i++) {
      if (this.#store.isLinked(changes.node(i))) continue;
      if (changes.op(i) === ADD) changes.drop(i);
      else changes.set(i, changes.node(i), REMOVE);
    }
    changes.closeGaps();
  }

  #postponeKeyRemovals(): void {
    const changes = this.#changes;
    const count = changes.length;
    for (let i = 0; i < count; i++) {
      if (changes.op(i) !== REMOVE || this.#store.isItem(changes.node(i))) continue;
      changes.push(changes.node(i), REMOVE);
      changes.drop(i);
    }
    changes.closeGaps();
  }

  /**
   * Prints the old values by undoing the edits for a moment. Nodes keep their offsets throughout.
   */
  #printOldValues(): void {
    const changes = this.#changes;
    const { oldValues, oldValueEnds } = changes;
    oldValues.length = oldValueEnds.length = 0;
    this.#log.undo();
    for (let i = 0; i < changes.length; i++) {
      if (changes.op(i) !== ADD) printValue(oldValues, this.#store, changes.node(i));
      oldValueEnds.push(oldValues.length);
    }
    this.#log.redo();
  }

  /** Returns whether this is a new change. */
  #recordReplaced(node: number): boolean {
    const isNew = this.changeRoot === NONE && !this.#store.isMarked(node);
    if (isNew) this.#record(node, REPLACE);
    return isNew;
  }

  #record(node: number, op: number): void {
    this.#store.mark(node);
    this.#changes.push(node, op);
  }
}
