import { pack } from "../bytes/packed_text.ts";
import type { Store } from "../tree/store.ts";
import { DiffPrinter } from "./diff_printer.ts";
import { ItemNames } from "./item_names.ts";
import { ReadablePaths } from "./readable_paths.ts";

/** `--output diff` with `--item-key`: names an item by its key, in place of its index. */
export class KeyedDiffPrinter extends DiffPrinter {
  readonly itemNames: ItemNames;
  readonly #paths: ReadablePaths;

  constructor(store: Store, isColoured: boolean) {
    super(store, isColoured);
    this.itemNames = new ItemNames(store);
    this.#paths = new ReadablePaths(store, this.itemNames);
  }

  protected override printPath(before: Int32Array, node: number, after: Int32Array): void {
    for (const text of [before, pack(this.#paths.of(node)), after]) this.out.pushText(text, 0);
  }
}
