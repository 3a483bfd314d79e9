import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { pack } from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";
import { printable } from "../printable.ts";
import type { Store } from "../tree/store.ts";
import type { ItemNames } from "./item_names.ts";
import { pushReadable } from "./make_readable.ts";
import { PathPrinter } from "./path_printer.ts";

const NOTHING = pack("");

/** Formats paths for people: safe for a terminal, and with keyed items shown by their keys. */
export class ReadablePaths {
  readonly #store: Store;
  readonly #names: ItemNames | undefined;
  readonly #out = new ByteBuffer();
  readonly #readable = new ByteBuffer();
  readonly #paths: PathPrinter;

  constructor(store: Store, names?: ItemNames) {
    this.#store = store;
    this.#names = names;
    this.#paths = new PathPrinter(this.#out, store);
  }

  of(node: number): string {
    this.#paths.forget();
    this.#paths.print(NOTHING, node, NOTHING);
    pushReadable(this.#readable, this.#out);
    this.#out.length = 0;
    const pointer = decode(this.#readable.take());
    return this.#names?.isEmpty === false ? printable(this.#named(pointer, node)) : pointer;
  }

  #named(pointer: string, node: number): string {
    const steps = pointer.split("/");
    for (let at = steps.length - 1; at > 0; at--, node = this.#store.parent(node)) {
      steps[at] = this.#names!.of(node) ?? steps[at]!;
    }
    return steps.join("/");
  }
}
