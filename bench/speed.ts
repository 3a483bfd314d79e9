import {
  digest,
  heading,
  inputFile,
  isInstalled,
  medians,
  ratio,
  row,
  scratchFile,
  script,
  show,
  type Summary,
} from "./harness.ts";
import { REALISTIC } from "./records.ts";
import { WORKLOADS } from "./workloads.ts";

const RUNS = 5;
const POPULATE = script("../cli.ts");
const BASELINE = script("programs/baseline.ts");
const TWINS = [
  ["churn", 500_000, WORKLOADS.churnJson, WORKLOADS.churn],
  ["grow", 500_000, WORKLOADS.growJson, WORKLOADS.grow],
  ["records", 50_000, REALISTIC.recordsJson, REALISTIC.records],
  ["prose", 50_000, REALISTIC.proseJson, REALISTIC.prose],
  ["shapes", 50_000, REALISTIC.shapesJson, REALISTIC.shapes],
] as const;

const outputFiles: string[] = [];

function toFile(commands: string[]): Summary[] {
  const files = commands.map((_, i) => outputFiles[i] ??= scratchFile());
  return medians(commands.map((command, i) => `${command} >${files[i]}`), RUNS, (i) => [files[i]!]);
}

/** For commands that have just been the first of `toFile`. */
async function checkSameOutput(commands: string[]): Promise<void> {
  const digests = new Set(await Promise.all(commands.map((_, i) => digest(outputFiles[i]!))));
  if (digests.size > 1) throw new Error(`These do not print the same: ${commands.join(", ")}`);
}

export async function speed(): Promise<void> {
  heading("Workload", "Baseline", "JSON Lines", "Times as fast", "Ruby syntax", "Times as fast");
  for (const [name, size, ...workloads] of TWINS) {
    const [json, ruby] = await Promise.all(workloads.map((workload) => inputFile(workload, size)));
    const commands = [`${BASELINE} <${json}`, `${POPULATE} <${json}`, `${POPULATE} <${ruby}`];
    const [baseline, ...ours] = toFile(commands);
    await checkSameOutput(commands);
    row(name, show(baseline!), ...ours.flatMap((run) => [show(run), ratio(baseline!, run)]));
  }
  heading("Run", "Time, memory");
  await logs();
  await outputs();
  startUp();
}

function compare(runs: Record<string, string>): void {
  const results = toFile(Object.values(runs));
  Object.keys(runs).forEach((name, i) => row(name, show(results[i]!)));
}

async function logs(): Promise<void> {
  const log = await inputFile(REALISTIC.rails, 150_000);
  const [grep, after] = [`grep -F 'Parameters: ' ${log}`, `${POPULATE} --after 'Parameters: '`];
  const runs = {
    "rails, `--after`": `${after} <${log}`,
    "rails, `--scan`": `${POPULATE} --scan <${log}`,
    "rails, `grep -F` piped into `--after`": `sh -c "${grep} | ${after}"`,
  };
  compare({ ...runs, "rails, `grep -F` alone": grep });
  await checkSameOutput(Object.values(runs));
}

/** Like tweets, these records are wide, and most of their values change. */
async function outputs(): Promise<void> {
  const file = await inputFile(REALISTIC.recordsJson, 50_000);
  const flags = ["", "--output events", "--invertible", "--output diff"];
  const results = toFile(flags.map((flag) => `${POPULATE} ${flag} <${file}`));
  heading("Output, on records", "Time, memory", "Times the cost of the default");
  flags.forEach((flag, i) =>
    row(flag ? `\`${flag}\`` : "Default", show(results[i]!), ratio(results[i]!, results[0]!))
  );
}

function startUp(): void {
  const runs = {
    "An empty Deno script": script("programs/empty.ts"),
    "No input": `${POPULATE} </dev/null`,
    "No input, `--merge sync`": `${POPULATE} --merge sync </dev/null`,
  };
  const results = medians(Object.values(runs), 3 * RUNS);
  heading("Start-up", "Time, memory", "Times the cost of an empty script");
  Object.keys(runs).forEach((name, i) =>
    row(name, show(results[i]!), ratio(results[i]!, results[0]!))
  );
}

/** Any JSON Lines file. The baseline respells numbers, so the outputs are not compared. */
export function ownFile(path = ""): void {
  const [baseline, ours] = toFile([BASELINE, POPULATE].map((program) => `${program} <'${path}'`));
  heading("File", "Baseline", "populate", "Times as fast");
  row(path, show(baseline!), show(ours!), ratio(baseline!, ours!));
}

export async function againstOthers(): Promise<void> {
  const reduce = "-cn 'reduce inputs as $x ({}; . * $x)'";
  const programs = [
    ["`PatchLineStream`", `${script("programs/streams.ts")} lines`],
    ["`PopulateStream`", `${script("programs/streams.ts")} values`],
    ["fast-json-patch", script("programs/json_patch.ts")],
    ["`--output tree`", `${POPULATE} --output tree`],
    ...["jq"].filter(isInstalled).map((name) => [`${name}, tree only`, `${name} ${reduce}`]),
  ];
  const twins = TWINS.filter(([name]) => name === "churn" || name === "records");
  heading("JSON Lines", ...twins.map(([name]) => name));
  const files = await Promise.all(twins.map(([, size, json]) => inputFile(json, size)));
  for (const [name, program] of programs) {
    row(
      name!,
      ...medians(files.map((file) => `${program} <${file}`), 3).map(show),
    );
  }
}
