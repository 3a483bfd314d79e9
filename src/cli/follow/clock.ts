import { listenFor } from "../signals.ts";

const POLL_MS = 70;

/** Time, as a follower sees it. Tests bring their own. */
export interface Clock {
  /** In milliseconds since 1970, like the times of files. */
  now(): number;
  /** Waits until the files are worth another look. */
  pause(): Promise<void>;
  /** When the process last went on after a signal had stopped it. */
  readonly wokenAt: number;
}

export function systemClock(): Clock {
  const clock = {
    now: Date.now,
    pause: (): Promise<void> => new Promise((resolve) => setTimeout(resolve, POLL_MS)),
    wokenAt: 0,
  };
  listenFor("SIGCONT", () => clock.wokenAt = Date.now());
  return clock;
}
