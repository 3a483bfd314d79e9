import type { Receipts } from "../store/receipts.ts";

/** Each partition needs a message of its own, so with many of them receipts are written less often. */
const DELAY_MS = { least: 1000, perPartition: 40 };

/** Collects the sequence numbers of a sender's batches, and writes their receipts a moment later. */
export class PendingReceipts {
  #pending = new Map<Receipts, number[]>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #delay: number = DELAY_MS.least;
  #writing: Promise<unknown> = Promise.resolve();

  add(receipts: Receipts, seq: number): void {
    const seqs = this.#pending.get(receipts) ?? [];
    seqs.push(seq);
    this.#pending.set(receipts, seqs);
    // A failure stays in `#writing`, and the last flush reports it.
    this.#timer ??= setTimeout(() => this.flush().catch(() => {}), this.#delay);
  }

  async flush(): Promise<void> {
    const pending = [...this.#pending];
    this.#pending = new Map();
    this.#timer = void clearTimeout(this.#timer);
    this.#delay = Math.max(DELAY_MS.least, pending.length * DELAY_MS.perPartition);
    const writes = pending.map(([receipts, seqs]) => receipts.add(seqs));
    await (this.#writing = Promise.all([this.#writing, ...writes]).then(() => {}));
  }
}
