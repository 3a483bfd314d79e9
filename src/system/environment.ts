export type Input = Pick<typeof Deno.stdin, "read" | "isTerminal">;
export type Output = Pick<typeof Deno.stdout, "writeSync" | "isTerminal">;

/** The time and the waits of a command, which tests replace. */
export interface Clock {
  /** In milliseconds since 1970, like the times of files. */
  now(): number;
  /** Waits until followed files should be polled again. */
  pause(): Promise<void>;
  /** When the process last went on after a signal had stopped it. */
  wokenAt: number;
}

/** All that the command takes from its process but files, so that it can be called as a function. */
export interface Environment {
  stdin: Input;
  stdout: Output;
  stderr: Output;
  clock: Clock;
  /** The environment variables, or nothing if reading them is not permitted. */
  variables(): Record<string, string> | undefined;
  /** Calls `finish` with a signal's exit status, and exits with the status that it returns. */
  onEndingSignal(finish: (status: number) => number | Promise<number>): void;
}

const POLL_MS = 70;
/** The signals that end a run, and the exit status for each: 128 and its number. */
const ENDING = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

export function thisProcess(): Environment {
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
    variables,
    onEndingSignal(finish): void {
      for (const [signal, status] of Object.entries(ENDING)) {
        listenFor(signal as Deno.Signal, async () => {
          const result = finish(status);
          // Even a needless `await` would let a read that has just ended be folded after the finish.
          Deno.exit(typeof result === "number" ? result : await result);
        });
      }
    },
  };
}

function variables(): Record<string, string> | undefined {
  // On a terminal, Deno would ask for a permission that was neither granted nor denied.
  if (Deno.permissions.querySync({ name: "env" }).state === "prompt") return undefined;
  try {
    return Deno.env.toObject();
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) return undefined;
    throw error;
  }
}

/** Windows has no SIGXFSZ, and SIGTERM only from Deno 2.7.6. A run does without what is missing. */
function listenFor(signal: Deno.Signal, listener: () => void): void {
  try {
    Deno.addSignalListener(signal, listener);
  } catch {
    // The signal keeps its default effect.
  }
}
