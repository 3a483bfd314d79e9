import type { Engine } from "../../engine/engine.ts";
import { PatchPrinter } from "../../patch/patch_printer.ts";
import type { Pipeline } from "../../pipeline/pipeline.ts";
import { Node } from "../../tree/store.ts";
import type { FencedLog } from "../store/fenced_log.ts";
import { MESSAGE_BYTES } from "../store/history.ts";
import { HistoryWriter, patchesBody } from "../store/history_writer.ts";
import type { Delivery } from "../store/inbox.ts";
import type { Replica } from "../store/replica.ts";
import { readBatch } from "./read_batch.ts";

/** What a snapshot takes beyond the tree's JSON. */
const BYTES_PER = { key: '[{"op":"add","path":"/","value":}]\n'.length, sender: 70 };

/** One partition's part of the tree in the worker that has claimed it: folds batches, and commits them. */
export class Shard {
  readonly #replica: Replica;
  readonly #writer: HistoryWriter;
  readonly #printer: PatchPrinter;
  readonly #engine: Engine;
  /** Patches that the server has refused for now. No more is folded until they are stored. */
  #refused: Uint8Array | undefined;
  /** The size of the patches since the last snapshot. */
  patchBytes: number;

  /** The replica must have read all that is before the claim. */
  constructor(replica: Replica, log: FencedLog, pipeline: Pipeline) {
    this.#replica = replica;
    this.#writer = new HistoryWriter(log, replica.history.end);
    this.#printer = new PatchPrinter(replica.store);
    this.#engine = pipeline.engine(replica.store, [this.#printer]);
    this.patchBytes = replica.history.bytes;
  }

  /** Where the last committed patches end. */
  get end(): number {
    return this.#writer.end;
  }

  /** The bytes of patches that wait to be committed. */
  get pending(): number {
    return this.#refused ? Infinity : this.#printer.out.length;
  }

  get isCommitted(): boolean {
    return !this.#refused && !this.#replica.folded.hasNews;
  }

  async fold(delivery: Delivery): Promise<void> {
    readBatch(await delivery.open(), (tape) => this.#engine.fold(tape, 0));
    this.#replica.folded.add(delivery, delivery.time);
  }

  /** Returns how many bytes the server has stored. */
  async commit(position: number): Promise<number> {
    const { out } = this.#printer;
    if (!this.#refused) this.patchBytes += out.length + MESSAGE_BYTES;
    const body = this.#refused ??= patchesBody(out, this.#replica.folded.takeNews());
    await this.#writer.writePatches(body, position);
    this.#refused = undefined;
    return body.length;
  }

  /** About how large a snapshot would be. */
  get snapshotBytes(): number {
    const { store, folded } = this.#replica;
    return store.jsonSize + store.childCount(Node.ROOT) * BYTES_PER.key +
      folded.senders * BYTES_PER.sender;
  }

  /** All must be committed. Returns where the snapshot starts. */
  async snapshot(position: number): Promise<number> {
    const { store, folded } = this.#replica;
    const start = await this.#writer.writeSnapshot(store, folded.takeAll(), position);
    this.patchBytes = 0;
    return start;
  }
}
