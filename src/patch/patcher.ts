import { IntStack } from "../bytes/int_stack.ts";
import { DEFAULTS } from "../options/settings.ts";
import { quoted } from "../printable.ts";
import { Fault } from "../rejection.ts";
import { Changes, Op } from "../rule/changes.ts";
import { leafType } from "../rule/leaf_text.ts";
import type { Rule } from "../rule/rule.ts";
import { ruleFor } from "../rule/rule_for.ts";
import { isArray, member } from "../tape/members.ts";
import { DROPPED, Kind, Tape } from "../tape/tape.ts";
import { sameValue } from "../tree/compare.ts";
import { isArrayNode } from "../tree/open_array.ts";
import { printValue } from "../tree/print_json.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { copyValue, jsonLengthOf } from "../tree/subtrees.ts";
import { UndoLog } from "../tree/undo_log.ts";
import { FROM, OP, operationName, patchFault, PATH, VALUE } from "./operations.ts";
import { PointerWalker } from "./pointer.ts";

const { NONE, ROOT } = Node;

/** `copy` operations may add this many bytes of JSON, plus the size of the rest of the tree. */
const COPY_ALLOWANCE = 16 * 2 ** 20;

/** Loads a whole tree into a store, or applies RFC 6902 operations to it. */
export class Patcher {
  readonly #store: Store;
  readonly #rule: Rule;
  readonly #log: UndoLog;
  readonly #walk: PointerWalker;
  /**
   * How many bytes of the tree may have come from `copy` operations. This is limited, because a
   * short patch can double the tree again and again.
   */
  #copied = 0;
  #copyLimit = 0;
  /** The tape with the operations. The methods below take a pointer as one of its tokens. */
  #tape = new Tape();
  #hasWalked = false;
  /**
   * Postponed replacements, as pairs of a scalar in the tree and the token that replaces it. If a
   * patch ends with them, nothing can fail any more, so they are written without the undo log.
   */
  readonly #postponed = new IntStack();
  /** Present only during `applyAndRecord`. */
  #changes: Changes | undefined;

  constructor(store: Store) {
    this.#store = store;
    this.#rule = ruleFor(store, DEFAULTS, false);
    this.#log = new UndoLog(store);
    this.#walk = new PointerWalker(store);
  }

  /** Fills a tree that is still empty. */
  loadTree(tape: Tape, tree: number): void {
    if (tape.kind(tree) !== Kind.HASH) throw patchFault("a tree must be a JSON object");
    this.#rule.fill(ROOT, tape, tree);
  }

  /** Stops counting the copies of earlier patches against the limit. */
  forgetCopies(): void {
    this.#copied = 0;
  }

  applyPatch(tape: Tape, patch: number): void {
    if (!isArray(tape, patch)) throw patchFault("a patch must be an array of operations");
    this.applyOperations(tape, tape.first(patch), tape.next(patch));
  }

  /**
   * Applies the operations from `start` to `end`. If one fails, none is applied, and a `Fault` is
   * thrown.
   */
  applyOperations(tape: Tape, start: number, end: number): void {
    const store = this.#store;
    store.checkIntact();
    this.#tape = tape;
    this.#hasWalked = false;
    this.#postponed.length = 0;
    this.#copied = Math.min(this.#copied, store.jsonSize);
    this.#copyLimit = COPY_ALLOWANCE + store.jsonSize - this.#copied;
    try {
      store.collectGarbage();
      for (let at = start; at < end; at = tape.next(at)) this.#apply(tape, at);
      this.#writePostponed(false);
    } catch (error) {
      if (!(error instanceof Fault)) throw store.damage = error;
      this.#log.undo();
      this.#log.discard();
      throw error;
    }
    this.#log.discard();
  }

  /**
   * Applies one `add`, `replace` or `remove`, and returns its change, if any, with the old value.
   * Printers read paths and new values from the tree, so it is valid until the tree next changes.
   */
  applyAndRecord(tape: Tape, operation: number): Changes {
    const changes = this.#changes = new Changes();
    try {
      this.applyOperations(tape, operation, tape.next(operation));
      return changes;
    } finally {
      this.#changes = undefined;
    }
  }

  /** Must be called while `node` still has its old value. */
  #record(node: number, op: number): void {
    const changes = this.#changes;
    if (!changes) return;
    changes.push(node, op);
    if (op !== Op.ADD) printValue(changes.oldValues, this.#store, node);
    changes.oldValueEnds.push(changes.oldValues.length);
  }

