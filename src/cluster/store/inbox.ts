import { Failure } from "../../cli/failure.ts";
import { ring } from "../nats/bell.ts";
import type { Stream } from "../nats/stream.ts";
import { isAnonymous, MEMORY_MS, type Stamp } from "./folded.ts";
import { randomId } from "./names.ts";
import { cut, join, splitHead, withHead } from "./pieces.ts";
import type { SharedTree } from "./shared_tree.ts";

const SENDER = "Populate-Sender";
const NUMBER = "Populate-Number";

export interface Delivery extends Stamp {
  /** When the server stored it. */
  time: number;
  /** Whether it has pieces, which must be dropped once it is folded. */
  isLarge: boolean;
  /** Gives the batch, or nothing if a piece of it is not there. */
  open(): Promise<Uint8Array | undefined>;
}

/**
 * The batches that wait for a partition's worker. The first message is always one that has been
 * dealt with, so the stream is never empty, and its length says how far behind the worker is.
 *
 * Many senders write here, and any may die in the middle of a large batch. So the pieces of such a
 * batch go into a stream apart, and one message here refers to them all.
 */
export class Inbox {
  readonly stream: Stream;
  readonly #tree: SharedTree;

  constructor(tree: SharedTree, partition: number) {
    this.#tree = tree;
    this.stream = tree.input(partition);
  }

  async create(): Promise<void> {
    const { stream } = this;
    await stream.create(this.#tree.definition.replicas);
    await stream.server.insist(() => stream.tryToAppend("start", new Uint8Array()));
  }

  /** The batch may be stored more than once. The worker knows a repeat by its stamp. */
  async deliver(stamp: Stamp, batch: Uint8Array): Promise<void> {
    const { stream } = this;
    const isLarge = batch.length > stream.server.pieceSize;
    const data = isLarge ? withHead(await this.#storePieces(stamp, batch)) : batch;
    const fields = { [SENDER]: stamp.sender, [NUMBER]: String(stamp.number) };
    const deadline = isAnonymous(stamp.sender) ? Date.now() + MEMORY_MS / 2 : Infinity;
    const seq = await stream.server.insist(() => {
      if (Date.now() < deadline) {
        return stream.tryToAppend(isLarge ? "large" : "batch", data, fields);
      }
      throw new Failure("stood still too long to tell what the server has stored; use --sender");
    });
    ring(stream, seq);
  }

  async get(seq: number): Promise<Delivery | undefined> {
    const message = await this.stream.get(seq);
    if (!message) return undefined;
    const { header, data, time } = message;
    const isLarge = this.stream.kindOf(message) === "large";
    return {
      sender: header.get(SENDER),
      number: Number(header.get(NUMBER)),
      time: time.getTime(),
      isLarge,
      open: () => isLarge ? this.#fetchPieces(splitHead<number[]>(data)[0]) : Promise.resolve(data),
    };
  }

  /** Drops all before `seq`, and first the pieces of the `large` batches up to there. */
  async dropFolded(seq: number, large: Stamp[]): Promise<void> {
    for (const { sender, number } of large) {
      await this.#tree.pieces.dropKind(`${sender}.${number}.*`);
    }
    await this.stream.dropBefore(seq);
  }

  async #storePieces({ sender, number }: Stamp, batch: Uint8Array): Promise<number[]> {
    const { pieces, server } = this.#tree;
    const kind = `${sender}.${number}.${randomId()}`;
    const places: number[] = [];
    try {
      for (const piece of cut(batch, server.pieceSize)) {
        places.push(await server.insist(() => pieces.tryToAppend(kind, piece)));
      }
    } catch (error) {
      await pieces.dropKind(kind).catch(() => {});
      throw error;
    }
    return places;
  }

  async #fetchPieces(places: number[]): Promise<Uint8Array | undefined> {
    const pieces: Uint8Array[] = [];
    for (const seq of places) {
      const message = await this.#tree.pieces.get(seq);
      if (!message) return undefined;
      pieces.push(message.data);
    }
    return join(pieces);
  }
}
