import { SLASH } from "../bytes/ascii.ts";
import { bytesOf } from "../bytes/packed_text.ts";
import { DEFAULTS } from "../options.ts";
import { quoted } from "../printable.ts";
import { Fault } from "../rejection.ts";
import type { Rule } from "../rule/rule.ts";
import { ruleFor } from "../rule/rule_for.ts";
import { isArray, member } from "../tape/members.ts";
import { DROPPED, Kind, type Tape } from "../tape/tape.ts";
import { sameValue } from "../tree/compare.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { copyValue, jsonLengthOf } from "../tree/subtrees.ts";
import { UndoLog } from "../tree/undo_log.ts";
import { FROM, OP, operationName, patchFault, PATH, VALUE } from "./operations.ts";
import { PointerWalk } from "./pointer.ts";

const { NONE, ROOT } = Node;

/** Copies may add this much JSON, and as much again as the tree holds apart from them. */
const COPY_ALLOWANCE = 16 * 2 ** 20;

/** Puts saved JSON into a tree: a whole tree, or the operations of RFC 6902. */
export class Patcher {
  readonly #store: Store;
  readonly #rule: Rule;
  readonly #log: UndoLog;
  readonly #walk: PointerWalk;
  /** How much of the tree may stem from copies. A few bytes of them can double it again and again. */
  #copied = 0;
  #copyLimit = 0;

  constructor(store: Store) {
    this.#store = store;
    this.#rule = ruleFor(store, DEFAULTS, false);
    this.#log = new UndoLog(store);
    this.#walk = new PointerWalk(store);
  }

  /** Fills a tree that is still empty. */
  loadTree(tape: Tape, tree: number): void {
    if (tape.kind(tree) !== Kind.HASH) throw patchFault("a tree must be a JSON object");
    this.#rule.fill(ROOT, tape, tree);
  }

  /** Lets the copies of earlier patches count as any other part of the tree. */
  forgetCopies(): void {
    this.#copied = 0;
  }

  applyPatch(tape: Tape, patch: number): void {
    if (!isArray(tape, patch)) throw patchFault("a patch must be an array of operations");
    this.applyOperations(tape, tape.first(patch), tape.next(patch));
  }

  /** Applies the tokens from `start` to `end`: all of them, or none and throws a `Fault`. */
  applyOperations(tape: Tape, start: number, end: number): void {
    const store = this.#store;
    store.checkIntact();
    this.#copied = Math.min(this.#copied, store.jsonSize);
    this.#copyLimit = COPY_ALLOWANCE + store.jsonSize - this.#copied;
    try {
      store.collectGarbage();
      for (let at = start; at < end; at = tape.next(at)) this.#apply(tape, at);
    } catch (error) {
      if (!(error instanceof Fault)) throw store.damage = error;
      this.#log.undo();
      this.#log.discard();
      throw error;
    }
    this.#log.discard();
  }

  #apply(tape: Tape, operation: number): void {
    const op = member(tape, operation, OP);
    if (tape.kind(op) !== Kind.STRING) {
      throw patchFault('an operation must be an object with the string "op"');
    }
    const name = operationName(tape, operation);
    if (!name) throw patchFault(`RFC 6902 has no operation ${quoted(tape.spelling(op))}`);
    const path = pointerUnder(tape, operation, PATH, "path");
    if (name === "remove") return this.#remove(this.#existing(path));
    if (name === "move") return this.#move(pointerUnder(tape, operation, FROM, "from"), path);
    if (name === "copy") return this.#copy(pointerUnder(tape, operation, FROM, "from"), path);
    const value = member(tape, operation, VALUE);
    if (value === DROPPED) throw patchFault('the operation has no "value"');
    const holder = this.#log.createHolder();
    this.#rule.fill(holder, tape, value);
    if (name === "test") this.#test(path, holder);
    else this.#put(name === "add" ? this.#placeFor(path) : this.#existing(path), holder);
  }

  #test(path: Uint8Array, expected: number): void {
    if (sameValue(this.#store, this.#existing(path), expected, "RFC 6902")) return;
    throw this.#walk.fault("does not hold the value that the test expects");
  }

  #remove(node: number): void {
    if (node === ROOT) throw this.#walk.fault("is the whole tree, which cannot be removed");
    this.#log.unlink(node);
  }

  #move(from: Uint8Array, path: Uint8Array): void {
    const node = this.#existing(from);
    const isPrefix = from.every((byte, i) => byte === path[i]);
    if (isPrefix && from.length === path.length) return;
    if (isPrefix && path[from.length] === SLASH) {
      throw this.#walk.fault("cannot be moved into itself");
    }
    const holder = this.#log.clear(node);
    this.#remove(node);
    this.#put(this.#placeFor(path), holder);
  }

  #copy(from: Uint8Array, path: Uint8Array): void {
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
    this.#put(this.#placeFor(path), holder);
  }

  #put(node: number, holder: number): void {
    if (node === ROOT && this.#store.type(holder) !== Type.OBJECT) {
      throw this.#walk.fault("is the whole tree, which must stay an object");
    }
    this.#log.swapValues(node, holder);
  }

  #existing(path: Uint8Array): number {
    const node = this.#walk.find(path);
    if (node === NONE) throw this.#walk.fault("does not exist");
    return node;
  }

  /** The node that an `add` writes to: a new item, or a key whether it is new or not. */
  #placeFor(path: Uint8Array): number {
    const walk = this.#walk;
    const found = walk.find(path);
    if (found !== NONE && !this.#store.isItem(found)) return found;
    if (walk.parent === NONE) throw walk.fault("does not exist, and cannot be added there");
    const node = walk.create();
    this.#log.linked(node);
    return node;
  }
}

function pointerUnder(tape: Tape, operation: number, key: Int32Array, name: string): Uint8Array {
  const pointer = member(tape, operation, key);
  if (tape.kind(pointer) !== Kind.STRING) throw patchFault(`the operation has no string "${name}"`);
  return bytesOf(tape.words, tape.text(pointer), tape.length(pointer));
}
