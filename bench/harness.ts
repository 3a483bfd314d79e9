import { createHash } from "node:crypto";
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
export function measure(command: string, status = 0): Measurement {
  const report = `${folder}/time`;
  const start = performance.now();
  const { code, stderr } = new Deno.Command("sh", {
    args: ["-c", `command time -q -f %M -o '${report}' ${command}`],
    stdout: "null",
  }).outputSync();
  const seconds = (performance.now() - start) / 1000;
  if (code !== status) {
    throw new Error(`${command} gave ${code}: ${new TextDecoder().decode(stderr)}`);
  }
  return { seconds, mebibytes: Number(Deno.readTextFileSync(report)) / 1024 };
}

/** The medians of commands that take turns, so that a change in the machine's load hits all alike. */
export function medians(commands: string[], runs: number): Measurement[] {
  const rounds = Array.from({ length: runs }, () => commands.map((command) => measure(command)));
  const middle = (values: number[]): number => values.sort((a, b) => a - b)[runs >> 1]!;
  return commands.map((_, i) => ({
    seconds: middle(rounds.map((round) => round[i]!.seconds)),
    mebibytes: middle(rounds.map((round) => round[i]!.mebibytes)),
  }));
}

export function show({ seconds, mebibytes }: Measurement): string {
  return `${seconds.toFixed(seconds < 0.2 ? 3 : 2)} s, ${mebibytes.toFixed(0)} MiB`;
}

export function row(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}
