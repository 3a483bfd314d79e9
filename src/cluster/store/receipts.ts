import { unlessFull } from "../nats/errors.ts";
import type { Stream } from "../nats/stream.ts";

const encoder = new TextEncoder();

/**
 * The sequence numbers that the server has acknowledged for one stream, as its writers have noted
 * them in another. A number without a message is a loss only if a receipt has it.
 */
export class Receipts {
  readonly #store: Stream;
  readonly #kind: string;

  constructor(store: Stream, role: string) {
    this.#store = store;
    this.#kind = `receipt.${role}`;
  }

  /** Returns false if the server is full. That fails no command, since the messages are stored. */
  async add(seqs: number[]): Promise<boolean> {
    const store = this.#store;
    const data = encoder.encode(JSON.stringify(seqs));
    const seq = await store.server.retry(() => store.tryToAppend(this.#kind, data))
      .catch(unlessFull);
    return seq !== undefined;
  }

  async all(): Promise<number[]> {
    const messages = await Array.fromAsync(this.#store.messagesOf(this.#kind));
    return messages.flatMap((message) => message.json<number[]>());
  }

  /** The last number in the last receipt, or 0. */
  async last(): Promise<number> {
    return (await this.#store.findLast(this.#kind))?.json<number[]>().at(-1) ?? 0;
  }

  /** Drops the oldest receipts, as long as they have no number above `seq`. */
  async dropThrough(seq: number): Promise<void> {
    for await (const message of this.#store.messagesOf(this.#kind)) {
      if (message.json<number[]>().at(-1)! > seq) return;
      await this.#store.drop(message.seq);
    }
  }
}
