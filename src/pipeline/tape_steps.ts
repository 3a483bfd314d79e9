import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { LineMarker } from "../engine/marking.ts";
import type { LineCursor } from "../input/lines.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import type { Notices } from "../records/notices.ts";
import type { TapeStep } from "../records/tape_step.ts";
import type { Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import type { Store } from "../tree/store.ts";

/** Takes each instruction through some steps, and then passes it on. */
export class TapeSteps implements InstructionSink {
  readonly notices: Notices | undefined;
  readonly #steps: readonly TapeStep[];
  readonly #sink: InstructionSink;

  constructor(steps: readonly TapeStep[], sink: InstructionSink) {
    this.notices = sink.notices;
    this.#steps = steps;
    this.#sink = sink;
  }

  get store(): Store | undefined {
    return this.#sink.store;
  }

  accept(tape: Tape, line: number): void {
    const steps = this.#steps;
    for (let i = 0; i < steps.length; i++) if (!steps[i]!.apply(tape, line)) return;
    this.#sink.accept(tape, line);
  }

  acceptLines(
    lines: ByteBuffer,
    cursor: LineCursor,
    marker?: LineMarker,
    counted?: (count: number) => void,
  ): void {
    if (this.#steps.some(({ needsEveryTape }) => needsEveryTape)) return;
    this.#sink.acceptLines?.(lines, cursor, marker, counted);
  }

  reject(rejection: Rejection): void {
    this.#sink.reject(rejection);
  }
}
