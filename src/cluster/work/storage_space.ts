import { Full, unlessFull } from "../nats/errors.ts";
import { Limiter } from "../nats/limiter.ts";
import { pause } from "../nats/server.ts";
import { Reserve } from "../store/reserve.ts";
import type { SharedTree } from "../store/shared_tree.ts";

/** How long space counts as short after the server has refused a write. */
const SHORT_MS = 10 * 60_000;
const RETRY = { times: 20, afterMs: 500 };

/**
 * The storage on the server, as one worker's partitions share it. Patches must be stored before their
 * batches can be dropped, and a snapshot before the patches. So when space is short, partitions take
 * turns, and each frees what it has used before the next one writes.
 */
export class StorageSpace {
  /** For each partition, a function that drops what it can without writing anything. */
  readonly droppers: Set<() => Promise<void>> = new Set();
  readonly #server: string;
  readonly #reserve: Reserve;
  readonly #turns = new Limiter(1);
  /** The steps that have started without a turn. */
  readonly #running = new Set<Promise<unknown>>();
  #shortUntil = 0;

  constructor({ server, reserve, fullSubject }: SharedTree) {
    this.#server = server.shown;
    this.#reserve = new Reserve(reserve);
    server.connection.subscribe(fullSubject, {
      callback: (error) => void (error ?? this.#noteFull()),
    });
  }

  get isShort(): boolean {
    return performance.now() < this.#shortUntil;
  }

  async noteStored(bytes: number): Promise<void> {
    if (!this.isShort) await this.#reserve.growWith(bytes).catch(unlessFull);
  }

  /** Runs a step that writes. If the server is full, it frees space and runs the step again. */
  async run<T>(step: () => Promise<T>): Promise<T> {
    for (let refusals = 0;; await pause(refusals > 1 ? RETRY.afterMs : 10)) {
      try {
        return await (this.isShort ? this.#inTurn(step) : this.#atOnce(step));
      } catch (error) {
        if (!(error instanceof Full)) throw error;
        if (++refusals < RETRY.times) await this.free();
        else {throw new Full(
            this.#server,
            "All that is folded has been dropped, so give it more room",
          );}
      }
    }
  }

  free(): Promise<void> {
    this.#noteFull();
    return this.#inTurn(async () => {
      for (const drop of this.droppers) await drop();
      await this.#reserve.release();
    });
  }

  #noteFull(): void {
    this.#shortUntil = performance.now() + SHORT_MS;
  }

  #inTurn<T>(step: () => Promise<T>): Promise<T> {
    return this.#turns.run(() => Promise.allSettled(this.#running).then(step));
  }

  #atOnce<T>(step: () => Promise<T>): Promise<T> {
    const running = step().finally(() => this.#running.delete(running));
    this.#running.add(running);
    return running;
  }
}
