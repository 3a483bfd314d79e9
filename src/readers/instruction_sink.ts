import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { LineMarker } from "../engine/marking.ts";
import type { LineCursor } from "../input/lines.ts";
import type { Notices } from "../records/notices.ts";
import { asFault, type Problem, type Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import type { Store } from "../tree/store.ts";

/** Receives what a reader finds. Any method may throw to stop the reading for good. */
export interface InstructionSink {
  /**
   * Takes a whole instruction that started on `line`, or throws a `Fault` to have it rejected. The
   * tape is reused afterwards.
   */
  accept(tape: Tape, line: number): void;
  /**
   * A fast path that may parse and apply simple lines by itself, and move `cursor` past them. It
   * tells `counted` how many instructions it applied before it does anything that depends on that.
   */
  acceptLines?(
    lines: ByteBuffer,
    cursor: LineCursor,
    marker?: LineMarker,
    counted?: (count: number) => void,
  ): void;
  reject(rejection: Rejection): void;
  /** The tree that the instructions go into, for a reader whose notices depend on that. */
  readonly store?: Store | undefined;
  readonly notices?: Notices | undefined;
}

/** Gives an instruction to the sink. Returns the problem if the sink rejects it. */
export function offer(sink: InstructionSink, tape: Tape, line: number): Problem | undefined {
  try {
    sink.accept(tape, line);
  } catch (error) {
    return asFault(error).problem;
  }
}
