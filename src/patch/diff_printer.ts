// Also compiled into the kernel: kernel/README.md says what it may contain.

import { LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { pack } from "../bytes/packed_text.ts";
import { printable } from "../printable.ts";
import { type Changes, Op } from "../rule/changes.ts";
import { printValue } from "../tree/print_json.ts";
import type { Store } from "../tree/store.ts";
import { ChangePrinter, Layout } from "./change_printer.ts";
import { isPrintableAscii, pushReadable } from "./make_readable.ts";
import { PathPrinter } from "./path_printer.ts";

/** Both lists are indexed by `Op`. The last colour is for headings. */
const SIGNS = [pack("+ "), pack("~ "), pack("- ")];
const COLOURS = [pack("\x1b[32m"), pack("\x1b[33m"), pack("\x1b[31m"), pack("\x1b[36m")];
const HEADING = 3;
const NO_COLOUR = pack("\x1b[0m");
const AFTER_PATH = pack(": ");
const ARROW = pack(" -> ");

/** `--output diff`: prints changes for people, with their old values. */
export class DiffPrinter extends ChangePrinter {
  readonly #store: Store;
  readonly #paths: PathPrinter;
  readonly #rawPath = new ByteBuffer();

  constructor(store: Store, isColoured: boolean) {
    super(isColoured ? Layout.COLOURED_DIFF : Layout.DIFF, true);
    this.#store = store;
    this.#paths = new PathPrinter(this.out, store);
  }

  override setSource(name: string): void {
    this.heading = pack(`@ ${printable(name)}:`);
  }

  protected printLines(changes: Changes, line: number): void {
    const { out } = this;
    const isColoured = this.layout === Layout.COLOURED_DIFF;
    if (isColoured) out.pushText(COLOURS[HEADING]!, 0);
    this.printHeading(line);
    // Line 0 belongs to a source that has no lines.
    if (line === 0) out.length -= ":0".length;
    this.#paths.forget();
    for (let i = 0;; i++) {
      if (isColoured) out.pushText(NO_COLOUR, 0);
      out.push(LF);
      if (i === changes.length) return;
      const op = changes.op(i);
      if (isColoured) out.pushText(COLOURS[op]!, 0);
      this.printPath(SIGNS[op]!, changes.node(i), AFTER_PATH);
      if (op !== Op.ADD) changes.printOldValue(out, i);
      if (op === Op.REPLACE) out.pushText(ARROW, 0);
      if (op !== Op.REMOVE) printValue(out, this.#store, changes.node(i));
    }
  }

  protected printPath(before: Int32Array, node: number, after: Int32Array): void {
    const { out } = this;
    const start = out.length;
    this.#paths.print(before, node, after);
    if (isPrintableAscii(out.view, start, out.length - 1)) return;
    const raw = this.#rawPath;
    raw.length = 0;
    raw.pushPart(out, start, out.length);
    out.length = start;
    pushReadable(out, raw);
    this.#paths.forget();
  }
}
