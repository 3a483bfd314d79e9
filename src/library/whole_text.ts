import { TextInput } from "../input/text_input.ts";
import type { LineReader } from "../input/lines.ts";
import { instructionInput, readerFor } from "../readers/instruction_input.ts";
import type { Settings } from "../options.ts";
import { PatchPrinter } from "../patch/patch_printer.ts";
import type { Rejection } from "../rejection.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import { Rule } from "../rule/rule.ts";
import type { Store } from "../tree/store.ts";
import { readValues } from "./read_values.ts";
import type { Operation } from "./types.ts";

// deno-lint-ignore no-control-regex -- the record separator ends a line too
const SEVERAL_LINES = /[\n\r\x1e\ufeff][^]/;

/** Folds whole texts into a store: all of a text's instructions, or none. */
export class WholeText {
  readonly #settings: Settings;
  readonly #printer: PatchPrinter;
  readonly #sink: InstructionSink;
  /** Kept between texts, unless an error has left it in the middle of one. */
  #reader: LineReader | undefined;

  constructor(store: Store, settings: Settings, reject: (rejection: Rejection) => never) {
    const rule = new Rule(store, settings);
    this.#settings = settings;
    this.#printer = new PatchPrinter(store, "ops");
    this.#sink = { accept: (tape, line) => this.#printer.print(rule.fold(tape), line), reject };
  }

  fold(text: string): Operation[] {
    // Operations that were applied before a later line throws would never reach the caller.
    if (SEVERAL_LINES.test(text)) {
      readAll(instructionInput(this.#settings, { ...this.#sink, accept() {} }), text);
    }
    const reader = this.#reader ?? readerFor(this.#settings, this.#sink);
    this.#reader = undefined;
    readAll(new TextInput(reader), text);
    this.#reader = reader;
    return readValues<Operation>(this.#printer.out.take());
  }
}

function readAll(input: TextInput, text: string): void {
  input.write(text);
  input.end();
}
