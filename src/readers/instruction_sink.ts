import { asFault, type Problem, type Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import type { Notices } from "./notices.ts";

/** Takes what a reader finds. Either method may throw to stop the reading for good. */
export interface InstructionSink {
  /**
   * Takes a whole instruction that started on `line`, or throws a `Fault` to have it rejected. The
   * tape is reused afterwards.
   */
  accept(tape: Tape, line: number): void;
  reject(rejection: Rejection): void;
  readonly notices?: Notices | undefined;
}

/** Returns what is wrong if the sink has no use for the instruction. */
export function offer(sink: InstructionSink, tape: Tape, line: number): Problem | undefined {
  try {
    sink.accept(tape, line);
  } catch (error) {
    return asFault(error).problem;
  }
}
