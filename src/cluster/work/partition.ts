import type { Pipeline } from "../../pipeline/pipeline.ts";
import { Bell } from "../nats/bell.ts";
import { Full, unlessFull } from "../nats/errors.ts";
import type { Stream } from "../nats/stream.ts";
import { stoppedMessage } from "../read/lag.ts";
import { DataLoss } from "../store/data_loss.ts";
import { Fenced, FencedLog } from "../store/fenced_log.ts";
import { type Delivery, Inbox } from "../store/inbox.ts";
import { Replica } from "../store/replica.ts";
import type { SharedTree } from "../store/shared_tree.ts";
import { Backlog } from "./backlog.ts";
import type { Room } from "./room.ts";
import { Shard, SNAPSHOT_DUE } from "./shard.ts";

/** With a backlog, batches are committed together up to these limits. */
const COMMIT = { bytes: 2 ** 19, batches: 64 };
/** Folded batches are dropped when all has been quiet for a moment, and otherwise this often. */
const DROP = { quietMs: 20, everyMs: 500 };
/** How often receipts are brought up to date, and an idle partition checks its streams. */
const CHECK_MS = 3000;
/** A snapshot that has found no room is tried again after this long. */
const SNAPSHOT_RETRY_MS = 5000;

/** What all the partitions of a worker share. */
export interface WorkerContext {
  tree: SharedTree;
  pipeline: Pipeline;
  room: Room;
  say(message: string): void;
}

/** Folds one partition's inbox into its shard, until it is stopped or another worker claims it. */
export class Partition {
  readonly #tree: SharedTree;
  readonly #number: number;
  readonly #pipeline: Pipeline;
  readonly #room: Room;
  readonly #say: (message: string) => void;
  readonly #inbox: Inbox;
  readonly #backlog: Backlog;
  readonly #output: Stream;
  readonly #replica: Replica;
  readonly #bell: Bell;
  #log: FencedLog | undefined;
  #isStopped = false;
  /** The position in the inbox that the history has, and whether it has to be written anew. */
  #committed = 0;
  #mustCommit = false;
  /** Where the last snapshot starts. What is before it stays a while, for readers a little behind. */
  #snapshotStart = 0;
  #wasSnapshotRefused = false;
  /** The server's time for the last batch that an earlier owner has folded. */
  #inheritedTime = 0;
  /** The end of the history that has a receipt. */
  #confirmed = 0;
  readonly #due = { drop: 0, check: 0, snapshot: 0 };

  constructor(number: number, { tree, pipeline, room, say }: WorkerContext) {
    this.#tree = tree;
    this.#number = number;
    this.#pipeline = pipeline;
    this.#room = room;
    this.#say = say;
    this.#inbox = new Inbox(tree, number);
    this.#backlog = new Backlog(this.#inbox);
    this.#output = tree.output(number);
    this.#replica = new Replica(tree, number);
    this.#bell = new Bell(this.#inbox.stream);
  }

  stop(): void {
    this.#isStopped = true;
    this.#bell.interrupt();
  }

  async work(): Promise<void> {
    using _ = this.#bell;
    // A full server refuses even a claim, so what can be dropped has to be known before that.
    const loading = this.#load().then(() => this.#skipFolded());
    const dropper = (): Promise<void> => loading.then(() => this.#dropAll(), () => {});
    this.#room.droppers.add(dropper);
    try {
      await loading;
      await this.#fold(await this.#claim());
    } catch (error) {
      if (!(error instanceof DataLoss)) throw error;
      await this.#halt(error.message);
    } finally {
      this.#room.droppers.delete(dropper);
    }
  }

  async #load(): Promise<void> {
    const { history, folded } = this.#replica;
    await history.catchUp();
    this.#snapshotStart = history.snapshotStart;
    this.#inheritedTime = folded.time;
    this.#backlog.hasHole = false;
    this.#mustCommit = history.position === undefined || history.stoppedBecause !== undefined;
    // Release 0.3.0 stored no position, and kept the last folded batch as the inbox's first.
    const first = history.position === undefined ? await this.#inbox.next(1, true) : undefined;
    this.#committed = history.position ?? (first && folded.has(first) ? first.seq : 0);
  }

  async #skipFolded(): Promise<void> {
    const backlog = this.#backlog;
    for (let next; (next = await backlog.next(this.#committed)) && this.#isFolded(next);) {
      backlog.pass(next);
    }
    backlog.noteCommit();
  }

  /** A number up to the position is used again only after a power cut, and then with a later time. */
  #isFolded(delivery: Delivery): boolean {
    return this.#replica.folded.has(delivery) ||
      (delivery.seq <= this.#committed && delivery.time <= this.#inheritedTime);
  }

  /** The history is read on after the claim, since until then its last owner can add to it. */
  #claim(): Promise<Shard> {
    return this.#room.run(async () => {
      const log = this.#log = await FencedLog.claim(this.#output);
      await this.#load();
      if (!this.#replica.history.hasRead(log.end)) throw new Fenced();
      const shard = new Shard(this.#replica, log, this.#pipeline);
      await this.#compact(shard, SNAPSHOT_DUE.busy);
      return shard;
    });
  }

