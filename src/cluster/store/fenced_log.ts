import { announceAppend } from "../nats/append_watcher.ts";
import type { StoredMsg } from "../nats/client.ts";
import { Lagging, lastSequenceIn } from "../nats/errors.ts";
import type { Stream } from "../nats/stream.ts";
import { randomId } from "./names.ts";
import { cut, join } from "./pieces.ts";

/** An ID by which a writer knows its own message. */
const WRITER = "Populate-Writer";
const INDEX = "Populate-Piece";
/** The kind of all but the last message of a record. */
const PIECE = "piece";

/** Another writer has claimed the log, or it has changed in some other way behind the writer. */
export class Fenced extends Error {}

/**
 * A stream that has one writer at a time. Each message is stored only if the one before is the
 * writer's own, so a claim shuts out all earlier writers, whenever they may wake.
 *
 * The condition is on the whole stream: NATS 2.9 checks one on a subject before the replicas agree.
 * And one message is under way at a time, or the second could follow a rival's claim.
 */
export class FencedLog {
  readonly stream: Stream;
  /** The sequence number of this writer's last message. */
  end: number;

  private constructor(stream: Stream, end: number) {
    this.stream = stream;
    this.end = end;
  }

  /** A rival may get in between. If the end is never where the server says, this gives up. */
  static claim(stream: Stream): Promise<FencedLog> {
    return stream.server.retry(async () => {
      const log = new FencedLog(stream, (await stream.state()).last_seq);
      await log.append("claim", new Uint8Array()).catch((error) => {
        throw error instanceof Fenced ? new Lagging(`the end of ${stream.name}`) : error;
      });
      return log;
    });
  }

  /** Adds a record of any size, which counts once its last piece is in. Returns where it starts. */
  async append(
    kind: string,
    body: Uint8Array,
    fields: Record<string, string> = {},
  ): Promise<number> {
    const pieces = cut(body, this.stream.server.pieceSize);
    let start = 0;
    for (const [i, piece] of pieces.entries()) {
      await this.#write(i < pieces.length - 1 ? PIECE : kind, piece, {
        ...fields,
        [INDEX]: `${i}`,
      });
      start ||= this.end;
    }
    announceAppend(this.stream, this.end);
    return start;
  }

  /** Takes back this writer's messages after `seq`, which must not hold a record that counts. */
  async dropAfter(seq: number): Promise<void> {
    // A write that got no answer may have completed a record after all.
    await this.checkClaim();
    await this.stream.dropRange(seq + 1, this.end + 1);
  }

  /** Throws `Fenced` if there is a message after this writer's last. */
  async checkClaim(): Promise<void> {
    const { last_seq } = await this.stream.state();
    if (last_seq === this.end) return;
    if (last_seq < this.end || await this.stream.next(this.end + 1, true)) throw new Fenced();
  }

  /**
   * A write that was refused for lack of room can advance the number that the condition is checked
   * against. So if no rival has written, the next attempt names the number that the server has given.
   */
  async #write(kind: string, piece: Uint8Array, fields: Record<string, string>): Promise<void> {
    const { stream } = this;
    const id = randomId();
    this.end = await stream.server.retry(async () => {
      for (let expected = this.end;;) {
        try {
          return await stream.tryToAppend(kind, piece, { ...fields, [WRITER]: id }, expected);
        } catch (error) {
          if (lastSequenceIn(error) === expected) throw new Lagging(`the end of ${stream.name}`);
          expected = lastSequenceIn(error);
        }
        // An attempt that got no answer may have been stored all the same.
        const next = await stream.next(this.end + 1, true);
        if (next?.header.get(WRITER) === id) return next.seq;
        if (next || expected < this.end) throw new Fenced();
      }
    });
  }
}

export interface LogRecord {
  kind: string;
  body: Uint8Array;
  header: StoredMsg["header"];
  /** The sequence number of its last message. */
  end: number;
  /** Whether a number since the record before it has no message. */
  followsGap: boolean;
}

/** Reads a fenced log's whole records. One that lacks a piece is passed over. */
export class LogReader {
  readonly #stream: Stream;
  /** The sequence number that is read next. */
  at = 1;
  #pieces: Uint8Array[] = [];
  #followsGap = false;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  /** Gives nothing if no record is there yet. Up to `knownEnd`, every replica is asked. */
  async next(knownEnd: number): Promise<LogRecord | undefined> {
    const stream = this.#stream;
    for (let message; (message = await stream.next(this.at, this.at <= knownEnd));) {
      const { seq, header, data } = message;
      const index = Number(header.get(INDEX));
      this.#followsGap ||= seq > this.at;
      this.at = seq + 1;
      if (index !== this.#pieces.length) this.#pieces = [];
      if (index !== this.#pieces.length) continue;
      this.#pieces.push(data);
      const kind = stream.kindOf(message);
      if (kind === PIECE) continue;
      const followsGap = this.#followsGap;
      this.#followsGap = false;
      return { kind, body: join(this.#pieces.splice(0)), header, end: seq, followsGap };
    }
  }
}
