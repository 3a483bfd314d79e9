import { OptionsTree } from "../mod.ts";
import { heading, inputFile, medians, row, script, show } from "./harness.ts";
import { merge } from "./programs/merge.ts";
import { REALISTIC } from "./records.ts";
import { type Workload, WORKLOADS } from "./workloads.ts";

const ROUNDS = 5;
const MAX_POINTERS = 50_000;
const CALLS = ["fold", "populate", "apply", "get"] as const;

type Times = Record<typeof CALLS[number] | "byHand", number>;

export async function library(): Promise<void> {
  const results = [
    timeCalls(WORKLOADS.churnJson, 100_000),
    timeCalls(REALISTIC.recordsJson, 10_000),
  ];
  heading("Call, times the cost of `JSON.parse` and a merge", "churn", "records");
  row("`JSON.parse` and a merge", ...results.map(({ byHand }) => `${byHand.toFixed(2)} µs`));
  for (const call of CALLS) {
    row(`\`tree.${call}\``, ...results.map((times) => (times[call] / times.byHand).toFixed(2)));
  }

  const input = await inputFile(WORKLOADS.churnJson, 500_000);
  const [baseline, ours] = medians([
    `${script("programs/baseline.ts")} <${input}`,
    `${script("programs/streams.ts")} values <${input}`,
  ], ROUNDS);
  heading("Stream on churn", "Baseline", "Ours", "Times the cost");
  const cost = ours!.seconds / baseline!.seconds;
  row("`PopulateStream`", show(baseline!), show(ours!), cost.toFixed(2));
}

/** Microseconds a call, in the best of some rounds that take turns. */
function timeCalls(workload: Workload, size: number): Times {
  const lines = [...workload(size)].join("").trimEnd().split("\n");
  const values = lines.map((line) => JSON.parse(line));
  const full = new OptionsTree();
  const patches = lines.map((line) => full.fold(line)).filter((patch) => patch.length > 0);
  const leaves = patches.flat().filter(({ value }) => typeof value !== "object")
    .slice(0, MAX_POINTERS).map(({ path }) => path);
  const rounds = Array.from({ length: ROUNDS }, (): Times => ({
    byHand: time(lines, {}, (tree, line) => merge(tree, JSON.parse(line), "", [])),
    fold: time(lines, new OptionsTree(), (tree, line) => tree.fold(line)),
    populate: time(values, new OptionsTree({ expand: false }), (tree, it) => tree.populate(it)),
    apply: time(patches, new OptionsTree(), (tree, patch) => tree.apply(patch)),
    get: time(leaves, full, (tree, pointer) => tree.get(pointer)),
  }));
  return rounds.reduce((best, round) => {
    for (const call of ["byHand", ...CALLS] as const) {
      best[call] = Math.min(best[call], round[call]);
    }
    return best;
  });
}

function time<I, T>(inputs: I[], tree: T, call: (tree: T, input: I) => unknown): number {
  const start = performance.now();
  for (const input of inputs) call(tree, input);
  return (performance.now() - start) * 1000 / inputs.length;
}
