import { Engine } from "../../engine/engine.ts";
import type { Settings } from "../../options.ts";
import { PatchPrinter } from "../../patch/patch_printer.ts";
import { Node } from "../../tree/store.ts";
import type { Stream } from "../nats/stream.ts";
import { FencedLog } from "../store/fenced_log.ts";
import { writePatches, writeSnapshot } from "../store/history.ts";
import type { Delivery } from "../store/inbox.ts";
import { loadReplica, type Replica } from "../store/replica.ts";
import { readBatch } from "./read_batch.ts";

/** A snapshot is due when the history is this long, and this many times as long as a snapshot. */
const HISTORY = { minBytes: 2 ** 20, factor: 3 };
/** What a snapshot takes beyond the tree's JSON. */
const BYTES_PER = { key: '[{"op":"add","path":"/","value":}]\n'.length, sender: 70 };

/** One partition's part of the tree, and its history, in the hands of the worker that has claimed it. */
export class Shard {
  readonly #stream: Stream;
  readonly #log: FencedLog;
  readonly #replica: Replica;
  readonly #printer: PatchPrinter;
  readonly #engine: Engine;
  /** Where the last snapshot starts. What is before it stays a while, for readers a little behind. */
  #snapshotStart = 0;

  private constructor(stream: Stream, log: FencedLog, replica: Replica, settings: Settings) {
    this.#stream = stream;
    this.#log = log;
    this.#replica = replica;
    this.#printer = new PatchPrinter(replica.store);
    this.#engine = new Engine(replica.store, settings, [this.#printer]);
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
    return this.#replica.bytes > Math.max(HISTORY.minBytes, HISTORY.factor * this.#snapshotSize);
  }

  /** Passes over a repeat. Returns false if the batch cannot be had yet. */
  async fold(delivery: Delivery): Promise<boolean> {
    const { folded } = this.#replica;
    if (folded.has(delivery)) return true;
    const batch = await delivery.open();
    if (!batch) return false;
    readBatch(batch, (tape) => this.#engine.fold(tape, 0));
    folded.add(delivery, delivery.time);
    return true;
  }

  async commit(): Promise<void> {
    const replica = this.#replica;
    if (!replica.folded.hasNews) return this.#log.checkClaim();
    replica.bytes += await writePatches(
      this.#log,
      replica.folded.takeNews(),
      this.#printer.out.take(),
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

  async idle(): Promise<void> {
    await this.#log.checkClaim();
    await this.#dropOldPatches();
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