  #apply(tape: Tape, operation: number): void {
    const name = operationName(tape, operation);
    if (!name) throw unknownOperation(tape, operation);
    const path = pointerUnder(tape, operation, PATH, "path");
    const value = member(tape, operation, VALUE);
    if (name === "replace" && tape.kind(value) <= Kind.LITERAL && this.#postpone(path, value)) {
      return;
    }
    this.#writePostponed(true);
    if (name === "remove") return this.#remove(this.#existing(path));
    if (name === "move") return this.#move(pointerUnder(tape, operation, FROM, "from"), path);
    if (name === "copy") return this.#copy(pointerUnder(tape, operation, FROM, "from"), path);
    if (value === DROPPED) throw patchFault('the operation has no "value"');
    const holder = this.#log.createHolder();
    this.#rule.fill(holder, tape, value);
    if (name === "test") this.#test(path, holder);
    else if (name === "add") this.#add(path, holder);
    else this.#replace(this.#existing(path), holder);
  }

  #postpone(path: number, value: number): boolean {
    if (this.#changes) return false;
    const node = this.#existing(path);
    if (!this.#store.isLeaf(node) || isArrayNode(this.#store, node)) return false;
    this.#postponed.push(node);
    this.#postponed.push(value);
    return true;
  }

  #writePostponed(mayBeUndone: boolean): void {
    const tape = this.#tape;
    const postponed = this.#postponed;
    for (let i = 0; i < postponed.length; i += 2) {
      const node = postponed.get(i);
      const value = postponed.get(i + 1);
      const type = leafType(tape.kind(value));
      if (mayBeUndone) this.#log.clear(node);
      this.#store.setLeaf(node, type, tape.words, tape.text(value), tape.length(value));
    }
    postponed.length = 0;
  }

  #test(path: number, expected: number): void {
    if (sameValue(this.#store, this.#existing(path), expected, "RFC 6902")) return;
    throw this.#walk.fault("does not hold the value that the test expects");
  }

  #remove(node: number): void {
    if (node === ROOT) throw this.#walk.fault("is the whole tree, which cannot be removed");
    this.#record(node, Op.REMOVE);
    this.#log.unlink(node);
  }

  #move(from: number, path: number): void {
    const node = this.#existing(from);
    const [source, target] = [this.#tape.spelling(from), this.#tape.spelling(path)];
    if (source === target) return;
    if (target.startsWith(`${source}/`)) {
      throw this.#walk.fault("cannot be moved into itself");
    }
    const holder = this.#log.clear(node);
    this.#remove(node);
    this.#add(path, holder);
  }

  #copy(from: number, path: number): void {
    const node = this.#existing(from);
    const room = this.#copyLimit - this.#copied;
    const length = jsonLengthOf(this.#store, node, room);
    if (length > room) {
      throw this.#walk.fault(
        "cannot be copied: copies may add 16 MiB, and as much as the tree holds besides",
      );
    }
    this.#copied += length;
    const holder = this.#log.createHolder();
    copyValue(this.#store, node, holder);
    this.#add(path, holder);
  }

  #replace(node: number, holder: number): void {
    if (node === ROOT && this.#store.type(holder) !== Type.OBJECT) {
      throw this.#walk.fault("is the whole tree, which must stay an object");
    }
    if (this.#changes && sameValue(this.#store, node, holder, "same JSON")) return;
    this.#record(node, Op.REPLACE);
    this.#log.swapValues(node, holder);
  }

  #find(path: number): number {
    const tape = this.#tape;
    if (this.#hasWalked) return this.#walk.findNext(tape.text(path), tape.length(path));
    this.#hasWalked = true;
    return this.#walk.find(tape.words, tape.text(path), tape.length(path));
  }

  #existing(path: number): number {
    const node = this.#find(path);
    if (node === NONE) throw this.#walk.fault("does not exist");
    return node;
  }

  /** Writes a new item, or a key whether it is new or not. */
  #add(path: number, holder: number): void {
    const walk = this.#walk;
    const found = this.#find(path);
    if (found !== NONE && !this.#store.isItem(found)) return this.#replace(found, holder);
    if (walk.parent === NONE) throw walk.fault("does not exist, and cannot be added there");
    const node = walk.create();
    this.#log.linked(node);
    this.#record(node, Op.ADD);
    this.#log.swapValues(node, holder);
  }
}

function unknownOperation(tape: Tape, operation: number): Fault {
  const op = member(tape, operation, OP);
  return tape.kind(op) === Kind.STRING
    ? patchFault(`RFC 6902 has no operation ${quoted(tape.spelling(op))}`)
    : patchFault('an operation must be an object with the string "op"');
}

function pointerUnder(tape: Tape, operation: number, key: Int32Array, name: string): number {
  const pointer = member(tape, operation, key);
  if (tape.kind(pointer) !== Kind.STRING) throw patchFault(`the operation has no string "${name}"`);
  return pointer;
}
