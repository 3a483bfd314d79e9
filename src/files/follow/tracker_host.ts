import type { Settings } from "../../options/settings.ts";
import type { Pipeline } from "../../pipeline/pipeline.ts";
import type { InstructionSink } from "../../readers/instruction_sink.ts";
import type { Clock } from "../../system/environment.ts";
import type { SourceFailure } from "../../system/failure.ts";
import type { Pacer } from "../pacer.ts";

/** What a tracker and its parts need from the run that they read for. */
export interface TrackerHost extends InstructionSink {
  readonly settings: Settings;
  readonly pipeline: Pipeline;
  readonly clock: Clock;
  readonly pacer: Pacer;
  /** Lets a signal be heard, if that is due. The bookmarks must be fit to be saved. */
  pauseIfDue(): Promise<void>;
  setSource(name: string): void;
  flush(): void;
  count(bytes: number, lines: number): void;
  say(message: string): void;
  /** Reports a file that cannot be read. It may throw to stop the run. */
  fail(failure: SourceFailure): void;
  beforeWaiting(): void;
  /** The tracker awaits this after each chunk, so that the host can slow the reading down. */
  throttle?(): Promise<void>;
}
