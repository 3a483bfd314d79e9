import { LF } from "../bytes/ascii.ts";
import { printable } from "../printable.ts";
import { type Changes, Op } from "../rule/changes.ts";
import { printValue } from "../tree/print_json.ts";
import type { Store } from "../tree/store.ts";
import { ChangePrinter } from "./change_printer.ts";
import { ItemNames } from "./item_names.ts";
import { ReadablePaths } from "./readable_paths.ts";

const [RED, GREEN, YELLOW, CYAN] = [31, 32, 33, 36];
/** In the order of `Op`. */
const SIGNS = [["+", GREEN], ["~", YELLOW], ["-", RED]] as const;
const encoder = new TextEncoder();

/** `--output diff`: prints changes for people, with their old values. */
export class DiffPrinter extends ChangePrinter {
  readonly needsOldValues = true;
  readonly itemNames: ItemNames;
  readonly #store: Store;
  readonly #isColoured: boolean;
  readonly #paths: ReadablePaths;
  #source = "";

  constructor(store: Store, isColoured: boolean) {
    super();
    this.#store = store;
    this.itemNames = new ItemNames(store);
    this.#paths = new ReadablePaths(store, this.itemNames);
    this.#isColoured = isColoured;
  }

  override setSource(name: string): void {
    this.#source = printable(name);
  }

  protected printLines(changes: Changes, line: number): void {
    const { out } = this;
    this.#startLine(CYAN, `@ ${this.#source}:${line}`);
    this.#endLine();
    for (let i = 0; i < changes.length; i++) {
      const op = changes.op(i);
      const [sign, colour] = SIGNS[op]!;
      this.#startLine(colour, `${sign} ${this.#paths.of(changes.node(i))}: `);
      if (op !== Op.ADD) out.pushBytes(changes.oldValue(i));
      if (op === Op.REPLACE) out.pushAscii(" -> ");
      if (op !== Op.REMOVE) printValue(out, this.#store, changes.node(i));
      this.#endLine();
    }
  }

  #startLine(colour: number, text: string): void {
    this.out.pushBytes(encoder.encode(this.#isColoured ? `\x1b[${colour}m${text}` : text));
  }

  #endLine(): void {
    if (this.#isColoured) this.out.pushAscii("\x1b[0m");
    this.out.push(LF);
  }
}
