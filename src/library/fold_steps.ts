import { LF } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { LineMarker } from "../engine/marking.ts";
import type { LineCursor } from "../input/lines.ts";
import { slices, type TextInput } from "../input/text_input.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { Store } from "../tree/store.ts";
import type { Notices } from "../records/notices.ts";
import type { Rejection } from "../rejection.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import type { Tape } from "../tape/tape.ts";
import { TapeQueue } from "../tape/tape_queue.ts";
import { libraryNotices, type OnNotice } from "./library_notices.ts";
import { internalsOf, type OptionsTree } from "./options_tree.ts";
import { publicError, rejectionError } from "./populate_error.ts";
import type { Printouts } from "./printouts.ts";
import type { PopulateStreamOptions } from "./stream_options.ts";
import type { Steps } from "./pull_through.ts";

type Chunk = Uint8Array | string;

export function sourceName({ settings }: Pipeline): string {
  return settings.source as string ?? "stream";
}

/** What a stream makes of changes, and how it hands that out. */
export interface Outlet<O> {
  fold(tape: Tape, line: number): void;
  /** Folds plain lines at once, and returns how many. Only for output that can hold several patches. */
  foldLines?(lines: ByteBuffer, cursor: LineCursor, marker?: LineMarker): number;
  hasOutput(): boolean;
  take(): O;
  /** The pieces that follow the end of input. */
  readonly final?: Generator<O, void> | undefined;
}

export type CreateOutlet<O> = (store: Store, notices?: Notices) => Outlet<O>;

/**
 * What both streams do: fold chunks into a tree, and hand out the patches.
 *
 * The tree changes only within `next`, and by just what that call returns. So whoever else changes
 * the same tree, patches come out in the order of the changes. Input is parsed a slice at a time,
 * and what cannot be handed out yet waits unfolded.
 */
export class FoldSteps<O> implements Steps<Chunk, O>, InstructionSink {
  readonly notices: Notices | undefined;
  readonly #printouts: Printouts;
  readonly #outlet: Outlet<O>;
  readonly #onError: PopulateStreamOptions["onError"];
  readonly #chunksAreLines: boolean;
  readonly #input: TextInput;
  /** Slices that are not parsed yet, the next one last. */
  #unread: Chunk[] = [];
  /** What is parsed and waits: the line of an instruction in `#tapes`, or a call that may throw. */
  readonly #waiting: (number | (() => void))[] = [];
  #served = 0;
  readonly #tapes = new TapeQueue();
  #isServing = false;
  #hasEnded = false;
  /** What stopped the parsing for good. */
  #failure: { error: unknown } | undefined;

  constructor(tree: OptionsTree, pipeline: Pipeline, createOutlet: CreateOutlet<O>) {
    const { store, printouts } = internalsOf(tree);
    const { settings } = pipeline;
    const onNotice = settings.onNotice as OnNotice;
    if (onNotice) {
      this.notices = libraryNotices(
        settings,
        (message) => this.#waiting.push(() => onNotice(message)),
      );
      this.notices.source = sourceName(pipeline);
    }
    this.#printouts = printouts;
    this.#onError = settings.onError as PopulateStreamOptions["onError"];
    this.#chunksAreLines = settings.lines === true;
    this.#input = pipeline.input(this);
    this.#outlet = createOutlet(store, this.notices);
  }

  get hasUnread(): boolean {
    return this.#unread.length > 0;
  }

  write(chunk: Chunk): void {
    if (typeof chunk !== "string" && !(chunk instanceof Uint8Array)) {
      throw new TypeError("Cannot read a chunk: it must be a string or a Uint8Array");
    }
    this.#unread = [...slices(typeof chunk === "string" ? chunk : new Uint8Array(chunk))];
    if (this.#chunksAreLines && !endsLine(chunk)) this.#unread.push("\n");
    this.#unread.reverse();
  }

  end(): void {
    this.#hasEnded = true;
    if (!this.#failure) this.#attempt(() => this.#input.end());
    if (this.#failure) throw this.#failure.error;
    this.notices?.finish(this.#input.lines.linesRead === 0);
  }

  cancel(): void {
    this.#unread = [];
    this.#waiting.length = 0;
    this.#outlet.final?.return();
  }

  next(): O | undefined {
    this.#isServing = true;
    while (!this.#outlet.hasOutput() && (this.#served < this.#waiting.length || this.hasUnread)) {
      if (this.#served < this.#waiting.length) this.#serveWaiting();
      else this.#attempt(() => this.#input.write(this.#unread.pop()!));
    }
    this.#isServing = false;
    if (this.#outlet.hasOutput()) return this.#outlet.take();
    if (this.#failure) throw this.#failure.error;
    return this.#hasEnded ? this.#outlet.final?.next().value ?? undefined : undefined;
  }

  accept(tape: Tape, line: number): void {
    if (this.notices) this.notices.hasFound = true;
    if (this.#isNextInLine && this.#hasRoom) return this.#fold(tape, line);
    this.#tapes.push(tape);
    this.#waiting.push(line);
  }

  acceptLines(lines: ByteBuffer, cursor: LineCursor, marker?: LineMarker): void {
    if (!this.#isNextInLine || !this.#outlet.foldLines) return;
    this.#printouts.finishAll();
    if (this.#outlet.foldLines(lines, cursor, marker) > 0 && this.notices) {
      this.notices.hasFound = true;
    }
  }

  reject(rejection: Rejection): void {
    if (this.notices) this.notices.hasFound = true;
    const onError = this.#onError;
    if (!onError) throw rejectionError(rejection);
    this.#waiting.push(() => onError(rejectionError(rejection)));
  }

  #fold(tape: Tape, line: number): void {
    this.#printouts.finishAll();
    this.#outlet.fold(tape, line);
  }

  get #isNextInLine(): boolean {
    return this.#isServing && this.#waiting.length === 0;
  }

  get #hasRoom(): boolean {
    return this.#outlet.foldLines !== undefined || !this.#outlet.hasOutput();
  }

  /** A handler may change the tree, so it is called only once all earlier patches are out. */
  #serveWaiting(): void {
    const waiting = this.#waiting;
    try {
      for (let item; this.#hasRoom && (item = waiting[this.#served]); this.#served++) {
        if (typeof item === "number") this.#fold(this.#tapes.shift(), item);
        else if (this.#outlet.hasOutput()) return;
        else item();
      }
    } catch (error) {
      this.#served = waiting.length;
      this.#stop(error);
    }
    if (this.#served >= waiting.length) this.#served = waiting.length = 0;
  }

  #attempt(parse: () => void): void {
    try {
      parse();
    } catch (error) {
      this.#stop(error);
    }
  }

  #stop(error: unknown): void {
    this.#failure = { error: publicError(error) };
    this.#unread = [];
  }
}

function endsLine(chunk: Chunk): boolean {
  return chunk.at(-1) === (typeof chunk === "string" ? "\n" : LF);
}
