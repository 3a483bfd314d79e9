import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Workload } from "./workloads.ts";

export interface Measurement {
  seconds: number;
  mebibytes: number;
}

const folder = Deno.makeTempDirSync({ prefix: "populate-bench-" });
const written = new Map<Workload, Map<number, string>>();
const encoder = new TextEncoder();
let fileCount = 0;

export function cleanUp(): void {
  Deno.removeSync(folder, { recursive: true });
}

export function scratchFile(): string {
  return `${folder}/${fileCount++}`;
}

/** The shell words that run one of the project's scripts. */
export function script(path: string, permissions = ""): string {
  const file = fileURLToPath(new URL(path, import.meta.url));
  return `'${Deno.execPath()}' run ${permissions} '${file}'`;
}

function* batches(pieces: Iterable<string>): Generator<Uint8Array> {
  let batch = "";
  for (const piece of pieces) {
    if ((batch += piece).length < 1e6) continue;
    yield encoder.encode(batch);
    batch = "";
  }
  yield encoder.encode(batch);
}

export async function inputFile(workload: Workload, size: number): Promise<string> {
  const sizes = written.get(workload) ?? new Map<number, string>();
  written.set(workload, sizes);
  if (!sizes.has(size)) {
    sizes.set(size, scratchFile());
    await Deno.writeFile(sizes.get(size)!, ReadableStream.from(batches(workload(size))));
  }
  return sizes.get(size)!;
}

export async function digest(source: Iterable<string> | string): Promise<string> {
  const hash = createHash("sha1");
  const chunks = typeof source === "string" ? (await Deno.open(source)).readable : batches(source);
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex");
}

export function isInstalled(program: string): boolean {
  return new Deno.Command("sh", { args: ["-c", `command -v ${program}`] }).outputSync().success;
}

/** Runs a whole process under GNU time, which gives its peak resident memory. */
export function measure(command: string, status = 0): Measurement & { processorSeconds: number } {
  const report = `${folder}/time`;
  const start = performance.now();
  const { code, stderr } = new Deno.Command("sh", {
    args: ["-c", `command time -q -f "%M %U %S" -o '${report}' ${command}`],
    stdout: "null",
  }).outputSync();
  const seconds = (performance.now() - start) / 1000;
  if (code !== status) {
    throw new Error(`${command} gave ${code}: ${new TextDecoder().decode(stderr)}`);
  }
  const [kibibytes, user, system] = Deno.readTextFileSync(report).split(" ").map(Number);
  return { seconds, mebibytes: kibibytes! / 1024, processorSeconds: user! + system! };
}

export function median(numbers: number[]): number {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1]!;
}

/** The median of some runs, and how far apart they were. */
export interface Summary extends Measurement {
  fastest: number;
  slowest: number;
}

/**
 * Runs commands in turns, so that a change in the machine's load hits all alike. A command's
 * `leftovers` are removed before it runs, outside its time.
 */
export function medians(
  commands: string[],
  runs: number,
  leftovers: (index: number) => string[] = () => [],
): Summary[] {
  const rounds = Array.from({ length: runs }, () =>
    commands.map((command, i) => {
      for (const file of leftovers(i)) rmSync(file, { force: true });
      return measure(command);
    }));
  return commands.map((_, i) => {
    const seconds = rounds.map((round) => round[i]!.seconds);
    return {
      seconds: median(seconds),
      mebibytes: median(rounds.map((round) => round[i]!.mebibytes)),
      fastest: Math.min(...seconds),
      slowest: Math.max(...seconds),
    };
  });
}

export function show(result: Measurement | Summary): string {
  const digits = result.seconds < 0.2 ? 3 : 2;
  const spread = "fastest" in result
    ? ` (${result.fastest.toFixed(digits)}–${result.slowest.toFixed(digits)})`
    : "";
  return `${result.seconds.toFixed(digits)} s${spread}, ${result.mebibytes.toFixed(0)} MiB`;
}

export function ratio(theirs: Measurement, ours: Measurement): string {
  return (theirs.seconds / ours.seconds).toFixed(2);
}

export function row(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** The processor time and the peak memory of a running process. */
export function usageOf(pid: number): Measurement {
  const args = [`/proc/${pid}/stat`, `/proc/${pid}/status`];
  const text = new TextDecoder().decode(new Deno.Command("cat", { args }).outputSync().stdout);
  const fields = text.split(") ")[1]!.split(" ");
  return {
    // Linux counts user and system time in hundredths of a second.
    seconds: (Number(fields[11]) + Number(fields[12])) / 100,
    mebibytes: Number(/VmHWM:\s*(\d+)/.exec(text)![1]) / 1024,
  };
}
