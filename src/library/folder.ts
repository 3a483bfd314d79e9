import { needsUnwrapper, Unwrapper } from "../envelope/unwrapper.ts";
import type { Settings } from "../options.ts";
import { readerFor } from "../readers/instruction_input.ts";
import type { Rejection } from "../rejection.ts";
import type { Rule } from "../rule/rule.ts";
import { ruleFor } from "../rule/rule_for.ts";
import type { Tape } from "../tape/tape.ts";
import { TapeQueue } from "../tape/tape_queue.ts";
import type { Store } from "../tree/store.ts";
import { OperationPrinter } from "./operation_printer.ts";
import type { Operation } from "./types.ts";
import { WholeTexts } from "./whole_texts.ts";

/** Folds what one call gives into a store: all of its instructions, or none. */
export class Folder {
  readonly #rule: Rule;
  readonly #printer: OperationPrinter;
  readonly #unwrapper: Unwrapper | undefined;
  readonly #texts: WholeTexts;
  /** Operations that were applied before a later line throws would never reach the caller. */
  readonly #parsed = new TapeQueue();

  constructor(store: Store, settings: Settings, reject: (rejection: Rejection) => never) {
    const parsed = this.#parsed;
    const sink = { accept: (tape: Tape) => parsed.push(tape), reject };
    this.#rule = ruleFor(store, settings, settings.invertible);
    this.#printer = new OperationPrinter(store, settings.invertible);
    this.#unwrapper = needsUnwrapper(settings) ? new Unwrapper(settings) : undefined;
    this.#texts = new WholeTexts(() => readerFor(settings, sink), () => parsed.clear());
  }

  foldText(text: string): Operation[] {
    const parsed = this.#parsed;
    this.#texts.read(text);
    while (!parsed.isEmpty) this.#printer.print(this.#rule.fold(parsed.shift()));
    return this.#printer.take();
  }

  foldTape(tape: Tape): Operation[] {
    if (this.#unwrapper?.unwrap(tape) ?? true) this.#printer.print(this.#rule.fold(tape));
    return this.#printer.take();
  }
}
