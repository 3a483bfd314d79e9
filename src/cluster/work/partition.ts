import { Bell } from "../nats/bell.ts";
import { settingsOf } from "../store/definition.ts";
import type { Stamp } from "../store/folded.ts";
import { Inbox } from "../store/inbox.ts";
import type { SharedTree } from "../store/shared_tree.ts";
import { Shard } from "./shard.ts";

/** With a backlog, batches are committed together up to these limits. */
const COMMIT = { bytes: 2 ** 19, batches: 64 };
/** Folded batches are dropped when all has been quiet for a moment, and otherwise this often. */
const TIDY = { quietMs: 20, everyMs: 500 };

/** Folds one partition's inbox into its shard, until it is stopped or another worker claims it. */
export class Partition {
  readonly #tree: SharedTree;
  readonly #number: number;
  readonly #inbox: Inbox;
  readonly #bell: Bell;
  #isStopped = false;
  /** Places in the inbox: the last batch that is folded, that is committed, and the first that is kept. */
  #folded = 0;
  #committed = 0;
  #kept = 0;
  #large: Stamp[] = [];
  #tidiedAt = 0;

  constructor(tree: SharedTree, number: number) {
    this.#tree = tree;
    this.#number = number;
    this.#inbox = new Inbox(tree, number);
    this.#bell = new Bell(this.#inbox.stream);
  }

  stop(): void {
    this.#isStopped = true;
    this.#bell.interrupt();
  }

  async work(): Promise<void> {
    using bell = this.#bell;
    const tree = this.#tree;
    const shard = await Shard.claim(tree.output(this.#number), settingsOf(tree.definition));
    this.#folded = this.#committed = this.#kept = (await this.#inbox.stream.state()).first_seq;
    while (!this.#isStopped) {
      if (await this.#foldBacklog(shard)) {
        await this.#commit(shard);
      } else if (this.#kept < this.#committed) {
        if (!await bell.wait(this.#folded + 1, TIDY.quietMs)) await this.#dropFolded();
      } else if (!await bell.wait(this.#folded + 1)) {
        await shard.idle();
      }
    }
    await this.#dropFolded();
  }

  /** Returns whether there was any. */
  async #foldBacklog(shard: Shard): Promise<boolean> {
    while (shard.pending < COMMIT.bytes && this.#folded - this.#committed < COMMIT.batches) {
      const delivery = await this.#inbox.get(this.#folded + 1);
      if (!delivery || !await shard.fold(delivery)) break;
      if (delivery.isLarge) this.#large.push({ sender: delivery.sender, number: delivery.number });
      this.#folded++;
    }
    return this.#folded > this.#committed;
  }

  async #commit(shard: Shard): Promise<void> {
    await shard.commit();
    this.#committed = this.#folded;
    const isDue = this.#tree.server.hasBeenFull ||
      performance.now() - this.#tidiedAt > TIDY.everyMs;
    // A snapshot forgets senders, whose batches must be gone by then.
    if (isDue || shard.needsSnapshot) await this.#dropFolded();
    if (shard.needsSnapshot) await shard.snapshot();
  }

  async #dropFolded(): Promise<void> {
    if (this.#kept === this.#committed) return;
    await this.#inbox.dropFolded(this.#committed, this.#large.splice(0));
    this.#kept = this.#committed;
    this.#tidiedAt = performance.now();
  }
}
