import type { Bookmark } from "../../files/follow/bookmark.ts";
import type { BookmarkStore } from "../../files/follow/bookmark_store.ts";
import type { StoredOptions } from "../../options/stored_options.ts";
import { quoted } from "../../printable.ts";
import { Failure } from "../../system/failure.ts";
import type { Stream } from "../nats/stream.ts";
import { DataLoss } from "../store/data_loss.ts";
import { Fenced, FencedLog, LogReader } from "../store/fenced_log.ts";
import { digestOf } from "../store/names.ts";
import { splitHead, withHead } from "../store/pieces.ts";
import type { Receipts } from "../store/receipts.ts";
import type { SharedTree } from "../store/shared_tree.ts";
import type { Round } from "./round.ts";

const SAVE_EVERY_MS = 1000;
const ANSWER_MS = 2000;

/** The first line of a record. The bytes of the batches follow it. */
interface Head {
  number: number;
  batches: [partition: number, length: number][];
  options: StoredOptions;
  files: Bookmark[];
  lookedAt?: number | undefined;
}

/**
 * Lets a sender with an ID send each line exactly once. Each round is stored here first, in one record with the
 * bookmarks that it reaches. So the next run can send the last round again as it was, whatever has
 * become of the files, and read on from there.
 */
export class Outbox implements BookmarkStore {
  readonly sender: string;
  readonly bookmarks: Bookmark[] = [];
  lookedAt: number | undefined;
  updateBookmarks: () => void = () => {};
  /** The last run's options, and its last round, which may not have been delivered. */
  last: { options: StoredOptions; round: Round } | undefined;
  /** Whether the bookmarks should be saved now, even in a round without a batch. */
  isDue = false;
  readonly #id: string;
  readonly #stream: Stream;
  readonly #receipts: Receipts;
  readonly #options: StoredOptions;
  #log: FencedLog | undefined;
  /** One receipt shows that there has been a round, since a later one only takes its place. */
  #hasReceipt = false;
  #isTouched = false;
  #savedAt: number | undefined;

  private constructor(tree: SharedTree, id: string, options: StoredOptions) {
    this.sender = digestOf(id);
    this.#id = id;
    this.#stream = tree.outbox(this.sender);
    this.#receipts = tree.receiptsFor(this.#stream);
    this.#options = options;
  }

  static async open(tree: SharedTree, id: string, options: StoredOptions): Promise<Outbox> {
    const outbox = new Outbox(tree, id, options);
    await outbox.#claim();
    await outbox.#load();
    return outbox;
  }

  touch(): void {
    this.#isTouched = true;
  }

  saveIfDue(now: number): void {
    this.#savedAt ??= now;
    this.isDue = this.#isTouched && Math.abs(now - this.#savedAt) > SAVE_EVERY_MS;
  }

  /** The round must have all that has been read so far, and the one before must be delivered. */
  async keep({ number, batches }: Round): Promise<void> {
    this.updateBookmarks();
    this.isDue = this.#isTouched = false;
    this.#savedAt = undefined;
    const head: Head = {
      number,
      batches: batches.map(({ partition, bytes }) => [partition, bytes.length]),
      options: this.#options,
      files: this.bookmarks,
      lookedAt: this.lookedAt,
    };
    try {
      const body = withHead(head, ...batches.map(({ bytes }) => bytes));
      await this.#stream.dropBefore(await this.#log!.append("round", body));
      this.#hasReceipt ||= await this.#receipts.add([this.#log!.end]);
    } catch (error) {
      throw error instanceof Fenced ? this.#inUse() : error;
    }
  }

  /** First asks whether a sender with this ID is running, since the claim would shut that one out. */
  async #claim(): Promise<void> {
    const { subject, server: { connection } } = this.#stream;
    const question = `${subject}-running`;
    const answer = await connection.request(question, "", { timeout: ANSWER_MS }).catch(() => {});
    if (answer) throw this.#inUse();
    await this.#stream.createIfMissing();
    connection.subscribe(question, { callback: (error, it) => void (error ?? it.respond()) });
    this.#log = await FencedLog.claim(this.#stream);
  }

  async #load(): Promise<void> {
    const { end } = this.#log!;
    const reader = new LogReader(this.#stream);
    let body: Uint8Array | undefined;
    for (let record; reader.at <= end && (record = await reader.next(end));) {
      if (record.kind === "round") body = record.body;
    }
    if (reader.at !== end + 1) throw this.#inUse();
    this.#hasReceipt = await this.#receipts.last() > 0;
    if (!body && this.#hasReceipt) {
      throw new DataLoss(
        `the position of the sender ${
          quoted(this.#id)
        } is missing from the stream ${this.#stream.name}; with a new ID, all is sent again`,
      );
    }
    if (!body) return;
    const [head, bytes] = splitHead<Head>(body);
    let at = 0;
    const batches = head.batches.map(([partition, length]) => ({
      partition,
      bytes: bytes.subarray(at, at += length),
    }));
    this.last = { options: head.options, round: { number: head.number, batches } };
    this.bookmarks.push(...head.files);
    this.lookedAt = head.lookedAt;
  }

  #inUse(): Failure {
    return new Failure(
      `another sender is using the ID ${quoted(this.#id)}; give each sender its own`,
    );
  }
}
