import type { Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";

/** Takes what a reader finds. Either method may throw to stop the reading for good. */
export interface InstructionSink {
  /** Takes a whole instruction that started on `line`. The tape is reused afterwards. */
  accept(tape: Tape, line: number): void;
  reject(rejection: Rejection): void;
}
