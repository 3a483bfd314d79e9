import { IntStack } from "../bytes/int_stack.ts";
import { bytesOf, pack } from "../bytes/packed_text.ts";
import { DEFAULTS } from "../options.ts";
import { quoted } from "../printable.ts";
import { Fault } from "../rejection.ts";
import { isArray, member } from "../tape/members.ts";
import { DROPPED, Kind, type Tape } from "../tape/tape.ts";
import { Rule } from "../rule/rule.ts";
import { PointerReader } from "./pointer.ts";
import { Node, type Store, Type } from "../tree/store.ts";

const { NONE, ROOT } = Node;
const [OP, PATH, VALUE] = [pack("op"), pack("path"), pack("value")];
const [ADD, REPLACE] = [pack("add"), pack("replace")];

export function patchFault(reason: string): Fault {
  return new Fault({ code: "patch", reason });
}

/** Puts saved JSON into a tree: a whole tree, or operations of the kinds that the fold emits. */
export class Patcher {
  readonly #store: Store;
  readonly #rule: Rule;
  /** Triples: a node, what it held before or `NONE` if it is new, and its parent's last child. */
  readonly #undo = new IntStack();

  constructor(store: Store) {
    this.#store = store;
    this.#rule = new Rule(store, DEFAULTS);
  }

  /** Fills a tree that is still empty. */
  loadTree(tape: Tape, tree: number): void {
    if (tape.kind(tree) !== Kind.HASH) throw patchFault("a tree must be a JSON object");
    this.#rule.fill(ROOT, tape, tree);
  }

  applyPatch(tape: Tape, patch: number): void {
    if (!isArray(tape, patch)) throw patchFault("a patch must be an array of operations");
    this.applyOperations(tape, tape.first(patch), tape.next(patch));
  }

  /** Applies the tokens from `start` to `end`: all of them, or none and throws a `Fault`. */
  applyOperations(tape: Tape, start: number, end: number): void {
    const store = this.#store;
    store.checkIntact();
    try {
      for (let at = start; at < end; at = tape.next(at)) this.#apply(tape, at);
      this.#unwind(true);
      store.collectGarbage();
    } catch (error) {
      if (error instanceof Fault) this.#unwind(false);
      else store.damage = error;
      throw error;
    }
  }

  #apply(tape: Tape, operation: number): void {
    const op = member(tape, operation, OP);
    const path = member(tape, operation, PATH);
    const value = member(tape, operation, VALUE);
    if (tape.kind(op) !== Kind.STRING || tape.kind(path) !== Kind.STRING) {
      throw patchFault('an operation must be an object with the strings "op" and "path"');
    }
    const isAdd = tape.hasText(op, ADD);
    if (!isAdd && !tape.hasText(op, REPLACE)) {
      throw patchFault(`the operation must be add or replace, not ${quoted(tape.spelling(op))}`);
    }
    if (value === DROPPED) throw patchFault('the operation has no "value"');
    const pointer = new PointerReader(bytesOf(tape.words, tape.text(path)));
    this.#rule.fill(this.#clearPath(tape, pointer, isAdd), tape, value);
  }

  /** Makes the node at the end of `pointer` an empty object. */
  #clearPath(tape: Tape, pointer: PointerReader, mayAdd: boolean): number {
    const store = this.#store;
    if (pointer.isDone) throw pointer.fault("must name a key, not the whole tree");
    let node: number = ROOT;
    while (!pointer.isDone) {
      const parent = node;
      if (store.type(parent) !== Type.OBJECT) {
        throw pointer.fault("leads into a value that is not an object");
      }
      const key = pointer.pushKey(tape);
      const found = store.find(parent, tape.words, tape.text(key), tape.hash(key));
      if (found === NONE && !(mayAdd && pointer.isDone)) throw pointer.fault("does not exist");
      const last = store.lastChild(parent);
      node = found === NONE
        ? store.append(parent, tape.words, tape.text(key), tape.hash(key))
        : found;
      if (pointer.isDone) {
        this.#undo.push(node);
        this.#undo.push(found === NONE ? NONE : store.detach(node));
        this.#undo.push(last);
      }
      tape.popScalar();
    }
    return node;
  }

  /** Empties the undo log, and either frees the old values or puts them back. */
  #unwind(keepsChanges: boolean): void {
    const store = this.#store;
    while (this.#undo.length > 0) {
      const previous = this.#undo.pop();
      const holder = this.#undo.pop();
      const node = this.#undo.pop();
      if (keepsChanges) {
        if (holder !== NONE) store.release(holder);
      } else if (holder === NONE) store.removeLast(node, previous);
      else store.reattach(node, holder);
    }
  }
}
