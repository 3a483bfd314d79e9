import {
  digest,
  heading,
  inputFile,
  isInstalled,
  measure,
  medians,
  row,
  scratchFile,
  script,
  show,
} from "./harness.ts";
import { REALISTIC } from "./records.ts";
import { WORKLOADS } from "./workloads.ts";

const LINES = 500_000;
const POPULATE = script("../cli.ts");
const BASELINE = script("programs/baseline.ts");
const PAIRS = [
  ["churn", WORKLOADS.churn, WORKLOADS.churnJson],
  ["grow", WORKLOADS.grow, WORKLOADS.growJson],
] as const;

export async function againstBaseline(): Promise<void> {
  heading(
    "500,000 lines",
    "Baseline",
    "Ruby syntax",
    "Times as fast",
    "JSON Lines",
    "Times as fast",
  );
  for (const [name, rubyWorkload, jsonWorkload] of PAIRS) {
    const [ruby, json] = [
      await inputFile(rubyWorkload, LINES),
      await inputFile(jsonWorkload, LINES),
    ];
    const commands = [`${BASELINE} <${json}`, `${POPULATE} <${ruby}`, `${POPULATE} <${json}`];
    const outputs = new Set<string>();
    const output = scratchFile();
    for (const command of commands) {
      measure(`${command} >${output}`);
      outputs.add(await digest(output));
    }
    if (outputs.size > 1) throw new Error(`${name}: the output differs from the baseline's`);
    for (const [label, destination] of [["discarded", "/dev/null"], ["to a file", output]]) {
      const [baseline, ...ours] = medians(commands.map((run) => `${run} >${destination}`), 21);
      row(
        `${name}, ${label}`,
        show(baseline!),
        ...ours.flatMap((run) => [show(run), (baseline!.seconds / run.seconds).toFixed(2)]),
      );
    }
  }
}

export async function snapshots(): Promise<void> {
  const file = await inputFile(REALISTIC.recordsWithId, 50_000);
  const output = scratchFile();
  const programs = [script("programs/compare.ts"), `${POPULATE} --merge sync --key /id`];
  const [theirs, ours] = medians(programs.map((program) => `${program} <${file} >${output}`), 5);
  heading("50,000 records", "`JSON.parse` and `compare`", "`--merge sync --key`", "Times as fast");
  row("to a file", show(theirs!), show(ours!), (theirs!.seconds / ours!.seconds).toFixed(2));
}

export async function againstOthers(): Promise<void> {
  const reduce = "-cn 'reduce inputs as $x ({}; . * $x)'";
  const programs = [
    ["`PatchLineStream`", `${script("programs/streams.ts")} lines`],
    ["`PopulateStream`", `${script("programs/streams.ts")} values`],
    ["fast-json-patch", script("programs/json_patch.ts")],
    ["`--output tree`", `${POPULATE} --output tree`],
    ...["jq", "gojq"].filter(isInstalled).map((
      name,
    ) => [`${name}, tree only`, `${name} ${reduce}`]),
  ];
  heading("500,000 JSON lines", ...PAIRS.map(([name]) => name));
  const files = await Promise.all(PAIRS.map(([, , json]) => inputFile(json, LINES)));
  for (const [name, program] of programs) {
    row(name!, ...medians(files.map((file) => `${program} <${file}`), 3).map(show));
  }
}

export async function startUpAndLogs(): Promise<void> {
  const log = await inputFile(WORKLOADS.log, 2_000_000);
  const megabytes = (Deno.statSync(log).size / 1e6).toFixed(0);
  const runs = {
    "An empty Deno script": script("programs/empty.ts"),
    "No input, no flags": `${POPULATE} </dev/null`,
    "No input, one flag": `${POPULATE} --strict </dev/null`,
    [`\`--logs\`, ${megabytes} MB, 1 line in 100 matches`]: `${POPULATE} --logs <${log}`,
  };
  heading("Run", "Time, memory");
  const results = medians(Object.values(runs), 11);
  Object.keys(runs).forEach((name, i) => row(name, show(results[i]!)));
}
