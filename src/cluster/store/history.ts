import { LF } from "../../bytes/ascii.ts";
import { decode } from "../../bytes/utf8.ts";
import { AppendWatcher } from "../nats/append_watcher.ts";
import { pause } from "../nats/server.ts";
import type { Stream } from "../nats/stream.ts";
import { DataLoss } from "./data_loss.ts";
import { inflate } from "./deflate.ts";
import type { Marks } from "./folded_batches.ts";
import { FIRST_POSITION, Link, numberIn } from "./history_format.ts";
import { HistoryRecords, type LinkedRecord } from "./history_records.ts";
import type { Receipts } from "./receipts.ts";
import type { SharedTree } from "./shared_tree.ts";

/** About what the server stores for a message, beside its data. */
export const MESSAGE_BYTES = 250;
/** A leader that has just been elected gets this long to catch up before anything counts as lost. */
const SECOND_LOOK_MS = 1000;

export interface HistoryListener {
  /** Patches have been missed. The next lines add every key that there is. */
  restart(): void;
  /** Takes whole lines of patches. */
  apply(lines: Uint8Array): void;
  /** The lines so far lead to the partition's tree as it was at these marks. */
  reach(marks: Marks): void;
}

/**
 * Reads a partition's patches, and a snapshot in place of those that are gone. The stream may start
 * anywhere and have holes, so only the links in its records say whether a patch is missing.
 */
export class History {
  /** Where the last patches that were applied end. */
  end = 0;
  /** Their position in the inbox, unless release 0.3.0 wrote them. */
  position: number | undefined = FIRST_POSITION;
  /** Where the last whole snapshot starts, and the size of the patches since. */
  snapshotStart = 0;
  bytes = 0;
  /** Why the last worker could not go on, if it could not. */
  stoppedBecause: string | undefined;
  readonly #stream: Stream;
  readonly #inbox: Stream;
  readonly #receipts: Receipts;
  readonly #records: HistoryRecords;
  readonly #listener: HistoryListener;
  /** False from a missing patch until the end of a whole snapshot. */
  #isWhole = true;
  #snapshot: { start: number; previous: number; parts: number } | undefined;

  constructor(tree: SharedTree, partition: number, listener: HistoryListener) {
    this.#stream = tree.output(partition);
    this.#inbox = tree.input(partition);
    this.#receipts = tree.receiptsFor(this.#stream);
    this.#records = new HistoryRecords(this.#stream);
    this.#listener = listener;
  }

  hasRead(seq: number): boolean {
    return this.#records.at > seq;
  }

  /** Reads at least as far as the log now goes. Throws `DataLoss` if patches are missing for good. */
  async catchUp(): Promise<void> {
    // Patches are dropped only after a snapshot, so the next pass finds one for each gap in this.
    for (let gapsBefore = -1;; gapsBefore = this.#records.gaps, await pause(SECOND_LOOK_MS)) {
      const acknowledged = await this.#receipts.last();
      const { last_seq } = await this.#stream.state();
      await this.#read(last_seq, last_seq);
      if (this.#isWhole && this.end >= acknowledged && !await this.#hasLostAll()) return;
      if (this.#records.gaps > gapsBefore) continue;
      const which = this.end > 0 ? `the patches after message ${this.end}` : "the first patches";
      throw new DataLoss(`${which} of the stream ${this.#stream.name} are missing`);
    }
  }

  async follow(): Promise<never> {
    using watcher = new AppendWatcher(this.#stream);
    for (;; await watcher.wait(this.#records.at)) {
      await this.#read(0, Infinity);
      if (!this.#isWhole) await this.catchUp();
      if (this.stoppedBecause) {
        throw new DataLoss(`a partition has stopped: ${this.stoppedBecause}`);
      }
    }
  }

  /** Release 0.3.0 left no receipts, but its inbox too loses its start only once there are patches. */
  async #hasLostAll(): Promise<boolean> {
    return this.end === 0 && this.#records.gaps > 0 &&
      (await this.#inbox.state()).first_seq > FIRST_POSITION;
  }

  async #read(knownEnd: number, limit: number): Promise<void> {
    for await (const record of this.#records.read(knownEnd, limit)) {
      if (record.kind === "stopped") this.stoppedBecause = decode(record.body);
      else this.#take(record);
    }
  }

  #take(record: LinkedRecord): void {
    const { kind, previous, part, body, end } = record;
    this.#isWhole &&= previous === this.end;
    if (kind === "snapshot") this.#snapshot = { start: end, previous, parts: 0 };
    const snapshot = this.#snapshot;
    const isInSnapshot = snapshot?.previous === previous && part === snapshot.parts++;
    if (!isInSnapshot || kind === "patches") this.#snapshot = undefined;
    if (kind === "patches" && (this.#isWhole || isInSnapshot)) {
      this.#applyPatches(record);
      if (isInSnapshot) [this.snapshotStart, this.bytes] = [snapshot.start, 0];
    } else if (isInSnapshot && !this.#isWhole) {
      if (kind === "snapshot") this.#listener.restart();
      else this.#listener.apply(inflate(body));
    }
  }

  #applyPatches(record: LinkedRecord): void {
    const text = inflate(record.body);
    const marksStart = text.lastIndexOf(LF) + 1;
    this.#listener.apply(text.subarray(0, marksStart));
    this.#listener.reach(JSON.parse(decode(text.subarray(marksStart))));
    this.#isWhole = true;
    this.end = record.end;
    this.position = numberIn(record, Link.POSITION);
    this.bytes += text.length + MESSAGE_BYTES;
    this.stoppedBecause = undefined;
  }
}
