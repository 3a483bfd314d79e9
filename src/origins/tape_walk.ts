import { Entries, Entry } from "../tape/entries.ts";
import { Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { Node, type Store, Type } from "../tree/store.ts";

const { NONE, ROOT } = Node;

/** Receives the nodes that an instruction names. */
export interface Visitor {
  /**
   * `entry` is the kind of `Entry` that names the node, and `place` is the token whose line counts.
   * `value` has no meaning for a bare key.
   */
  visit(node: number, entry: number, place: number, value: number): void;
  /** A record deletes this node. */
  visitRemoval?(node: number, place: number): void;
}

/** Follows an instruction's keys through a tree in the order of the rule, and changes nothing. */
export class TapeWalk {
  readonly #store: Store;
  readonly #expandsSubkeys: boolean;
  readonly #entries = new Entries();

  constructor(store: Store, expandsSubkeys: boolean) {
    this.#store = store;
    this.#expandsSubkeys = expandsSubkeys;
  }

  /** Visits each key that the tree has, and skips the others with their contents. */
  walk(tape: Tape, visitor: Visitor): void {
    const firstRecord = tape.next(ROOT_TOKEN);
    if (firstRecord === tape.end) this.#walkEntries(tape, ROOT_TOKEN, true, ROOT, visitor);
    for (let at = firstRecord; at < tape.end; at = tape.next(at)) {
      if (tape.kind(at) >= Kind.RECORD) this.#walkRecord(tape, at, visitor);
    }
  }

  /** The keys of a record are copies that have no line, so they count as written where it is. */
  #walkRecord(tape: Tape, record: number, visitor: Visitor): void {
    const store = this.#store;
    const [kind, value, end] = [tape.kind(record), tape.outer(record), tape.next(record)];
    let node: number = ROOT;
    for (let key = tape.first(record); key < end; key = tape.next(key)) {
      node = store.find(node, tape.words, tape.text(key));
      if (node === NONE) return;
      const isLast = tape.next(key) === end;
      if (isLast && kind === Kind.REMOVAL) return visitor.visitRemoval?.(node, value);
      if (isLast && kind === Kind.LEAF_RECORD) return visitor.visit(node, Entry.DATA, value, value);
      if (kind !== Kind.REMOVAL) visitor.visit(node, Entry.DATA_HASH, value, value);
      if (store.type(node) !== Type.OBJECT) return;
    }
    this.#walkEntries(tape, value, kind === Kind.RECORD, node, visitor);
  }

  #walkEntries(
    tape: Tape,
    top: number,
    mayExpand: boolean,
    object: number,
    visitor: Visitor,
  ): void {
    const store = this.#store;
    const entries = this.#entries;
    entries.start(tape, top, mayExpand && this.#expandsSubkeys);
    for (let entry: number; (entry = entries.next()) !== Entry.END;) {
      if (entry === Entry.END_OF_VALUE) {
        object = store.parent(object);
        continue;
      }
      const node = store.find(object, tape.words, tape.text(entries.key));
      if (node === NONE) continue;
      visitor.visit(node, entry, entries.key, entries.value);
      const hasKeys = entry === Entry.SUBKEYS || entry === Entry.DATA_HASH;
      if (hasKeys && store.type(node) === Type.OBJECT) {
        entries.enter();
        object = node;
      }
    }
  }
}
