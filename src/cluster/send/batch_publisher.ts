import { anonymousSender } from "../store/folded_batches.ts";
import { Inbox } from "../store/inbox.ts";
import { Reserve } from "../store/reserve.ts";
import type { SharedTree } from "../store/shared_tree.ts";
import type { Outbox } from "./outbox.ts";
import { PendingReceipts } from "./pending_receipts.ts";
import { type Batch, type Round, sizeOf } from "./round.ts";

/** Publishes a sender's batches to the inboxes of their partitions, one round at a time. */
export class BatchPublisher {
  readonly receipts: PendingReceipts = new PendingReceipts();
  readonly #inboxes: Inbox[];
  readonly #outbox: Outbox | undefined;
  readonly #reserve: Reserve;
  readonly #sender: string;
  #nextNumber = 1;

  constructor(tree: SharedTree, outbox: Outbox | undefined) {
    this.#inboxes = tree.partitions.map((partition) => new Inbox(tree, partition));
    this.#outbox = outbox;
    this.#reserve = new Reserve(tree.reserve);
    this.#sender = outbox?.sender ?? anonymousSender();
  }

  async send(batches: Batch[]): Promise<void> {
    // If a power cut takes the outbox's last rounds, the clock keeps their numbers from being reused.
    const round = { number: Math.max(this.#nextNumber, Date.now() * 1000), batches };
    await this.#outbox?.keep(round);
    // Batches that took the last of the room could never be folded.
    await this.#reserve.growWith(sizeOf(batches));
    await this.deliver(round);
  }

  async deliver({ number, batches }: Round): Promise<void> {
    this.#nextNumber = number + batches.length;
    const queues = Map.groupBy(batches.entries(), ([, { partition }]) => partition);
    await Promise.all(
      queues.values().map(async (queue) => {
        for (const [i, { partition, bytes }] of queue) {
          const inbox = this.#inboxes[partition]!;
          const seq = await inbox.deliver({ sender: this.#sender, number: number + i }, bytes);
          this.receipts.add(inbox.receipts, seq);
        }
      }),
    );
  }
}
