import { digest, heading, inputFile, measure, row, scratchFile, script, show } from "./harness.ts";
import { TREES, type Workload, WORKLOADS } from "./workloads.ts";

const POPULATE = script("../cli.ts");

interface Case {
  name: string;
  workload: Workload;
  size: number;
  /** What `--output tree`, or the replayed patches, must give. */
  tree?: Workload;
  flags?: string;
  program?: string;
  status?: number;
}

const TREE = "--output tree";
const { deep, deepHashes, deepArrays } = WORKLOADS;

const DEEP_CASES = (["deep", "keep", "replace", "sync"] as const).flatMap((merge): Case[] => {
  const [objects, arrays] = merge === "keep"
    ? [TREES.deepFirst, TREES.arraysFirst]
    : [TREES.deepLast, TREES.arraysLast];
  const shared = { size: 1e6, flags: `--merge ${merge}` };
  return [
    { ...shared, name: "deep subkeys", workload: deep, tree: objects },
    { ...shared, name: "deep hashes", workload: deepHashes, tree: objects },
    { ...shared, name: "deep arrays", workload: deepArrays, tree: arrays },
  ];
});

const CASES: Case[] = [
  { name: "churn", workload: WORKLOADS.churn, size: 5e5 },
  { name: "grow", workload: WORKLOADS.grow, size: 5e5 },
  { name: "rewrite", workload: WORKLOADS.rewrite, size: 2e5 },
  ...DEEP_CASES,
  { name: "deep subkeys", workload: deep, size: 1e6, flags: TREE, tree: TREES.deepLast },
  { name: "comb", workload: WORKLOADS.comb, size: 1e5, tree: TREES.comb },
  { name: "wide", workload: WORKLOADS.wide, size: 2e6, flags: TREE, tree: TREES.keys },
  { name: "heavy", workload: WORKLOADS.heavy, size: 7e4, flags: TREE, tree: TREES.texts },
  {
    name: "one line, in 1 KiB pieces",
    workload: WORKLOADS.longLine,
    size: 1e4,
    program: `${script("programs/streams.ts")} trickle`,
    tree: TREES.texts,
  },
  {
    name: "one instruction, many lines",
    workload: WORKLOADS.manyLines,
    size: 1e6,
    tree: TREES.keys,
  },
  {
    name: "items",
    workload: WORKLOADS.items,
    size: 1e6,
    flags: "--arrays append",
    tree: TREES.items,
  },
  {
    name: "items",
    workload: WORKLOADS.items,
    size: 1e6,
    flags: "--arrays union",
    tree: TREES.items,
  },
  {
    name: "removals",
    workload: WORKLOADS.removals,
    size: 1e6,
    flags: "--merge patch",
    tree: TREES.empty,
  },
  { name: "turnover", workload: WORKLOADS.turnover, size: 1e6, flags: "--merge patch" },
  { name: "array on one line", workload: WORKLOADS.array, size: 1.2e6 },
  { name: "braces", workload: WORKLOADS.braces, size: 1e7, flags: "--scan", tree: TREES.next },
  { name: "quotes", workload: WORKLOADS.quotes, size: 1e7, flags: "--scan", tree: TREES.next },
  { name: "one hash", workload: WORKLOADS.bigHash, size: 1e6, tree: TREES.keys },
  ...([
    ["endless string", WORKLOADS.endlessString, "--max-bytes 1000000"],
    ["endless hash", WORKLOADS.endlessHash, "--scan --max-bytes 1000000"],
    ["endless container line", WORKLOADS.endlessPieces, "--scan --max-bytes 1000000"],
    ["endless brackets", WORKLOADS.endlessBrackets, "--max-depth 1000"],
  ] as const).map(([name, workload, flags]) => ({
    name,
    workload,
    flags,
    size: 5e7,
    status: 1,
    tree: TREES.next,
  })),
];

async function run(
  { name, workload, tree, flags = "", program = POPULATE, status }: Case,
  size: number,
): Promise<string> {
  const input = await inputFile(workload, size);
  const output = scratchFile();
  const result = measure(`${program} ${flags} <${input} >${output}`, status);
  const megabytes = [input, output].map((file) => (Deno.statSync(file).size / 1e6).toFixed(0));
  if (tree) {
    const replayed = scratchFile();
    measure(`${script("../cli.ts", "-R")} --from ${output} ${TREE} </dev/null >${replayed}`);
    if (await digest(replayed) !== await digest(tree(size))) throw new Error(`${name}: wrong tree`);
    Deno.removeSync(replayed);
  }
  Deno.removeSync(output);
  return `${megabytes.join(" → ")} MB, ${show(result)}`;
}

/** Each case at its size and at ten times that, with its output loaded back and checked. */
export async function growth(only = ""): Promise<void> {
  heading("Workload", "Size", "Input → output, time, memory", "At ten times the size");
  for (const item of CASES.filter(({ name, flags }) => new RegExp(only).test(`${name} ${flags}`))) {
    const name = item.flags ? `${item.name}, \`${item.flags}\`` : item.name;
    row(
      name,
      item.size.toLocaleString("en"),
      await run(item, item.size),
      await run(item, item.size * 10),
    );
  }
}