  async #fold(shard: Shard): Promise<void> {
    const [backlog, bell] = [this.#backlog, this.#bell];
    while (!this.#isStopped) {
      if (await this.#room.run(() => this.#advance(shard))) {
        if (this.#isDue("check", CHECK_MS)) await this.#confirm(shard);
      } else if (backlog.hasHole) {
        await backlog.crossHole(this.#committed);
      } else if (backlog.canDrop) {
        if (!await bell.wait(backlog.position + 1, DROP.quietMs)) await backlog.drop();
      } else if (!await bell.wait(backlog.position + 1) && this.#isDue("check", CHECK_MS)) {
        await this.#idle(shard);
      }
    }
    await this.#confirm(shard);
    await backlog.drop();
  }

  /** Folds and commits some of the backlog, and returns whether there was any. It can be repeated. */
  async #advance(shard: Shard): Promise<boolean> {
    const backlog = this.#backlog;
    if (shard.isCommitted) await this.#compact(shard, SNAPSHOT_DUE.busy);
    for (let count = 0; shard.pending < COMMIT.bytes && count < COMMIT.batches; count++) {
      const delivery = await backlog.next(this.#committed);
      if (!delivery) break;
      if (!this.#isFolded(delivery)) await shard.fold(delivery);
      backlog.pass(delivery);
    }
    if (shard.isCommitted && backlog.position <= this.#committed && !this.#mustCommit) {
      backlog.noteCommit();
      return false;
    }
    // A position that is ahead of the inbox after a power cut goes back with the first new batch.
    const position = Math.max(backlog.position, shard.isCommitted ? this.#committed : 0);
    const stored = await shard.commit(position);
    [this.#committed, this.#mustCommit] = [position, false];
    backlog.noteCommit();
    await this.#room.noteStored(stored);
    if (this.#room.isShort || this.#isDue("drop", DROP.everyMs)) await backlog.drop();
    await this.#compact(shard, SNAPSHOT_DUE.busy);
    return true;
  }

  /** A snapshot that does not fit even after room is made is put off, since folding can go on without it. */
  async #compact(shard: Shard, usual: { factor: number; least: number }): Promise<void> {
    const room = this.#room;
    const isDue = shard.needsSnapshot(room.isShort ? SNAPSHOT_DUE.short : usual);
    if (!isDue || performance.now() < this.#due.snapshot) return;
    await this.#output.dropBefore(this.#snapshotStart);
    try {
      this.#snapshotStart = await shard.snapshot(this.#committed);
      this.#wasSnapshotRefused = false;
    } catch (error) {
      if (!(error instanceof Full)) throw error;
      this.#wasSnapshotRefused = !this.#wasSnapshotRefused;
      if (this.#wasSnapshotRefused) throw error;
      this.#due.snapshot = performance.now() + SNAPSHOT_RETRY_MS;
    }
    if (room.isShort) await this.#output.dropBefore(this.#snapshotStart);
  }

  async #idle(shard: Shard): Promise<void> {
    await this.#log!.checkClaim();
    await this.#backlog.checkEnd(this.#committed);
    await this.#confirm(shard);
    await this.#output.dropBefore(this.#snapshotStart);
    await this.#room.run(() => this.#compact(shard, SNAPSHOT_DUE.idle));
  }

  /** The receipts for batches are needed until the patches that they led to have their own. */
  async #confirm({ end }: Shard): Promise<void> {
    const receipts = this.#tree.receiptsFor(this.#output);
    if (end > this.#confirmed && await receipts.add([end])) {
      await receipts.dropThrough(end - 1);
      this.#confirmed = end;
    }
    if (end === this.#confirmed || this.#room.isShort) {
      await this.#inbox.receipts.dropThrough(this.#committed);
    }
  }

  async #dropAll(): Promise<void> {
    await this.#backlog.dropAll();
    await this.#output.dropBefore(this.#snapshotStart);
  }

  /** It keeps the partition, so that no other worker tries again until this one ends. */
  async #halt(reason: string): Promise<void> {
    // The write is fenced, so what a new owner has rightly dropped is never reported as lost.
    const report = async (): Promise<void> => {
      const log = this.#log ?? await FencedLog.claim(this.#output);
      await log.checkClaim();
      await log.append("stopped", new TextEncoder().encode(reason));
    };
    await report().catch(unlessFull);
    this.#say(stoppedMessage(this.#number, reason));
    while (!this.#isStopped) await this.#bell.wait(Infinity);
  }

  #isDue(task: "drop" | "check", everyMs: number): boolean {
    const isDue = performance.now() >= this.#due[task];
    if (isDue) this.#due[task] = performance.now() + everyMs;
    return isDue;
  }
}
