export type Input = Pick<typeof Deno.stdin, "read" | "isTerminal">;
export type Output = Pick<typeof Deno.stdout, "writeSync" | "isTerminal">;

/** Time, as a follower sees it. */
export interface Clock {
  /** In milliseconds since 1970, like the times of files. */
  now(): number;
  /** Waits until the files are worth another look. */
  pause(): Promise<void>;
  /** When the process last went on after a signal had stopped it. */
  wokenAt: number;
}

/** All that the command takes from its process but files, so that it can be called as a function. */
export interface Surroundings {
  stdin: Input;
  stdout: Output;
  stderr: Output;
  clock: Clock;
  /** Has `finish` called if a signal ends the run. It gets the signal's status, and gives the last. */
  onEndingSignal(finish: (status: number) => Promise<number>): void;
}

const POLL_MS = 70;
/** The signals that end a run, and the exit status for each: 128 and its number. */
const ENDING = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

export function thisProcess(): Surroundings {
  const clock: Clock = {
    now: Date.now,
    pause: () => new Promise((resolve) => setTimeout(resolve, POLL_MS)),
    wokenAt: 0,
  };
  listenFor("SIGCONT", () => clock.wokenAt = Date.now());
  // Without a listener, a limit on file size kills the process instead of failing the write.
  listenFor("SIGXFSZ", () => {});
  return {
    stdin: Deno.stdin,
    stdout: Deno.stdout,
    stderr: Deno.stderr,
    clock,
    onEndingSignal(finish): void {
      for (const [signal, status] of Object.entries(ENDING)) {
        listenFor(signal as Deno.Signal, async () => Deno.exit(await finish(status)));
      }
    },
  };
}

/** Windows has no SIGXFSZ, and SIGTERM only from Deno 2.7.6. A run does without what is missing. */
function listenFor(signal: Deno.Signal, listener: () => void): void {
  try {
    Deno.addSignalListener(signal, listener);
  } catch {
    // The signal keeps its default effect.
  }
}
