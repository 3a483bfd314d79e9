import type { Printer } from "../patch/change_printer.ts";
import type { ItemNames } from "../patch/item_names.ts";
import { ReadablePaths } from "../patch/readable_paths.ts";
import { quoted } from "../printable.ts";
import type { Notices } from "../records/notices.ts";
import type { KeyListener } from "../rule/arrays/key_listener.ts";
import type { KeyPointer } from "../tree/indexes/key_pointer.ts";
import type { Store } from "../tree/store.ts";
import type { Kernel } from "../wasm/kernel.ts";
import { KernelKeys } from "./kernel_keys.ts";

/** Reports the results of matching by `--item-key` to the notices and to the printer. */
export class KeyReport implements KeyListener {
  readonly #store: Store;
  readonly #notices: Notices | undefined;
  readonly #names: ItemNames | undefined;
  #line = 0;

  constructor(store: Store, notices: Notices | undefined, printers: readonly Printer[]) {
    this.#store = store;
    this.#notices = notices;
    this.#names = printers.find((printer) => printer.itemNames)?.itemNames;
  }

  inKernel(kernel: Kernel, itemKeys: readonly string[]): KernelKeys {
    return new KernelKeys(kernel, itemKeys, this);
  }

  beginInstruction(line: number): void {
    this.#line = line;
    this.#names?.clear();
  }

  identified(item: number, pointer: KeyPointer): void {
    this.#names?.note(item, pointer);
  }

  fellBack(array: number, pointer: Pick<KeyPointer, "text">, isRepeated: boolean): void {
    this.#notices?.remark("itemKey", this.#line, () => {
      const path = quoted(new ReadablePaths(this.#store).of(array));
      const reason = isRepeated
        ? `two items of ${path} have the same ${quoted(pointer.text)}`
        : `a new item of ${path} has no ${quoted(pointer.text)}`;
      return `${reason}, so the array is handled as without --item-key`;
    });
  }
}
