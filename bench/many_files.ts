import { gzipSync } from "node:zlib";
import { heading, measure, pause, row, scratchFile, script, usageOf } from "./harness.ts";

const POPULATE = script("../cli.ts", "-RW");
const BANNER = "# a banner that is longer than the head by which a file is known\n".repeat(80);
const encoder = new TextEncoder();

interface Case {
  name: string;
  /** The text of a file, and what is added to it before the last run. */
  text?: (i: number) => string;
  more?: (i: number) => string;
  fileName?: (i: number) => string;
  /** How many patches the first run prints, if not one for each file. */
  patches?: number;
  paths?: string;
  limit?: number;
}

/** The lines differ in length, since files of one size are easier to tell apart. */
const line = (key: string, i: number): string => `{"${key}${i}":"${"x".repeat(i % 500)}"}\n`;

const CASES: Case[] = [
  { name: "distinct" },
  { name: "named one by one", paths: "*.log" },
  { name: "under `ulimit -n 256`", limit: 256 },
  { name: "same first line", text: (i) => `# started\n${line("a", i)}` },
  { name: "same 5 KB banner", text: (i) => BANNER + line("a", i) },
  { name: "identical", text: () => line("a", 0), patches: 1 },
  { name: "gzipped", fileName: (i) => `f${i}.log.gz` },
  {
    name: "gzipped, same banner",
    text: (i) => BANNER + line("a", i),
    fileName: (i) => `f${i}.log.gz`,
  },
  { name: "rotated files of one log", fileName: (i) => `app.log.${i}` },
  {
    name: "documents without a line end",
    text: (i) => line("a", i).trim(),
    more: (i) => `\n${line("b", i)}`,
  },
];

function append(path: string, text: string): void {
  const bytes = path.endsWith(".gz") ? gzipSync(text) : encoder.encode(text);
  Deno.writeFileSync(path, bytes, { append: true });
}

/** The processor seconds of a first run, of one with nothing new, and of one with news everywhere. */
function resume(item: Case, count: number): number[] {
  const { text = (i) => line("a", i), more = (i) => line("b", i), paths = "'*log*'" } = item;
  const { fileName = (i) => `f${i}.log`, patches = count, limit } = item;
  const [folder, output] = [scratchFile(), scratchFile()];
  Deno.mkdirSync(folder);
  const run = (expected: number, textOf?: (i: number) => string): number => {
    for (let i = 1; textOf && i <= count; i++) append(`${folder}/${fileName(i)}`, textOf(i));
    const setUp = `cd ${folder} && ${limit ? `ulimit -n ${limit} &&` : ""}`;
    const command = `${POPULATE} --resume --journal journal ${paths} >${output}`;
    const { processorSeconds } = measure(`sh -c "${setUp} ${command}"`);
    const printed = Deno.readTextFileSync(output).split("\n").length - 1;
    if (printed !== expected) throw new Error(`${item.name}: ${printed} patches, not ${expected}`);
    return processorSeconds;
  };
  const seconds = [run(patches, text), run(0), run(count, more)];
  Deno.removeSync(folder, { recursive: true });
  return seconds;
}

/** The cells of a follower's row: its share of a core, and its longest delays in a few tries. */
async function follow(count: number): Promise<string[]> {
  const folder = scratchFile();
  Deno.mkdirSync(folder);
  for (let i = 0; i < count; i++) append(`${folder}/f${i}.log`, line("a", i));
  const child = new Deno.Command("sh", {
    args: ["-c", `exec ${POPULATE} --follow '${folder}/*.log'`],
    stdout: "piped",
  }).spawn();
  const reader = child.stdout.getReader();
  const readLines = async (wanted: number): Promise<void> => {
    while (wanted > 0) {
      const { value } = await reader.read();
      if (!value) throw new Error("the follower has ended");
      wanted -= value.filter((byte) => byte === 10).length;
    }
  };
  let key = 0;
  const delay = async (fileOf: (i: number) => number): Promise<string> => {
    let longest = 0;
    for (let i = 0; i < 3; i++) {
      const start = performance.now();
      append(`${folder}/f${fileOf(i)}.log`, line("b", key++));
      await readLines(1);
      longest = Math.max(longest, performance.now() - start);
    }
    return `${(longest / 1000).toFixed(2)} s`;
  };
  try {
    await readLines(count);
    // Files are compared again for as long as their times are fresh.
    await pause(5000);
    const before = usageOf(child.pid).seconds;
    await pause(10_000);
    const percent = (usageOf(child.pid).seconds - before) * 10;
    return [
      `${percent.toFixed(1)}%`,
      await delay(() => count - 1),
      await delay((i) => i % count),
      await delay((i) => count + i),
    ];
  } finally {
    child.kill();
    await reader.cancel();
    await child.status;
  }
}

/** `--resume` on 1,000 and 10,000 files with its patches counted, and `--follow` on many files. */
export async function manyFiles(only = ""): Promise<void> {
  const cases = CASES.filter(({ name }) => new RegExp(only).test(`files: ${name}`));
  if (cases.length > 0) {
    heading("`--resume`, CPU time on 1,000 → 10,000 files", "First run", "Nothing new", "All new");
  }
  for (const item of cases) {
    const [few, many] = [resume(item, 1000), resume(item, 10_000)];
    const cell = (a: number, b: number): string =>
      `${a.toFixed(2)} → ${b.toFixed(2)} s (${(b / a).toFixed(1)}×)`;
    row(item.name, ...few.map((seconds, i) => cell(seconds, many[i]!)));
  }
  if (!new RegExp(only).test("files: follow")) return;
  heading("`--follow`, files", "Idle, of a core", "Delay: active file", "Quiet file", "New file");
  for (const count of [1, 3000]) row(count.toLocaleString("en"), ...await follow(count));
}
