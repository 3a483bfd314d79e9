/** The signals that end a run, and the exit status for each: 128 and its number. */
const ENDING = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/** Windows has no SIGXFSZ, and SIGTERM only from Deno 2.7.6. A run does without what is missing. */
export function listenFor(signal: Deno.Signal, listener: () => void): void {
  try {
    Deno.addSignalListener(signal, listener);
  } catch {
    // The signal keeps its default effect.
  }
}

export function onEndingSignal(listener: (status: number) => void): void {
  for (const [signal, status] of Object.entries(ENDING)) {
    listenFor(signal as Deno.Signal, () => listener(status));
  }
}
