import type { LineReader } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import type { Settings } from "../options.ts";
import { PatchPrinter } from "../patch/patch_printer.ts";
import { readerFor } from "../readers/instruction_input.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import type { Rejection } from "../rejection.ts";
import type { Rule } from "../rule/rule.ts";
import { ruleFor } from "../rule/rule_for.ts";
import { TapeQueue } from "../tape/tape_queue.ts";
import type { Store } from "../tree/store.ts";
import { readValues } from "./read_values.ts";
import type { Operation } from "./types.ts";

/** Folds whole texts into a store: all of a text's instructions, or none. */
export class WholeText {
  readonly #settings: Settings;
  readonly #rule: Rule;
  readonly #printer: PatchPrinter;
  /** Operations that were applied before a later line throws would never reach the caller. */
  readonly #parsed = new TapeQueue();
  readonly #sink: InstructionSink;
  /** Kept between texts, unless an error has left it in the middle of one. */
  #reader: LineReader | undefined;

  constructor(store: Store, settings: Settings, reject: (rejection: Rejection) => never) {
    this.#settings = settings;
    this.#rule = ruleFor(store, settings, settings.invertible);
    this.#printer = new PatchPrinter(store, false, settings.invertible);
    this.#sink = { accept: (tape) => this.#parsed.push(tape), reject };
  }

  fold(text: string): Operation[] {
    const parsed = this.#parsed;
    const reader = this.#reader ?? readerFor(this.#settings, this.#sink);
    this.#reader = undefined;
    parsed.clear();
    const input = new TextInput(reader);
    input.write(text);
    input.end();
    this.#reader = reader;
    while (!parsed.isEmpty) this.#printer.print(this.#rule.fold(parsed.shift()), 0);
    return readValues<Operation>(this.#printer.out.take());
  }
}
