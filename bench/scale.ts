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
  status?: number;
}

const TREE = "--output tree";
const SYNC = "--merge sync";
const ENDLESS = { size: 5e7, status: 1, tree: TREES.next };

const CASES: Case[] = [
  { name: "grow", workload: WORKLOADS.grow, size: 5e5 },
  { name: "wide", workload: WORKLOADS.wide, size: 1e6, flags: TREE, tree: TREES.keys },
  { name: "deep subkeys", workload: WORKLOADS.deep, size: 1e6, tree: TREES.deep },
  {
    name: "deep objects",
    workload: WORKLOADS.deepHashes,
    size: 1e6,
    flags: SYNC,
    tree: TREES.deep,
  },
  {
    name: "deep arrays",
    workload: WORKLOADS.deepArrays,
    size: 1e6,
    flags: SYNC,
    tree: TREES.deepArrays,
  },
  { name: "comb", workload: WORKLOADS.comb, size: 1e5, tree: TREES.comb },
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
    name: "shuffled snapshots",
    workload: WORKLOADS.shuffles,
    size: 1e5,
    flags: `${SYNC} --item-key /id`,
    tree: TREES.shuffles,
  },
  {
    name: "updates of one item",
    workload: WORKLOADS.itemUpdates,
    size: 1e5,
    flags: "--item-key /id",
    tree: TREES.itemUpdates,
  },
  {
    name: "updates of a key that one item lacks",
    workload: WORKLOADS.keyUpdates,
    size: 1e5,
    flags: "--item-key /email --item-key /id",
    tree: TREES.keyUpdates,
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
  {
    name: "braces and quotes",
    workload: WORKLOADS.bracesAndQuotes,
    size: 1e7,
    flags: "--scan",
    tree: TREES.next,
  },
  {
    ...ENDLESS,
    name: "endless hash",
    workload: WORKLOADS.endlessHash,
    flags: "--scan --max-bytes 1000000",
  },
  {
    ...ENDLESS,
    name: "endless CRI line",
    workload: WORKLOADS.endlessPieces,
    flags: "--scan --max-bytes 1000000",
  },
];

/** The cases of `programs/one_item.ts`, with what each of their steps does. */
const LIBRARY_CASES = {
  "keyed-turnover": "`fold` an item and `apply` a removal, `itemKey`",
  "union-turnover": "`fold` an item and `apply` a removal, `union`",
  "rotation": "`apply` a move and `fold` an update, `itemKey`",
  "get-beside-lines": "`get` an item beside a `PatchLineStream`",
  "get-beside-values": "`get` an item beside a `PopulateStream`",
  "apply-beside-snapshots": "`apply` to an item beside a `PatchLineStream` with `sync`",
};
const LIBRARY_SIZE = 1e5;

async function run(
  { name, workload, tree, flags = "", status }: Case,
  size: number,
): Promise<string> {
  const input = await inputFile(workload, size);
  const output = scratchFile();
  const result = measure(`${POPULATE} ${flags} <${input} >${output}`, status);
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
  for (const [argument, step] of Object.entries(LIBRARY_CASES)) {
    const name = `library: ${step}`;
    if (!new RegExp(only).test(name)) continue;
    const results = [LIBRARY_SIZE, LIBRARY_SIZE * 10]
      .map((size) => show(measure(`${script("programs/one_item.ts")} ${argument} ${size}`)));
    row(name, LIBRARY_SIZE.toLocaleString("en"), ...results);
  }
}
