import type { Clock } from "../system/environment.ts";

/** How long the command may work before it lets the event loop run. */
const MAX_BUSY_MS = 200;

/** Lets the event loop run now and then, because signal listeners are called only then. */
export class Pacer {
  readonly #clock: Clock;
  readonly #flush: () => void;
  #busySince: number;

  constructor(clock: Clock, flush: () => void) {
    this.#clock = clock;
    this.#flush = flush;
    this.#busySince = clock.now();
  }

  get isDue(): boolean {
    return Math.abs(this.#clock.now() - this.#busySince) > MAX_BUSY_MS;
  }

  /** Writes all output so far, since a signal may end the run here, and pauses if that is due. */
  async checkpoint(): Promise<void> {
    this.#flush();
    if (!this.isDue) return;
    await new Promise((resolve) => setTimeout(resolve));
    this.restart();
  }

  /** Starts the interval anew. Call it when the event loop has just run anyway. */
  restart(): void {
    this.#busySince = this.#clock.now();
  }
}
