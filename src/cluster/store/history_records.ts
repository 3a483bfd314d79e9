import type { Stream } from "../nats/stream.ts";
import { LogReader, type LogRecord } from "./fenced_log.ts";
import { Link, numberIn } from "./history_format.ts";

/** The link of a record whose predecessor is missing. */
const UNKNOWN = -1;

export interface LinkedRecord extends LogRecord {
  previous: number;
  part: number | undefined;
}

/** Reads the records of a history that count, and gives each its links. */
export class HistoryRecords {
  /** How many gaps in the sequence numbers it has passed. */
  gaps = 0;
  readonly #reader: LogReader;
  /** The links that the next record gets if it has none, since release 0.3.0 wrote it. */
  #previous = 0;
  #part: number | undefined;

  constructor(stream: Stream) {
    this.#reader = new LogReader(stream);
  }

  /** The sequence number that is read next. */
  get at(): number {
    return this.#reader.at;
  }

  /** Reads up to `limit`, or as far as there are records. Up to `knownEnd`, every replica is asked. */
  async *read(knownEnd: number, limit: number): AsyncGenerator<LinkedRecord> {
    let patches: LinkedRecord | undefined;
    for (let unlinked; this.at <= limit && (unlinked = await this.#reader.next(knownEnd));) {
      const record = this.#link(unlinked);
      if (record.kind === "claim") continue;
      // Refused patches can come back after a crash. Then the next record has the same predecessor.
      if (patches && patches.previous !== record.previous) yield patches;
      patches = record.kind === "patches" ? record : undefined;
      if (!patches) yield record;
    }
    if (patches) yield patches;
  }

  /** Release 0.3.0 wrote no patches after a refused write, so any gap before its records is a loss. */
  #link(record: LogRecord): LinkedRecord {
    const { kind, followsGap, end } = record;
    if (followsGap) {
      this.gaps++;
      this.#previous = UNKNOWN;
    }
    if (followsGap || kind === "claim") this.#part = undefined;
    if (kind === "snapshot") this.#part = 0;
    const previous = numberIn(record, Link.PREVIOUS);
    const part = previous === undefined ? this.#part : numberIn(record, Link.PART);
    const linked = { ...record, previous: previous ?? this.#previous, part };
    if (kind === "patches") this.#previous = end;
    this.#part = kind === "patches" || part === undefined ? undefined : part + 1;
    return linked;
  }
}
