import type { Pipeline } from "../../pipeline/pipeline.ts";
import { Full } from "../nats/errors.ts";
import { pause } from "../nats/server.ts";
import { Fenced } from "../store/fenced_log.ts";
import { Leases } from "../store/leases.ts";
import { randomId } from "../store/names.ts";
import type { SharedTree } from "../store/shared_tree.ts";
import { Partition, type WorkerContext } from "./partition.ts";
import { shareOf } from "./share.ts";
import { StorageSpace } from "./storage_space.ts";

const TICK_MS = 500;
/** After such a gap, the others' leases may have run out only because the servers were away. */
const OUTAGE_MS = 5000;
/** They then get this long to renew them. */
const GRACE_MS = 3000;
const LEAVING_MS = 3000;

/** `work`: keeps a lease, and folds its share of the partitions. */
export class Worker {
  /** Older workers sort first. */
  readonly id: string = `${Date.now().toString(36)}-${randomId().slice(0, 4)}-${Deno.pid}`;
  readonly #tree: SharedTree;
  readonly #leases: Leases;
  readonly #context: WorkerContext;
  readonly #held = new Map<number, { partition: Partition; work: Promise<void> }>();
  readonly #failure = Promise.withResolvers<never>();
  #isLeaving = false;

  constructor(tree: SharedTree, pipeline: Pipeline, say: (message: string) => void) {
    this.#tree = tree;
    this.#leases = new Leases(tree);
    this.#context = { tree, pipeline, space: new StorageSpace(tree), say };
  }

  /** Runs until something fails. */
  work(): Promise<never> {
    this.#keepShare().catch(this.#failure.reject);
    return this.#failure.promise;
  }

  /** Hands the partitions back at once, so that the others need not wait for the lease to run out. */
  async leave(): Promise<void> {
    this.#isLeaving = true;
    const work = [...this.#held.values()].map(({ partition, work }) => (partition.stop(), work));
    await Promise.race([Promise.all(work), pause(LEAVING_MS)]);
    await Promise.race([this.#leases.end(this.id).catch(() => {}), pause(LEAVING_MS)]);
  }

  async #keepShare(): Promise<void> {
    for (let seenAt = performance.now(), waitsUntil = 0; !this.#isLeaving; await pause(TICK_MS)) {
      const numbers = [...this.#held.keys()].sort((a, b) => a - b);
      await this.#renew(numbers);
      const assignments = (await this.#leases.list()).set(this.id, numbers);
      const now = performance.now();
      if (now - seenAt > OUTAGE_MS) waitsUntil = now + GRACE_MS;
      seenAt = now;
      const share = shareOf(this.id, assignments, this.#tree.partitions);
      for (const [number, { partition }] of this.#held) {
        if (!share.includes(number)) partition.stop();
      }
      const added = share.filter((number) => !numbers.includes(number));
      if (added.length === 0 || now < waitsUntil || this.#isLeaving) continue;
      await this.#renew(share);
      for (const number of this.#isLeaving ? [] : added) this.#take(number);
    }
  }

  /** Only folding can empty a full server, so a worker goes on without a lease there. */
  async #renew(partitions: number[]): Promise<void> {
    try {
      await this.#leases.renew(this.id, partitions);
    } catch (error) {
      if (!(error instanceof Full)) throw error;
      await this.#context.space.free();
    }
  }

  #take(number: number): void {
    const partition = new Partition(number, this.#context);
    const work = partition.work()
      .catch((error) => error instanceof Fenced ? undefined : this.#failure.reject(error))
      .finally(() => this.#held.delete(number));
    this.#held.set(number, { partition, work });
  }
}
