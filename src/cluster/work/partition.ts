import type { Pipeline } from "../../pipeline/pipeline.ts";
import { AppendWatcher } from "../nats/append_watcher.ts";
import { unlessFull } from "../nats/errors.ts";
import type { Stream } from "../nats/stream.ts";
import { stoppedMessage } from "../read/lag.ts";
import { DataLoss } from "../store/data_loss.ts";
import { Fenced, FencedLog } from "../store/fenced_log.ts";
import { type Delivery, Inbox } from "../store/inbox.ts";
import { Replica } from "../store/replica.ts";
import type { SharedTree } from "../store/shared_tree.ts";
import { Backlog } from "./backlog.ts";
import { HistoryTrimmer } from "./history_trimmer.ts";
import { Shard } from "./shard.ts";
import type { StorageSpace } from "./storage_space.ts";

/** With a backlog, batches are committed together up to these limits. */
const COMMIT = { bytes: 2 ** 19, batches: 64 };
/** Folded batches are dropped when all has been quiet for a moment, and otherwise this often. */
const DROP = { quietMs: 20, everyMs: 500 };
/** How often receipts are brought up to date, and an idle partition checks its streams. */
const CHECK_MS = 3000;

/** What all the partitions of a worker share. */
export interface WorkerContext {
  tree: SharedTree;
  pipeline: Pipeline;
  space: StorageSpace;
  say(message: string): void;
}

/** Folds one partition's inbox into its shard, until it is stopped or another worker claims it. */
export class Partition {
  readonly #tree: SharedTree;
  readonly #number: number;
  readonly #pipeline: Pipeline;
  readonly #space: StorageSpace;
  readonly #say: (message: string) => void;
  readonly #inbox: Inbox;
  readonly #backlog: Backlog;
  readonly #output: Stream;
  readonly #trimmer: HistoryTrimmer;
  readonly #replica: Replica;
  readonly #watcher: AppendWatcher;
  #log: FencedLog | undefined;
  #isStopped = false;
  /** The inbox position of the last commit, and whether one is needed even without a new batch. */
  #committed = 0;
  #mustCommit = false;
  /** The server's time for the last batch that an earlier owner has folded. */
  #inheritedTime = 0;
  /** The end of the history that has a receipt. */
  #confirmed = 0;
  readonly #due = { drop: 0, check: 0 };

  constructor(number: number, { tree, pipeline, space, say }: WorkerContext) {
    this.#tree = tree;
    this.#number = number;
    this.#pipeline = pipeline;
    this.#space = space;
    this.#say = say;
    this.#inbox = new Inbox(tree, number);
    this.#backlog = new Backlog(this.#inbox);
    this.#output = tree.output(number);
    this.#trimmer = new HistoryTrimmer(this.#output, space);
    this.#replica = new Replica(tree, number);
    this.#watcher = new AppendWatcher(this.#inbox.stream);
  }

  stop(): void {
    this.#isStopped = true;
    this.#watcher.interrupt();
  }

  async work(): Promise<void> {
    using _ = this.#watcher;
    // A full server refuses even a claim, so what can be dropped has to be known before that.
    const loading = this.#load().then(() => this.#skipFolded());
    const dropper = (): Promise<void> => loading.then(() => this.#dropAll(), () => {});
    this.#space.droppers.add(dropper);
    try {
      await loading;
      await this.#fold(await this.#claim());
    } catch (error) {
      if (!(error instanceof DataLoss)) throw error;
      await this.#halt(error.message);
    } finally {
      this.#space.droppers.delete(dropper);
    }
  }

  async #load(): Promise<void> {
    const { history, folded } = this.#replica;
    await history.catchUp();
    this.#trimmer.snapshotStart = history.snapshotStart;
    this.#inheritedTime = folded.time;
    this.#backlog.hasHole = false;
    this.#mustCommit = history.position === undefined || history.stoppedBecause !== undefined;
    // Release 0.3.0 stored no position, and kept the last folded batch as the inbox's first.
    const first = history.position === undefined ? await this.#inbox.next(1, true) : undefined;
    this.#committed = history.position ?? (first && folded.has(first) ? first.seq : 0);
  }

