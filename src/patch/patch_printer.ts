import * as ascii from "../bytes/ascii.ts";
import { pack } from "../bytes/packed_text.ts";
import { type Changes, Op } from "../rule/changes.ts";
import { printValue } from "../tree/print_json.ts";
import type { Store } from "../tree/store.ts";
import { ChangePrinter } from "./change_printer.ts";
import { PathPrinter } from "./path_printer.ts";

const { CLOSE_BRACE, CLOSE_BRACKET, COMMA, LF, OPEN_BRACKET } = ascii;
const { ADD, REMOVE } = Op;

const opening = (op: string): Int32Array => pack(`{"op":"${op}","path":"`);
/** In the order of `Op`. */
const OPENINGS = ["add", "replace", "remove"].map(opening);
const TEST = opening("test");
const VALUE = pack('","value":');
const NO_VALUE = pack('"');

type PatchFormat = "patches" | "ops" | "events";

/** Prints changes as lines of RFC 6902 operations. */
export class PatchPrinter extends ChangePrinter {
  readonly needsOldValues: boolean;
  readonly #store: Store;
  readonly #paths: PathPrinter;
  readonly #format: PatchFormat;
  #eventStart: Int32Array = pack("");

  constructor(store: Store, format: PatchFormat, isInvertible = false) {
    super();
    this.#store = store;
    this.#paths = new PathPrinter(this.out, store);
    this.#format = format;
    this.needsOldValues = isInvertible;
  }

  setSource(name: string): void {
    this.#eventStart = pack(`{"source":${JSON.stringify(name)},"line":`);
  }

  protected printLines(changes: Changes, line: number): void {
    const { out } = this;
    if (this.#format === "ops") {
      this.#printOperations(changes, LF);
    } else if (this.#format === "patches") {
      this.#printPatch(changes);
    } else {
      out.pushText(this.#eventStart, 0);
      out.pushAscii(`${line},"patch":`);
      this.#printPatch(changes);
      out.push(CLOSE_BRACE);
    }
    out.push(LF);
  }

  #printPatch(changes: Changes): void {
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
      if (this.needsOldValues && op !== ADD) this.#printTest(node, changes.oldValue(i), separator);
      this.#paths.print(OPENINGS[op]!, node, op === REMOVE ? NO_VALUE : VALUE);
      if (op !== REMOVE) printValue(out, store, node);
      out.push(CLOSE_BRACE);
    }
  }

  #printTest(node: number, oldValue: Uint8Array, separator: number): void {
    const { out } = this;
    this.#paths.print(TEST, node, VALUE);
    out.pushBytes(oldValue);
    out.push(CLOSE_BRACE);
    out.push(separator);
  }
}
