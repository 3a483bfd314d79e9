import { slices, type TextInput } from "../input/text_input.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import type { Notices } from "../records/notices.ts";
import type { Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import { TapeQueue } from "../tape/tape_queue.ts";
import type { Store } from "../tree/store.ts";
import type { Pacer } from "./pacer.ts";

/**
 * Passes instructions on to a sink, and lets the pacer pause between them. A reader cannot stop in
 * the middle of a slice, so once a pause is due, the slice's remaining instructions are queued
 * here.
 */
export class PacedSink implements InstructionSink {
  readonly notices: Notices | undefined;
  readonly #sink: InstructionSink;
  readonly #pacer: Pacer;
  readonly #tapes = new TapeQueue();
  #waiting: (() => void)[] | undefined;
  #isWriting = false;

  constructor(sink: InstructionSink, pacer: Pacer) {
    this.notices = sink.notices;
    this.#sink = sink;
    this.#pacer = pacer;
  }

  /**
   * Writes a chunk to `input`, whose reader must have this object as its sink. The promise resolves
   * when all of the chunk's instructions have been passed on.
   */
  async write(input: TextInput, chunk: Uint8Array): Promise<void> {
    for (const slice of slices(chunk)) {
      this.#isWriting = true;
      input.write(slice);
      this.#isWriting = false;
      const waiting = this.#waiting ?? [];
      this.#waiting = undefined;
      for (const pass of waiting) {
        if (this.#pacer.isDue) await this.#pacer.checkpoint();
        pass();
      }
      await this.#pacer.checkpoint();
    }
  }

  get store(): Store | undefined {
    return this.#sink.store;
  }

  accept(tape: Tape, line: number): void {
    if (this.#waiting) {
      this.#tapes.push(tape);
      this.#waiting.push(() => this.#sink.accept(this.#tapes.shift(), line));
      return;
    }
    this.#sink.accept(tape, line);
    if (this.#isWriting && this.#pacer.isDue) this.#waiting = [];
  }

  /** The kernel takes no instruction that could be slow, so its lines need no pauses. */
  acceptLines(...args: Parameters<Required<InstructionSink>["acceptLines"]>): void {
    if (!this.#waiting) this.#sink.acceptLines?.(...args);
  }

  reject(rejection: Rejection): void {
    if (this.#waiting) this.#waiting.push(() => this.#sink.reject(rejection));
    else this.#sink.reject(rejection);
  }
}
