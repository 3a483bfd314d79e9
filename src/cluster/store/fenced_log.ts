import { ring } from "../nats/bell.ts";
import { Code, hasCode, Lagging } from "../nats/errors.ts";
import type { Stream } from "../nats/stream.ts";
import { randomId } from "./names.ts";
import { cut, join } from "./pieces.ts";

const WRITER = "Populate-Writer";
const INDEX = "Populate-Piece";
/** The kind of all but the last message of a record. */
const PIECE = "piece";

/** Another writer has claimed the log. */
export class Fenced extends Error {}

/**
 * A stream that has one writer at a time. Each message is stored only if the one before is the
 * writer's own, so a claim shuts out all earlier writers, whenever they may wake.
 *
 * The condition is on the whole stream: NATS 2.9 checks one on a subject before the replicas agree.
 * And one message is under way at a time, or the second could follow a rival's claim.
 */
export class FencedLog {
  readonly #stream: Stream;
  readonly #writer = randomId();
  /** The sequence number of the last message. */
  end: number;

  private constructor(stream: Stream, end: number) {
    this.#stream = stream;
    this.end = end;
  }

  /** A rival may get in between. If the end is never where the server says, this gives up. */
  static claim(stream: Stream): Promise<FencedLog> {
    return stream.server.insist(async () => {
      const log = new FencedLog(stream, (await stream.state()).last_seq);
      await log.append("claim", new Uint8Array()).catch((error) => {
        throw error instanceof Fenced ? new Lagging(`the end of ${stream.name}`) : error;
      });
      return log;
    });
  }

  /** Adds a record of any size, which counts once its last piece is in. Returns where it starts. */
  async append(kind: string, body: Uint8Array): Promise<number> {
    const start = this.end + 1;
    const pieces = cut(body, this.#stream.server.pieceSize);
    for (const [i, piece] of pieces.entries()) {
      await this.#write(i < pieces.length - 1 ? PIECE : kind, piece, i);
    }
    ring(this.#stream, this.end);
    return start;
  }

  /** For a writer that has nothing to write, and would otherwise never find out. */
  async checkClaim(): Promise<void> {
    if ((await this.#stream.state()).last_seq !== this.end) throw new Fenced();
  }

  async #write(kind: string, piece: Uint8Array, index: number): Promise<void> {
    const stream = this.#stream;
    const fields = { [WRITER]: this.#writer, [INDEX]: String(index) };
    let attempts = 0;
    const isStored = await stream.server.insist(() => {
      attempts++;
      return stream.tryToAppend(kind, piece, fields, this.end).then(
        () => true,
        (error) => hasCode(error, Code.WRONG_LAST_SEQUENCE) ? false : Promise.reject(error),
      );
    });
    if (!isStored && !(attempts > 1 && await this.#hasWritten(this.end + 1))) throw new Fenced();
    this.end++;
  }

  /** An attempt that got no answer may have been stored all the same. */
  async #hasWritten(seq: number): Promise<boolean> {
    const message = await this.#stream.next(seq, true);
    return message!.seq === seq && message!.header.get(WRITER) === this.#writer;
  }
}

export interface LogRecord {
  kind: string;
  body: Uint8Array;
  /** Whether messages before it were dropped before they could be read. */
  followsGap: boolean;
}

/** Reads a fenced log's whole records. One whose writer never finished it is passed over. */
export class LogReader {
  readonly #stream: Stream;
  /** The sequence number that is read next. */
  at = 1;
  #pieces: Uint8Array[] = [];
  #followsGap = false;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  /** Gives nothing if no record is there yet. Up to `knownEnd`, messages are waited for. */
  async next(knownEnd: number): Promise<LogRecord | undefined> {
    const stream = this.#stream;
    for (let message; (message = await stream.next(this.at, this.at <= knownEnd));) {
      this.#followsGap ||= message.seq > this.at;
      this.at = message.seq + 1;
      if (message.header.get(INDEX) === "0") this.#pieces = [];
      this.#pieces.push(message.data);
      const kind = stream.kindOf(message);
      if (kind === PIECE) continue;
      const record = { kind, body: join(this.#pieces.splice(0)), followsGap: this.#followsGap };
      this.#followsGap = false;
      return record;
    }
  }
}
