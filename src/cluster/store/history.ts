/**
 * A partition's output is a fenced log. A `patches` record holds the marks that its lines reach, so
 * the two are stored together or not at all. A snapshot is a `snapshot` record, some `keys`,
 * and then `patches` with all the marks. The log is only ever cut at the start of a whole snapshot.
 */

import { LF } from "../../bytes/ascii.ts";
import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { decode } from "../../bytes/utf8.ts";
import { Failure } from "../../cli/failure.ts";
import { treeAsPatches } from "../../patch/tree_as_patches.ts";
import type { Store } from "../../tree/store.ts";
import { Bell } from "../nats/bell.ts";
import type { Stream } from "../nats/stream.ts";
import { deflate, inflate } from "./deflate.ts";
import { type FencedLog, LogReader, type LogRecord } from "./fenced_log.ts";
import type { Marks } from "./folded.ts";

const KEYS_BYTES = 2 ** 19;

/** Empties `lines`, and returns how many bytes it has written. The marks become the last line. */
export async function writePatches(
  log: FencedLog,
  marks: Marks,
  lines: ByteBuffer,
): Promise<number> {
  lines.pushAscii(JSON.stringify(marks));
  const { length } = lines;
  await log.append("patches", deflate(lines.take()));
  return length;
}

/** The store must not change meanwhile. Returns where the snapshot starts. */
export async function writeSnapshot(log: FencedLog, marks: Marks, store: Store): Promise<number> {
  const start = await log.append("snapshot", new Uint8Array());
  const lines = new ByteBuffer();
  for (const line of treeAsPatches(store, 1)) {
    lines.pushBytes(line);
    if (lines.length >= KEYS_BYTES) await log.append("keys", deflate(lines.take()));
  }
  await log.append("keys", deflate(lines.take()));
  await writePatches(log, marks, lines);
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
  /** The size of what has been applied. */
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
    if (followsGap) {
      if (kind !== "snapshot") {
        throw new Failure(`patches are missing from the stream ${this.#stream.name}`);
      }
      this.#isInSnapshot = true;
      this.#listener.restart();
    }
    if (kind !== "patches" && !(kind === "keys" && this.#isInSnapshot)) return;
    const text = inflate(body);
    this.bytes += text.length;
    if (kind === "keys") return this.#listener.apply(text);
    const end = text.lastIndexOf(LF) + 1;
    this.#isInSnapshot = false;
    this.#listener.apply(text.subarray(0, end));
    this.#listener.reach(JSON.parse(decode(text.subarray(end))));
  }
}
