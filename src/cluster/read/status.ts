import { decode } from "../../bytes/utf8.ts";
import { printable } from "../../printable.ts";
import { pause } from "../nats/server.ts";
import { DataLoss } from "../store/data_loss.ts";
import { FIRST_POSITION, Link, numberIn } from "../store/history_format.ts";
import { Leases } from "../store/leases.ts";
import type { SharedTree } from "../store/shared_tree.ts";
import { batchesBehind, stoppedMessage } from "./lag.ts";

const POLL_MS = { first: 20, last: 250 };
const NO_WORKER_HINT_MS = 5000;

export interface Status {
  name: string;
  replicas: number;
  workers: string[];
  /** `behind` counts the batches that are not folded yet, and `lost` says why they will not be. */
  partitions: {
    partition: number;
    worker: string | null;
    behind: number;
    lost?: string | undefined;
  }[];
}

export async function statusOf(tree: SharedTree): Promise<Status> {
  const { name, replicas } = tree.definition;
  const assignments = await new Leases(tree).list();
  const workers = [...assignments.keys()].sort();
  const partitions = await Promise.all(tree.partitions.map(async (partition) => {
    const inbox = await tree.input(partition).state();
    const { position, lost } = await progressOf(tree, partition);
    const worker = workers.find((it) => assignments.get(it)!.includes(partition)) ?? null;
    return { partition, worker, behind: batchesBehind(inbox, position), lost };
  }));
  return { name, replicas, workers, partitions };
}

/** What the end of a partition's history says, which spares reading all of it. */
async function progressOf(
  tree: SharedTree,
  partition: number,
): Promise<{ position: number | undefined; lost: string | undefined }> {
  const output = tree.output(partition);
  const stopped = await output.findLast("stopped");
  const patches = await output.findLast("patches");
  return {
    position: patches ? numberIn(patches, Link.POSITION) : FIRST_POSITION,
    lost: stopped && stopped.seq > (patches?.seq ?? 0) ? decode(stopped.data) : undefined,
  };
}

export function statusTable({ partitions }: Status): string {
  const rows = partitions.map(({ partition, worker, behind, lost }) =>
    `${String(partition).padStart(9)}  ${String(behind).padStart(6)}  ${
      printable((worker ?? "none") + (lost ? `  stopped: ${lost}` : ""))
    }\n`
  );
  return `partition  behind  worker\n${rows.join("")}`;
}

/** Returns once all that has been sent by now is folded. Throws if a partition has stopped. */
export async function waitUntilFolded(
  tree: SharedTree,
  say: (message: string) => void,
): Promise<void> {
  const sent = await Promise.all(tree.partitions.map((it) => tree.input(it).state()));
  async function isFolded(partition: number): Promise<boolean> {
    const { position, lost } = await progressOf(tree, partition);
    if (lost) throw new DataLoss(stoppedMessage(partition, lost));
    const { first_seq } = position === undefined
      ? await tree.input(partition).state()
      : sent[partition]!;
    return batchesBehind({ ...sent[partition]!, first_seq }, position) === 0;
  }
  const start = performance.now();
  let hasLooked = false;
  for (const partition of tree.partitions) {
    while (!await isFolded(partition)) {
      const waited = performance.now() - start;
      await pause(Math.min(POLL_MS.first + waited / 100, POLL_MS.last));
      if (hasLooked || waited < NO_WORKER_HINT_MS) continue;
      hasLooked = true;
      if ((await new Leases(tree).list()).size === 0) {
        say("waiting for a worker; `work` starts one");
      }
    }
  }
}
