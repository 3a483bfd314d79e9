// Also compiled into the kernel: kernel/README.md says what it may contain.

import * as ascii from "../bytes/ascii.ts";
import { pack } from "../bytes/packed_text.ts";
import { type Changes, Op } from "../rule/changes.ts";
import { printValue } from "../tree/print_json.ts";
import type { Store } from "../tree/store.ts";
import { ChangePrinter, Layout } from "./change_printer.ts";
import { PathPrinter } from "./path_printer.ts";

const { CLOSE_BRACE, CLOSE_BRACKET, COMMA, LF, OPEN_BRACKET } = ascii;
const { ADD, REMOVE } = Op;

/** In the order of `Op`. */
const OPENINGS = [
  pack('{"op":"add","path":"'),
  pack('{"op":"replace","path":"'),
  pack('{"op":"remove","path":"'),
];
const TEST = pack('{"op":"test","path":"');
const VALUE = pack('","value":');
const NO_VALUE = pack('"');

/** Prints changes as RFC 6902 operations: a line for each patch, or for each operation. */
export class PatchPrinter extends ChangePrinter {
  readonly #store: Store;
  readonly #paths: PathPrinter;

  constructor(store: Store, joinsOperations = true, isInvertible = false) {
    super(joinsOperations ? Layout.PATCH_LINES : Layout.OPERATION_LINES, isInvertible);
    this.#store = store;
    this.#paths = new PathPrinter(this.out, store);
  }

  protected printLines(changes: Changes, _line: number): void {
    if (this.layout === Layout.PATCH_LINES) this.printPatch(changes);
    else this.#printOperations(changes, LF);
    this.out.push(LF);
  }

  protected printPatch(changes: Changes): void {
    this.out.push(OPEN_BRACKET);
    this.#printOperations(changes, COMMA);
    this.out.push(CLOSE_BRACKET);
  }

  #printOperations(changes: Changes, separator: number): void {
    const { out } = this;
    const store = this.#store;
    this.#paths.forget();
    for (let i = 0; i < changes.length; i++) {
      if (i > 0) out.push(separator);
      const node = changes.node(i);
      const op = changes.op(i);
      if (this.needsOldValues && op !== ADD) this.#printTest(changes, i, separator);
      this.#paths.print(OPENINGS[op]!, node, op === REMOVE ? NO_VALUE : VALUE);
      if (op !== REMOVE) printValue(out, store, node);
      out.push(CLOSE_BRACE);
    }
  }

  #printTest(changes: Changes, index: number, separator: number): void {
    const { out } = this;
    this.#paths.print(TEST, changes.node(index), VALUE);
    changes.printOldValue(out, index);
    out.push(CLOSE_BRACE);
    out.push(separator);
  }
}
