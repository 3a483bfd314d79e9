import { LF } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { LineMarker } from "../engine/marking.ts";
import type { LineCursor } from "../input/lines.ts";
import { slices, type TextInput } from "../input/text_input.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import type { Notices } from "../records/notices.ts";
import type { Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import { TapeQueue } from "../tape/tape_queue.ts";
import { libraryNotices, type OnNotice } from "./library_notices.ts";
import { internalsOf, type OptionsTree } from "./options_tree.ts";
import { type PopulateError, publicError, rejectionError } from "./populate_error.ts";
import type { Printouts } from "./printouts.ts";
import type { PullTransformer } from "./pull_through.ts";
import type { Subscriptions } from "./subscriptions.ts";
import type { Operation } from "./types.ts";

export type Chunk = Uint8Array | string;
type OnError = ((error: PopulateError) => void) | undefined;

export function sourceName({ settings }: Pipeline): string {
  return settings.source as string ?? "stream";
}

/** The part in which the two streams differ: it folds, and collects chunks of type `O`. */
export interface StreamOutput<O> {
  fold(tape: Tape, line: number): void;
  /** Folds likewise, and also returns the patch, for the tree's listeners. */
  foldForListeners(tape: Tape, line: number): readonly Operation[];
  /**
   * Folds as many whole lines as the kernel can in one call, and returns how many. Only an output
   * whose chunks can hold several patches has this method.
   */
  foldLines?(lines: ByteBuffer, cursor: LineCursor, marker?: LineMarker): number;
  hasOutput(): boolean;
  take(): O;
  /** The chunks to give after the end of input, such as the printed tree. */
  readonly final?: Generator<O, void> | undefined;
}

export type CreateOutput<O> = (
  tree: OptionsTree,
  pipeline: Pipeline,
  notices?: Notices,
) => StreamOutput<O>;

/**
 * Folds the chunks of a stream into a tree, and gives the patches one read at a time.
 *
 * The tree changes only during `next`, and only by the patches which that call returns. Patches
 * therefore come out in the order of the changes, even if other code changes the same tree. Input
 * is parsed one slice at a time, and instructions are queued until a read asks for their output.
 */
export class StreamFolder<O> implements PullTransformer<Chunk, O>, InstructionSink {
  readonly notices: Notices | undefined;
  readonly #printouts: Printouts;
  readonly #subscriptions: Subscriptions;
  readonly #output: StreamOutput<O>;
  readonly #onError: OnError;
  readonly #chunksAreLines: boolean;
  readonly #input: TextInput;
  /** The slices that are not parsed yet, in reverse order. */
  #unread: Chunk[] = [];
  /**
   * Work that waits for a read. A number is the line of the next instruction in `#tapes`, and a
   * function calls one of the user's handlers.
   */
  readonly #queue: (number | (() => void))[] = [];
  #queueHead = 0;
  readonly #tapes = new TapeQueue();
  #isReadPending = false;
  #hasEnded = false;
  /** The error that ended parsing. It is thrown once all earlier output has been read. */
  #failure: { error: unknown } | undefined;

  constructor(tree: OptionsTree, pipeline: Pipeline, createOutput: CreateOutput<O>) {
    const { settings } = pipeline;
    const onNotice = settings.onNotice as OnNotice;
    if (onNotice) {
      const enqueue = (message: string) => this.#queue.push(() => onNotice(message));
      this.notices = libraryNotices(settings, enqueue);
      this.notices.source = sourceName(pipeline);
    }
    ({ printouts: this.#printouts, subscriptions: this.#subscriptions } = internalsOf(tree));
    this.#onError = settings.onError as OnError;
    this.#chunksAreLines = settings.lines === true;
    this.#input = pipeline.input(this);
    this.#output = createOutput(tree, pipeline, this.notices);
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
    this.#queue.length = 0;
    this.#output.final?.return();
  }

  next(): O | undefined {
    this.#isReadPending = true;
    while (!this.#output.hasOutput() && (this.#queueHead < this.#queue.length || this.hasUnread)) {
      if (this.#queueHead < this.#queue.length) this.#drainQueue();
      else this.#attempt(() => this.#input.write(this.#unread.pop()!));
    }
    this.#isReadPending = false;
    if (this.#output.hasOutput()) return this.#output.take();
    if (this.#failure) throw this.#failure.error;
    return this.#hasEnded ? this.#output.final?.next().value ?? undefined : undefined;
  }

  accept(tape: Tape, line: number): void {
    if (this.notices) this.notices.hasFoundInstruction = true;
    if (this.#canFoldNow && this.#hasRoom) return this.#fold(tape, line);
    this.#tapes.push(tape);
    this.#queue.push(line);
  }

  acceptLines(lines: ByteBuffer, cursor: LineCursor, marker?: LineMarker): void {
    if (!this.#canFoldNow || !this.#output.foldLines) return;
    this.#printouts.finishAll();
    if (this.#output.foldLines(lines, cursor, marker) > 0 && this.notices) {
      this.notices.hasFoundInstruction = true;
    }
  }

  reject(rejection: Rejection): void {
    if (this.notices) this.notices.hasFoundInstruction = true;
    const onError = this.#onError;
    if (!onError) throw rejectionError(rejection);
    this.#queue.push(() => onError(rejectionError(rejection)));
  }

  #fold(tape: Tape, line: number): void {
    this.#printouts.finishAll();
    if (!this.#subscriptions.hasListeners) return this.#output.fold(tape, line);
    this.#subscriptions.record(this.#output.foldForListeners(tape, line));
    this.#subscriptions.deliver();
  }

  /**
   * Whether a read is waiting for output, and no earlier work is queued. A listener may call the
   * library, so it must not run within the parser.
   */
  get #canFoldNow(): boolean {
    return this.#isReadPending && this.#queue.length === 0 && !this.#subscriptions.hasListeners;
  }

  /** Whether the current chunk of output can take another patch. */
  get #hasRoom(): boolean {
    const batches = this.#output.foldLines !== undefined && !this.#subscriptions.hasListeners;
    return batches || !this.#output.hasOutput();
  }

  /** A handler may change the tree, so it is called only once all earlier patches are out. */
  #drainQueue(): void {
    const queue = this.#queue;
    try {
      for (let item; this.#hasRoom && (item = queue[this.#queueHead]); this.#queueHead++) {
        if (typeof item === "number") this.#fold(this.#tapes.shift(), item);
        else if (this.#output.hasOutput()) return;
        else item();
      }
    } catch (error) {
      this.#queueHead = queue.length;
      this.#stop(error);
    }
    if (this.#queueHead >= queue.length) this.#queueHead = queue.length = 0;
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
