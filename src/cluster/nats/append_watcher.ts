import type { Subscription } from "./client.ts";
import type { Stream } from "./stream.ts";

/** An announcement can be lost, so a reader also polls this often. */
const POLL_MS = 1000;

/** Tells the readers of a stream that it now goes as far as `seq`. */
export function announceAppend({ server, subject }: Stream, seq: number): void {
  server.connection.publish(subject, String(seq));
}

/** Wakes a reader that has caught up with a stream when a writer announces another message. */
export class AppendWatcher {
  readonly #subscription: Subscription;
  #heard = 0;
  #wake = (): void => {};
  /** A message that has been announced may not be on every replica yet. */
  #retry = { seq: 0, ms: 0 };

  constructor({ server, subject }: Stream) {
    this.#subscription = server.connection.subscribe(subject, {
      callback: (error, message) => {
        if (!error) this.#heard = Math.max(this.#heard, Number(message.string()) || 0);
        this.#wake();
      },
    });
  }

  [Symbol.dispose](): void {
    this.#subscription.unsubscribe();
  }

  /** Waits until it is worth asking for `seq` again. Returns false if nothing was announced. */
  wait(seq: number, ms: number = POLL_MS): Promise<boolean> {
    const retry = this.#retry = { seq, ms: this.#retry.seq === seq ? this.#retry.ms * 2 + 1 : 0 };
    const isAnnounced = this.#heard >= seq && retry.ms < ms;
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(isAnnounced), isAnnounced ? retry.ms : ms);
      this.#wake = () => {
        clearTimeout(timer);
        this.#retry.seq = 0;
        resolve(true);
      };
    });
  }

  interrupt(): void {
    this.#wake();
  }
}