  /** It stops at the stored position, since a later batch that is dropped would look lost. */
  async #skipFolded(): Promise<void> {
    const backlog = this.#backlog;
    const limit = this.#replica.history.position ?? Infinity;
    for (
      let next;
      (next = await backlog.next(this.#committed)) && next.seq <= limit && this.#isFolded(next);
    ) {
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
    return this.#space.run(async () => {
      const log = this.#log = await FencedLog.claim(this.#output);
      await this.#load();
      if (!this.#replica.history.hasRead(log.end)) throw new Fenced();
      const shard = new Shard(this.#replica, log, this.#pipeline);
      await this.#trimmer.snapshotIfDue(shard, this.#committed, "busy");
      return shard;
    });
  }

  async #fold(shard: Shard): Promise<void> {
    const [backlog, watcher] = [this.#backlog, this.#watcher];
    while (!this.#isStopped) {
      if (await this.#space.run(() => this.#advance(shard))) {
        if (this.#isDue("check", CHECK_MS)) await this.#confirm(shard);
      } else if (backlog.hasHole) {
        await backlog.crossHole(this.#committed);
      } else if (backlog.canDrop) {
        if (!await watcher.wait(backlog.position + 1, DROP.quietMs)) await backlog.drop();
      } else if (!await watcher.wait(backlog.position + 1) && this.#isDue("check", CHECK_MS)) {
        await this.#idle(shard);
      }
    }
    await this.#confirm(shard);
    await backlog.drop();
  }

  /** Folds and commits some of the backlog, and returns whether there was any. It can be repeated. */
  async #advance(shard: Shard): Promise<boolean> {
    const backlog = this.#backlog;
    if (shard.isCommitted) await this.#trimmer.snapshotIfDue(shard, this.#committed, "busy");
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
    await this.#space.noteStored(stored);
    if (this.#space.isShort || this.#isDue("drop", DROP.everyMs)) await backlog.drop();
    await this.#trimmer.snapshotIfDue(shard, this.#committed, "busy");
    return true;
  }

  async #idle(shard: Shard): Promise<void> {
    await this.#log!.checkClaim();
    await this.#backlog.checkEnd(this.#committed);
    await this.#confirm(shard);
    await this.#trimmer.dropOldPatches();
    await this.#space.run(() => this.#trimmer.snapshotIfDue(shard, this.#committed, "idle"));
  }

  /** The receipts for batches are needed until the patches that they led to have their own. */
  async #confirm({ end }: Shard): Promise<void> {
    const receipts = this.#tree.receiptsFor(this.#output);
    if (end > this.#confirmed && await receipts.add([end])) {
      await receipts.dropThrough(end - 1);
      this.#confirmed = end;
    }
    if (end === this.#confirmed || this.#space.isShort) {
      await this.#inbox.receipts.dropThrough(this.#committed);
    }
  }

  async #dropAll(): Promise<void> {
    await this.#backlog.dropAll();
    await this.#trimmer.dropOldPatches();
  }

  /** Reports a loss. The worker keeps the partition, so that others do not try it again and again. */
  async #halt(reason: string): Promise<void> {
    // The write is fenced, so what a new owner has rightly dropped is never reported as lost.
    const report = async (): Promise<void> => {
      const log = this.#log ?? await FencedLog.claim(this.#output);
      await log.checkClaim();
      await log.append("stopped", new TextEncoder().encode(reason));
    };
    await report().catch(unlessFull);
    this.#say(stoppedMessage(this.#number, reason));
    while (!this.#isStopped) await this.#watcher.wait(Infinity);
  }

  #isDue(task: "drop" | "check", everyMs: number): boolean {
    const isDue = performance.now() >= this.#due[task];
    if (isDue) this.#due[task] = performance.now() + everyMs;
    return isDue;
  }
}
