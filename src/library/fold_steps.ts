import { LF } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { Engine } from "../engine/engine.ts";
import type { LineMarker } from "../engine/marking.ts";
import type { LineCursor } from "../input/lines.ts";
import { instructionInput } from "../readers/instruction_input.ts";
import { slices, type TextInput } from "../input/text_input.ts";
import { checkOutput, checkSwitch, type Output, type Settings, settle } from "../options.ts";
import { treeChunks } from "../tree/print_json.ts";
import type { ChangePrinter } from "../patch/change_printer.ts";
import { printerFor } from "../patch/printers.ts";
import { Notices } from "../readers/notices.ts";
import type { Rejection } from "../rejection.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import type { Tape } from "../tape/tape.ts";
import { TapeQueue } from "../tape/tape_queue.ts";
import { internalsOf, type OptionsTree } from "./options_tree.ts";
import { publicError, rejectionError } from "./populate_error.ts";
import type { PopulateStreamOptions } from "./stream_options.ts";
import type { Steps } from "./pull_through.ts";

type Chunk = Uint8Array | string;

/** How a stream hands out printed lines. */
export interface Delivery<O> {
  /** Whether one piece of output can hold several patches. */
  joinsPatches: boolean;
  convert(lines: Uint8Array): O;
}

/**
 * What both streams do: fold chunks into a tree, and hand out the printed lines.
 *
 * The tree changes only within `next`, and by just what that call returns. So whoever else changes
 * the same tree, patches come out in the order of the changes. Input is parsed a slice at a time,
 * and what cannot be handed out yet waits unfolded.
 */
export class FoldSteps<O> implements Steps<Chunk, O>, InstructionSink {
  readonly notices: Notices | undefined;
  readonly #settings: Settings;
  readonly #delivery: Delivery<O>;
  readonly #onError: PopulateStreamOptions["onError"];
  readonly #chunksAreLines: boolean;
  readonly #input: TextInput;
  readonly #engine: Engine;
  readonly #printer: ChangePrinter | undefined;
  readonly #finalTree: Iterator<Uint8Array, undefined> | undefined;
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

  constructor(
    tree: OptionsTree,
    options: PopulateStreamOptions & { output?: Output; source?: string },
    delivery: Delivery<O>,
  ) {
    const output = checkOutput(options.output);
    const { store, settings: treeSettings } = internalsOf(tree);
    const settings = settle(options, treeSettings);
    const { onNotice, source = "stream" } = options;
    if (onNotice) {
      this.notices = new Notices((message) => this.#waiting.push(() => onNotice(message)));
      this.notices.source = source;
    }
    this.#settings = settings;
    this.#delivery = delivery;
    this.#onError = options.onError;
    this.#chunksAreLines = checkSwitch("lines", options.lines ?? false);
    this.#input = instructionInput(settings, this);
    this.#printer = printerFor(store, output, settings);
    const printers = this.#printer ? [this.#printer] : [];
    this.#engine = new Engine(store, settings, printers, undefined, this.notices);
    if (output === "tree") this.#finalTree = treeChunks(store);
    this.#printer?.setSource(source);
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
    const { notices } = this;
    const isEmpty = this.#input.lines.linesRead === 0;
    // The instructions that wait may yet match an item key.
    if (notices) this.#waiting.push(() => notices.finish(this.#settings, isEmpty));
  }

  next(): O | undefined {
    this.#isServing = true;
    while (!this.#hasOutput && (this.#served < this.#waiting.length || this.hasUnread)) {
      if (this.#served < this.#waiting.length) this.#serveWaiting();
      else this.#attempt(() => this.#input.write(this.#unread.pop()!));
    }
    this.#isServing = false;
    if (this.#hasOutput) return this.#delivery.convert(this.#printer!.out.take());
    if (this.#failure) throw this.#failure.error;
    const json = this.#hasEnded ? this.#finalTree?.next().value : undefined;
    return json && this.#delivery.convert(json);
  }

  accept(tape: Tape, line: number): void {
    if (this.notices) this.notices.hasFound = true;
    if (this.#isNextInLine && this.#hasRoom) return this.#engine.fold(tape, line);
    this.#tapes.push(tape);
    this.#waiting.push(line);
  }

  acceptLines(lines: ByteBuffer, cursor: LineCursor, marker?: LineMarker): void {
    if (!this.#isNextInLine || !this.#delivery.joinsPatches) return;
    if (this.#engine.foldLines(lines, cursor, marker) > 0 && this.notices) {
      this.notices.hasFound = true;
    }
  }

  reject(rejection: Rejection): void {
    if (this.notices) this.notices.hasFound = true;
    const onError = this.#onError;
    if (!onError) throw rejectionError(rejection);
    this.#waiting.push(() => onError(rejectionError(rejection)));
  }

  get #isNextInLine(): boolean {
    return this.#isServing && this.#waiting.length === 0;
  }

  get #hasOutput(): boolean {
    return this.#printer !== undefined && this.#printer.out.length > 0;
  }

  get #hasRoom(): boolean {
    return this.#delivery.joinsPatches || !this.#hasOutput;
  }

  /** A handler may change the tree, so it is called only once all earlier patches are out. */
  #serveWaiting(): void {
    const waiting = this.#waiting;
    try {
      for (let item; this.#hasRoom && (item = waiting[this.#served]); this.#served++) {
        if (typeof item === "number") this.#engine.fold(this.#tapes.shift(), item);
        else if (this.#hasOutput) return;
        else item();
      }
    } catch (error) {
      this.#served = waiting.length;
      this.#stop(error);
    }
    if (this.#served === waiting.length) this.#served = waiting.length = 0;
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
