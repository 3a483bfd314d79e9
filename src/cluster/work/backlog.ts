import { pause } from "../nats/server.ts";
import { DataLoss } from "../store/data_loss.ts";
import { Fenced } from "../store/fenced_log.ts";
import type { BatchId } from "../store/folded_batches.ts";
import { FIRST_POSITION } from "../store/history_format.ts";
import type { Delivery, Inbox } from "../store/inbox.ts";

/** A sender gets this long to write its receipt before a hole in the inbox is passed over. */
const RECEIPT_WAIT_MS = 2000;

/** A worker's place in one inbox: how far it has read, and what it may drop. */
export class Backlog {
  /** The sequence number up to which all has been dealt with, though perhaps not committed. */
  position = 0;
  readonly #inbox: Inbox;
  /** The last message that was dealt with, and the last of those that is committed. */
  #last = 0;
  #committed = 0;
  #droppedBefore = 0;
  /** The large batches that were dealt with, and whose pieces are still there. */
  #large: (BatchId & { seq: number })[] = [];
  /** Whether there is a number after the position that has no message. */
  hasHole = false;

  constructor(inbox: Inbox) {
    this.#inbox = inbox;
  }

  get canDrop(): boolean {
    return this.#droppedBefore < this.#committed;
  }

  /** The next batch, unless a hole after the `committed` position comes first. */
  async next(committed: number): Promise<Delivery | undefined> {
    const delivery = await this.#inbox.next(this.position + 1, false);
    this.hasHole ||= delivery !== undefined &&
      delivery.seq > Math.max(this.position, committed) + 1;
    return this.hasHole ? undefined : delivery;
  }

  pass({ seq, isLarge, sender, number }: Delivery): void {
    this.position = this.#last = seq;
    if (isLarge) this.#large.push({ seq, sender, number });
  }

  noteCommit(): void {
    this.#committed = this.#last;
  }

  /** For when `next` gives nothing: looks for a hole at the end, which only the leader knows of. */
  async checkEnd(committed: number): Promise<void> {
    const { last_seq } = await this.#inbox.stream.state();
    // A stream that has shrunk will use numbers again, so it must be read from its start.
    if (last_seq < this.position) throw new Fenced();
    const position = Math.max(this.position, committed);
    this.hasHole = last_seq > position &&
      (await this.#inbox.next(position + 1, true))?.seq !== position + 1;
  }

  /** Moves the position past numbers that the server has refused. Throws if one was a batch. */
  async crossHole(committed: number): Promise<void> {
    const { stream, receipts } = this.#inbox;
    const start = Math.max(this.position, committed) + 1;
    const { last_seq } = await stream.state();
    await pause(RECEIPT_WAIT_MS);
    const end = Math.min((await this.#inbox.next(start, true))?.seq ?? Infinity, last_seq + 1);
    const lost = (await receipts.all()).filter((seq) => seq >= start && seq < end).sort((a, b) =>
      a - b
    );
    if (lost.length > 0) {
      const which = lost.length === 1
        ? `1 batch of instructions, message ${lost[0]}, is`
        : `${lost.length} batches of instructions, from message ${lost[0]} to ${lost.at(-1)}, are`;
      throw new DataLoss(`${which} missing from the stream ${stream.name}`);
    }
    this.position = end - 1;
    this.hasHole = false;
  }

  /**
   * Drops what is committed, but for the last batch. So the stream is never empty, which some servers
   * would number afresh after a crash, and its first message is folded, as release 0.3.0 expects.
   */
  async drop(): Promise<void> {
    const committed = this.#committed;
    while (this.#large.length > 0 && this.#large[0]!.seq <= committed) {
      await this.#inbox.dropPieces(this.#large.shift()!);
    }
    if (this.canDrop) await this.#inbox.stream.dropBefore(committed);
    this.#droppedBefore = Math.max(this.#droppedBefore, committed);
  }

  /** For a full server: drops the last folded batch too, if others follow it. */
  async dropAll(): Promise<void> {
    const { stream } = this.#inbox;
    const committed = this.#committed;
    await this.drop();
    if (committed <= FIRST_POSITION || this.#droppedBefore > committed) return;
    if (!await stream.find(committed + 1)) return;
    await stream.drop(committed);
    this.#droppedBefore = Math.max(this.#droppedBefore, committed + 1);
  }
}
