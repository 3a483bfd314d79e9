import { Unwrapper } from "../envelope/unwrapper.ts";
import { needsUnwrapper, type Settings } from "../options.ts";
import { readerFor } from "../readers/instruction_input.ts";
import type { Rejection } from "../rejection.ts";
import type { Rule } from "../rule/rule.ts";
import { ruleFor } from "../rule/rule_for.ts";
import type { Tape } from "../tape/tape.ts";
import { TapeQueue } from "../tape/tape_queue.ts";
import type { Store } from "../tree/store.ts";
import { OperationPrinter } from "./operation_printer.ts";
import type { Operation } from "./types.ts";
import { isSimpleLine, WholeTexts } from "./whole_texts.ts";

/** Folds what one call gives into a store: all of its instructions, or none. */
export class Folder {
  readonly #rule: Rule;
  readonly #printer: OperationPrinter;
  readonly #unwrapper: Unwrapper | undefined;
  readonly #texts: WholeTexts;
  /** Operations that were applied before a later line throws would never reach the caller. */
  readonly #parsed = new TapeQueue();
  /** Then the parser's own tape still has the last instruction when the text ends. */
  readonly #acceptsAllItParses: boolean;
  #makesCopies = false;
  #lastTape: Tape | undefined;
  #count = 0;

  constructor(store: Store, settings: Settings, reject: (rejection: Rejection) => never) {
    const sink = { accept: (tape: Tape) => this.#accept(tape), reject };
    this.#rule = ruleFor(store, settings, settings.invertible);
    this.#printer = new OperationPrinter(store, settings.invertible);
    this.#unwrapper = needsUnwrapper(settings) ? new Unwrapper(settings) : undefined;
    this.#texts = new WholeTexts(() => readerFor(settings, sink));
    this.#acceptsAllItParses = !this.#unwrapper && !settings.logs && !settings.scan &&
      !settings.after;
  }

  foldText(text: string): Operation[] {
    const parsed = this.#parsed;
    const isOneLine = isSimpleLine(text);
    // A line seldom has a second instruction, so it is first read in the hope of needing no copies.
    if (isOneLine && this.#acceptsAllItParses && this.#read(text, true, false) === 1) {
      return this.foldTape(this.#lastTape!);
    }
    this.#read(text, isOneLine, true);
    while (!parsed.isEmpty) this.#printer.print(this.#rule.fold(parsed.shift()));
    return this.#printer.take();
  }

  foldTape(tape: Tape): Operation[] {
    if (this.#unwrapper?.unwrap(tape) ?? true) this.#printer.print(this.#rule.fold(tape));
    return this.#printer.take();
  }

  /** Returns how many instructions there are. */
  #read(text: string, isOneLine: boolean, makesCopies: boolean): number {
    this.#parsed.clear();
    this.#makesCopies = makesCopies;
    this.#count = 0;
    this.#texts.read(text, isOneLine);
    return this.#count;
  }

  #accept(tape: Tape): void {
    this.#count++;
    if (this.#makesCopies) this.#parsed.push(tape);
    else this.#lastTape = tape;
  }
}
