import { printable } from "../../printable.ts";
import { pause } from "../nats/server.ts";
import { Leases } from "../store/leases.ts";
import type { SharedTree } from "../store/shared_tree.ts";

const POLL_MS = { first: 10, last: 250 };
const LONELY_MS = 5000;

export interface Status {
  name: string;
  replicas: number;
  workers: string[];
  /** `behind` counts the batches that are not folded yet. */
  partitions: { partition: number; worker: string | null; behind: number }[];
}

export async function statusOf(tree: SharedTree): Promise<Status> {
  const { name, replicas } = tree.definition;
  const holdings = await new Leases(tree).list();
  const workers = [...holdings.keys()].sort();
  const partitions = await Promise.all(tree.partitions.map(async (partition) => {
    const { first_seq, last_seq } = await tree.input(partition).state();
    const worker = workers.find((it) => holdings.get(it)!.includes(partition)) ?? null;
    return { partition, worker, behind: last_seq - first_seq };
  }));
  return { name, replicas, workers, partitions };
}

export function statusTable({ partitions }: Status): string {
  const rows = partitions.map(({ partition, worker, behind }) =>
    `${String(partition).padStart(9)}  ${String(behind).padStart(6)}  ${
      printable(worker ?? "none")
    }\n`
  );
  return `partition  behind  worker\n${rows.join("")}`;
}

/** Returns once all that has been sent by now is folded. */
export async function waitUntilFolded(
  tree: SharedTree,
  say: (message: string) => void,
): Promise<void> {
  const inputs = tree.partitions.map((partition) => tree.input(partition));
  const states = await Promise.all(inputs.map((input) => input.state()));
  const start = performance.now();
  let hasLooked = false;
  for (const [i, input] of inputs.entries()) {
    for (
      let state = states[i]!;
      state.first_seq < states[i]!.last_seq;
      state = await input.state()
    ) {
      const waited = performance.now() - start;
      await pause(Math.min(POLL_MS.first + waited / 100, POLL_MS.last));
      if (hasLooked || waited < LONELY_MS) continue;
      hasLooked = true;
      if ((await new Leases(tree).list()).size === 0) {
        say("waiting for a worker; `work` starts one");
      }
    }
  }
}
