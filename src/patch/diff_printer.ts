import { LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { pack } from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";
import { printable } from "../printable.ts";
import { type Changes, Op } from "../rule/changes.ts";
import { printValue } from "../tree/print_json.ts";
import type { Store } from "../tree/store.ts";
import { ChangePrinter } from "./change_printer.ts";
import { PathPrinter } from "./path_printer.ts";

const [RED, GREEN, YELLOW, CYAN] = [31, 32, 33, 36];
/** In the order of `Op`. */
const SIGNS = [["+", GREEN], ["~", YELLOW], ["-", RED]] as const;
const NOTHING = pack("");
const encoder = new TextEncoder();

/** `--output diff`: prints changes for people, with their old values. */
export class DiffPrinter extends ChangePrinter {
  readonly needsOldValues = true;
  readonly #store: Store;
  readonly #isColoured: boolean;
  readonly #path = new ByteBuffer();
  readonly #paths: PathPrinter;
  #source = "";

  constructor(store: Store, isColoured: boolean) {
    super();
    this.#store = store;
    this.#paths = new PathPrinter(this.#path, store);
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
      this.#startLine(colour, `${sign} ${this.#pathOf(changes.node(i))}: `);
      if (op !== Op.ADD) out.pushBytes(changes.oldValue(i));
      if (op === Op.REPLACE) out.pushAscii(" -> ");
      if (op !== Op.REMOVE) printValue(out, this.#store, changes.node(i));
      this.#endLine();
    }
  }

  /** It stands outside quotes, so a quote in it needs no escape. */
  #pathOf(node: number): string {
    this.#paths.forget();
    this.#paths.print(NOTHING, node, NOTHING);
    return printable(decode(this.#path.take()).replaceAll('\\"', '"'));
  }

  #startLine(colour: number, text: string): void {
    this.out.pushBytes(encoder.encode(this.#isColoured ? `\x1b[${colour}m${text}` : text));
  }

  #endLine(): void {
    if (this.#isColoured) this.out.pushAscii("\x1b[0m");
    this.out.push(LF);
  }
}
