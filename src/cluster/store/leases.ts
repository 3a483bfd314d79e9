import type { SharedTree } from "./shared_tree.ts";

const LEASE_MS = 15_000;
const GONE = "gone";

/** The workers that are alive, and the partitions that each has. */
export type Assignments = Map<string, number[]>;

/**
 * Who works on what, in a bucket whose keys expire. All is in the key, so that one request lists
 * every worker: `WORKER.REVISION.PARTITIONS`, the last as bits in hexadecimal.
 *
 * Leases only decide who tries. A partition's own stream decides who succeeds.
 */
export class Leases {
  readonly #tree: SharedTree;
  #revision = 0;
  #announced = "";

  constructor(tree: SharedTree) {
    this.#tree = tree;
  }

  static async create(
    { server, leaseBucket, definition: { replicas } }: SharedTree,
  ): Promise<void> {
    await server.retry(() => server.buckets.create(leaseBucket, { replicas, ttl: LEASE_MS }));
  }

  renew(worker: string, partitions: number[]): Promise<void> {
    return this.#announce(worker, partitions.reduce((bits, it) => bits | bit(it), 0n).toString(16));
  }

  end(worker: string): Promise<void> {
    return this.#announce(worker, GONE);
  }

  async list(): Promise<Assignments> {
    const { server, leaseBucket, partitions } = this.#tree;
    const { state } = await server.retry(() =>
      server.manager.streams.info(`KV_${leaseBucket}`, { subjects_filter: ">" })
    );
    const keys = Object.keys(state.subjects ?? {}).map((subject) => subject.split(".").slice(-3));
    const assignments: Assignments = new Map();
    for (const [worker, , bits] of keys.sort((a, b) => Number(a[1]) - Number(b[1]))) {
      if (bits === GONE) assignments.delete(worker!);
      else assignments.set(worker!, partitions.filter((it) => BigInt(`0x${bits}`) & bit(it)));
    }
    return assignments;
  }

  async #announce(worker: string, holding: string): Promise<void> {
    const { server, leaseBucket } = this.#tree;
    if (holding !== this.#announced) this.#revision++;
    this.#announced = holding;
    const key = `${worker}.${this.#revision}.${holding}`;
    await server.retry(async () => (await server.buckets.open(leaseBucket)).put(key, ""));
  }
}

function bit(partition: number): bigint {
  return 1n << BigInt(partition);
}
