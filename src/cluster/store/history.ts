/**
 * A partition's output is a fenced log. A `patches` record holds the marks that its lines reach, so
 * the two are stored together or not at all. A snapshot is a `snapshot` record, some `keys`,
 * and then `patches` with all the marks. The log is only ever cut at the start of a whole snapshot.
 */

import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { Failure } from "../../cli/failure.ts";
import { treeAsPatches } from "../../patch/tree_as_patches.ts";
import type { Store } from "../../tree/store.ts";
import { Bell } from "../nats/bell.ts";
import type { Stream } from "../nats/stream.ts";
import { type FencedLog, LogReader, type LogRecord } from "./fenced_log.ts";
import type { Marks } from "./folded.ts";
import { splitHead, withHead } from "./pieces.ts";

const KEYS_BYTES = 2 ** 19;

/** Returns how many bytes it has written. */
export async function writePatches(
  log: FencedLog,
  marks: Marks,
  lines: Uint8Array,
): Promise<number> {
  const body = withHead(marks, lines);
  await log.append("patches", body);
  return body.length;
}

/** The store must not change meanwhile. Returns where the snapshot starts. */
export async function writeSnapshot(log: FencedLog, marks: Marks, store: Store): Promise<number> {
  const start = await log.append("snapshot", new Uint8Array());
  const lines = new ByteBuffer();
  for (const line of treeAsPatches(store, 1)) {
    lines.pushBytes(line);
    if (lines.length >= KEYS_BYTES) await log.append("keys", lines.take());
  }
  await log.append("keys", lines.take());
  await writePatches(log, marks, new Uint8Array());
  return start;
}

export interface HistoryListener {
  /** Patches have been missed. The next lines add every key that there is. */
  restart(): void;
  /** Takes whole lines of patches. */
  apply(lines: Uint8Array): void;
  /** The lines so far lead to the partition's tree as it was at these marks. */
  reach(marks: Marks): void;
}

/** Reads a partition's patches, and a snapshot in place of those that are gone. */
export class History {
  /** The size of the records that have been read. */
  bytes = 0;
  readonly #stream: Stream;
  readonly #reader: LogReader;
  readonly #listener: HistoryListener;
  #isInSnapshot = false;

  constructor(stream: Stream, listener: HistoryListener) {
    this.#stream = stream;
    this.#reader = new LogReader(stream);
    this.#listener = listener;
  }

  /** Reads at least as far as the log now goes. */
  async catchUp(): Promise<void> {
    const { last_seq: end } = await this.#stream.state();
    while (this.#reader.at <= end || this.#isInSnapshot) {
      const record = await this.#reader.next(this.#isInSnapshot ? Infinity : end);
      if (record) this.#take(record);
    }
  }

  async follow(): Promise<never> {
    using bell = new Bell(this.#stream);
    for (;;) {
      const record = await this.#reader.next(0);
      if (record) this.#take(record);
      else await bell.wait(this.#reader.at);
    }
  }

  #take({ kind, body, followsGap }: LogRecord): void {
    this.bytes += body.length;
    if (followsGap) {
      if (kind !== "snapshot") {
        throw new Failure(`patches are missing from the stream ${this.#stream.name}`);
      }
      this.#isInSnapshot = true;
      this.#listener.restart();
    }
    if (kind === "keys" && this.#isInSnapshot) this.#listener.apply(body);
    if (kind !== "patches") return;
    const [marks, lines] = splitHead<Marks>(body);
    this.#isInSnapshot = false;
    this.#listener.apply(lines);
    this.#listener.reach(marks);
  }
}
