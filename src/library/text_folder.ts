import { instructionInput } from "../instruction_input.ts";
import type { TextInput } from "../input/text_input.ts";
import type { Settings } from "../options.ts";
import { PatchPrinter } from "../output/patch_printer.ts";
import type { Rejection } from "../rejection.ts";
import { Folder } from "../tree/folder.ts";
import type { Store } from "../tree/store.ts";
import { readValues } from "./read_values.ts";
import type { Operation } from "./types.ts";

// deno-lint-ignore no-control-regex -- the record separator ends a line too
const SEVERAL_LINES = /[\n\r\x1e\ufeff][^]/;

/** Folds whole texts into a store: all of a text's instructions, or none. */
export class TextFolder {
  readonly #settings: Settings;
  readonly #folder: Folder;
  readonly #printer: PatchPrinter;

  constructor(store: Store, settings: Settings) {
    this.#settings = settings;
    this.#folder = new Folder(store, settings);
    this.#printer = new PatchPrinter(store, "ops");
  }

  fold(text: string, reject: (rejection: Rejection) => never): Operation[] {
    // Operations that were applied before a later line throws would never reach the caller.
    if (SEVERAL_LINES.test(text)) {
      readAll(instructionInput(this.#settings, { accept() {}, reject }), text);
    }
    const printer = this.#printer;
    readAll(
      instructionInput(this.#settings, {
        accept: (tape, line) => printer.print(this.#folder.fold(tape), line),
        reject,
      }),
      text,
    );
    return readValues<Operation>(printer.out.take());
  }
}

function readAll(input: TextInput, text: string): void {
  input.write(text);
  input.end();
}
