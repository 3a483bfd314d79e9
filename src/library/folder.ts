import { IntStack } from "../bytes/int_stack.ts";
import type { Engine } from "../engine/engine.ts";
import { modulesFor, type Settings } from "../options/settings.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import type { Notices } from "../records/notices.ts";
import type { Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import { TapeQueue } from "../tape/tape_queue.ts";
import type { Store } from "../tree/store.ts";
import { libraryPipeline } from "./library_pipeline.ts";
import type { Operation } from "./types.ts";
import { OperationPrinter } from "./values/operation_printer.ts";
import { isSimpleLine, WholeTextReader } from "./whole_text_reader.ts";

/** Folds the input of one library call into a store: all of its instructions, or none. */
export class Folder {
  readonly #engine: Engine;
  readonly #printer: OperationPrinter;
  readonly #steps: InstructionSink;
  readonly #texts: WholeTextReader;
  /**
   * The whole text is parsed before any of it is folded. Otherwise an error on a later line would
   * lose the operations of the earlier ones.
   */
  readonly #parsed = new TapeQueue();
  /** The line of each instruction in the last text. */
  readonly #lines = new IntStack();
  /**
   * Whether the parser's tape still holds the last instruction when the text ends. It may not with
   * logs or envelopes, where parsed text can be skipped or rewritten.
   */
  readonly #keepsParserTape: boolean;
  #makesCopies = false;
  #lastTape: Tape | undefined;

  constructor(
    store: Store,
    settings: Settings,
    reject: (rejection: Rejection) => never,
    notices?: Notices,
  ) {
    const pipeline = libraryPipeline(settings);
    const sinkFor = (accept: (tape: Tape, line: number) => void) => ({ accept, reject, notices });
    this.#printer = new OperationPrinter(store, settings.invertible);
    const engine = this.#engine = pipeline.engine(store, [this.#printer], { notices });
    this.#steps = pipeline.steps(sinkFor((tape, line) => engine.fold(tape, line)));
    this.#texts = new WholeTextReader(() =>
      pipeline.reader(sinkFor((tape, line) => this.#keep(tape, line)))
    );
    const modules = modulesFor(settings);
    this.#keepsParserTape = !modules.has("logs") && !modules.has("steps");
  }

  foldText(text: string): Operation[] {
    const isOneLine = isSimpleLine(text);
    // Most lines hold one instruction, which needs no copy. Any other line is parsed a second time.
    if (isOneLine && this.#keepsParserTape && this.#read(text, true, false) === 1) {
      this.#engine.fold(this.#lastTape!, 1);
    } else {
      const count = this.#read(text, isOneLine, true);
      for (let i = 0; i < count; i++) this.#engine.fold(this.#parsed.shift(), this.#lines.get(i));
    }
    return this.#printer.take();
  }

  foldTape(tape: Tape): Operation[] {
    this.#steps.accept(tape, 0);
    return this.#printer.take();
  }

  /** Parses the text, and returns how many instructions it has. */
  #read(text: string, isOneLine: boolean, makesCopies: boolean): number {
    this.#parsed.clear();
    this.#lines.length = 0;
    this.#makesCopies = makesCopies;
    this.#texts.read(text, isOneLine);
    return this.#lines.length;
  }

  #keep(tape: Tape, line: number): void {
    this.#lines.push(line);
    if (this.#makesCopies) this.#parsed.push(tape);
    else this.#lastTape = tape;
  }
}
