import type { Settings } from "../../options.ts";
import { PatchPrinter } from "../../patch/patch_printer.ts";
import type { Rule } from "../../rule/rule.ts";
import { ruleFor } from "../../rule/rule_for.ts";
import { Node } from "../../tree/store.ts";
import type { Stream } from "../nats/stream.ts";
import { FencedLog } from "../store/fenced_log.ts";
import { writePatches, writeSnapshot } from "../store/history.ts";
import type { Delivery } from "../store/inbox.ts";
import { loadReplica, type Replica } from "../store/replica.ts";
import { readBatch } from "./read_batch.ts";

/** A snapshot is due when the history is this many times as long as that would be. */
const HISTORY_FACTOR = 3;
/** A shorter history is left alone. A worker that is busy lets it grow further. */
const MIN_HISTORY = { idle: 2 ** 20, busy: 2 ** 22 };
/** What a snapshot takes beyond the tree's JSON. */
const BYTES_PER = { key: '[{"op":"add","path":"/","value":}]\n'.length, sender: 70 };

/** One partition's part of the tree, and its history, in the hands of the worker that has claimed it. */
export class Shard {
  readonly #stream: Stream;
  readonly #log: FencedLog;
  readonly #replica: Replica;
  readonly #printer: PatchPrinter;
  /** A kernel would gain nothing on single tapes, and reserve gigabytes for each partition. */
  readonly #rule: Rule;
  /** Where the last snapshot starts. What is before it stays a while, for readers a little behind. */
  #snapshotStart = 0;

  private constructor(stream: Stream, log: FencedLog, replica: Replica, settings: Settings) {
    this.#stream = stream;
    this.#log = log;
    this.#replica = replica;
    this.#printer = new PatchPrinter(replica.store);
    this.#rule = ruleFor(replica.store, settings, false);
  }

  /** The claim comes first, so that nothing can be added to what is then loaded. */
  static async claim(stream: Stream, settings: Settings): Promise<Shard> {
    const log = await FencedLog.claim(stream);
    return new Shard(stream, log, await loadReplica(stream), settings);
  }

  /** The bytes of patches that wait to be committed. */
  get pending(): number {
    return this.#printer.out.length;
  }

  get needsSnapshot(): boolean {
    return this.#hasOutgrown(MIN_HISTORY.busy);
  }

  /** Passes over a repeat. Returns false if the batch cannot be had yet. */
  async fold(delivery: Delivery): Promise<boolean> {
    const { folded } = this.#replica;
    if (folded.has(delivery)) return true;
    const batch = await delivery.open();
    if (!batch) return false;
    readBatch(batch, (tape) => this.#printer.print(this.#rule.fold(tape), 0));
    folded.add(delivery, delivery.time);
    return true;
  }

  async commit(): Promise<void> {
    const replica = this.#replica;
    if (!replica.folded.hasNews) return this.#log.checkClaim();
    replica.bytes += await writePatches(
      this.#log,
      replica.folded.takeNews(),
      this.#printer.out,
    );
  }

  /** All must be committed. */
  async snapshot(): Promise<void> {
    const replica = this.#replica;
    await this.#dropOldPatches();
    this.#snapshotStart = await writeSnapshot(this.#log, replica.folded.takeAll(), replica.store);
    replica.bytes = this.#snapshotSize;
    if (this.#stream.server.hasBeenFull) await this.#dropOldPatches();
  }

  /** For when all is committed, and dropped from the inbox. */
  async idle(): Promise<void> {
    await this.#log.checkClaim();
    await this.#dropOldPatches();
    if (this.#hasOutgrown(MIN_HISTORY.idle)) await this.snapshot();
  }

  #hasOutgrown(minBytes: number): boolean {
    return this.#replica.bytes > Math.max(minBytes, HISTORY_FACTOR * this.#snapshotSize);
  }

  async #dropOldPatches(): Promise<void> {
    await this.#stream.dropBefore(this.#snapshotStart);
    this.#snapshotStart = 0;
  }

  get #snapshotSize(): number {
    const { store, folded } = this.#replica;
    return store.jsonSize + store.childCount(Node.ROOT) * BYTES_PER.key +
      folded.senders * BYTES_PER.sender;
  }
}
