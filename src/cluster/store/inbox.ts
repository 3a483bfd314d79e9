import { Failure } from "../../system/failure.ts";
import { announceAppend } from "../nats/append_watcher.ts";
import type { Stream } from "../nats/stream.ts";
import { DataLoss } from "./data_loss.ts";
import { type BatchId, isAnonymous, MEMORY_MS } from "./folded_batches.ts";
import { randomId } from "./names.ts";
import { cut, join, splitHead, withHead } from "./pieces.ts";
import type { Receipts } from "./receipts.ts";
import type { SharedTree } from "./shared_tree.ts";

const SENDER = "Populate-Sender";
const NUMBER = "Populate-Number";

export interface Delivery extends BatchId {
  seq: number;
  /** When the server stored it. */
  time: number;
  /** Whether it has pieces, which must be dropped once it is folded. */
  isLarge: boolean;
  /** Gives the batch. Throws `DataLoss` if a piece of it is gone. */
  open(): Promise<Uint8Array>;
}

/**
 * The batches that wait for a partition's worker.
 *
 * Many senders write here, and any may die in the middle of a large batch. So the pieces of such a
 * batch go into a stream apart, and one message here refers to them all.
 */
export class Inbox {
  readonly stream: Stream;
  readonly receipts: Receipts;
  readonly #tree: SharedTree;

  constructor(tree: SharedTree, partition: number) {
    this.#tree = tree;
    this.stream = tree.input(partition);
    this.receipts = tree.receiptsFor(this.stream);
  }

  async create(): Promise<void> {
    const { stream } = this;
    await stream.create();
    await stream.server.retry(() => stream.tryToAppend("start", new Uint8Array()));
  }

  /** Returns its sequence number. It may be stored twice, and the worker knows that by its id. */
  async deliver(id: BatchId, batch: Uint8Array): Promise<number> {
    const { stream } = this;
    const isLarge = batch.length > stream.server.pieceSize;
    const data = isLarge ? withHead(await this.#storePieces(id, batch)) : batch;
    const fields = { [SENDER]: id.sender, [NUMBER]: String(id.number) };
    const deadline = isAnonymous(id.sender) ? Date.now() + MEMORY_MS / 2 : Infinity;
    const seq = await stream.server.retry(() => {
      if (Date.now() < deadline) {
        return stream.tryToAppend(isLarge ? "large" : "batch", data, fields);
      }
      throw new Failure("stood still too long to tell what the server has stored; use --sender");
    });
    announceAppend(stream, seq);
    return seq;
  }

  /** The first batch from `from` on. If one `isExpected`, every replica is asked. */
  async next(from: number, isExpected: boolean): Promise<Delivery | undefined> {
    const message = await this.stream.next(from, isExpected);
    if (!message) return undefined;
    const { seq, header, data, time } = message;
    const isLarge = this.stream.kindOf(message) === "large";
    return {
      sender: header.get(SENDER),
      number: Number(header.get(NUMBER)),
      seq,
      time: time.getTime(),
      isLarge,
      open: () => isLarge ? this.#fetchPieces(splitHead<number[]>(data)[0]) : Promise.resolve(data),
    };
  }

  dropPieces({ sender, number }: BatchId): Promise<void> {
    return this.#tree.pieces.dropKind(`${sender}.${number}.*`);
  }

  async #storePieces({ sender, number }: BatchId, batch: Uint8Array): Promise<number[]> {
    const { pieces, server } = this.#tree;
    const kind = `${sender}.${number}.${randomId()}`;
    const places: number[] = [];
    try {
      for (const piece of cut(batch, server.pieceSize)) {
        places.push(await server.retry(() => pieces.tryToAppend(kind, piece)));
      }
    } catch (error) {
      await pieces.dropKind(kind).catch(() => {});
      throw error;
    }
    return places;
  }

  async #fetchPieces(places: number[]): Promise<Uint8Array> {
    const stream = this.#tree.pieces;
    const pieces: Uint8Array[] = [];
    for (const seq of places) {
      const message = await stream.next(seq, true);
      if (message?.seq !== seq) {
        throw new DataLoss(
          `message ${seq} of the stream ${stream.name}, a piece of a batch, is missing`,
        );
      }
      pieces.push(message.data);
    }
    return join(pieces);
  }
}
