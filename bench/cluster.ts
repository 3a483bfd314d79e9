/** The cluster, with local servers. It needs `nats-server`. */

import {
  heading,
  inputFile,
  measure,
  median,
  pause,
  row,
  scratchFile,
  script,
  usageOf,
} from "./harness.ts";
import { REALISTIC } from "./records.ts";
import { type Shape, Site } from "./site.ts";
import { WORKLOADS } from "./workloads.ts";

const RUNS = 5;
const encoder = new TextEncoder();
const since = (start: number): number => (performance.now() - start) / 1000;
const seconds = (value: number): string => `${value.toFixed(2)} s`;

export async function cluster(): Promise<void> {
  heading("Workload", "Input", "`cli.ts`", "Cluster", "Speed", "Sender", "Servers", "Worker");
  const churn = await inputFile(WORKLOADS.churnJson, 500_000);
  const records = await inputFile(REALISTIC.recordsJson, 50_000);
  await speed("churn", churn);
  await speed("records", records);
  await speed("churn, `--sender`", churn, "--sender id");
  await speed("records, `--sender`", records, "--sender id");
  for (const partitions of [16, 128]) {
    const name = `The same, 3 replicas, ${partitions} partitions`;
    await speed(name, records, "--sender id", { replicas: 3, partitions });
  }
  heading("Run", "Result");
  for (const lines of [500_000, 2_000_000]) {
    const file = await inputFile(WORKLOADS.growJson, lines);
    const [one, four] = [await memory(file, 1), await memory(file, 4)];
    row(
      `Peak above idle on ${
        lines.toLocaleString("en")
      } lines of grow: one worker, and the highest of four`,
      `${one.toFixed(0)} and ${four.toFixed(0)} MiB, or ${(four / one).toFixed(2)}`,
    );
  }
  const grow = await inputFile(WORKLOADS.growJson, 500_000);
  await latency();
  for (const signal of ["SIGTERM", "SIGKILL"] as const) await takeOver(grow, signal);
}

async function speed(name: string, file: string, flag = "", shape?: Shape): Promise<void> {
  const runs: number[][] = [];
  for (let i = 0; i < RUNS; i++) {
    await using site = new Site(shape);
    const children = [...await site.open(1), ...site.servers.map(({ child }) => child!)];
    const pids = children.map(({ pid }) => pid);
    const output = scratchFile();
    const alone = measure(`${script("../cli.ts")} <${file} >${output}`).seconds;
    Deno.removeSync(output);
    const [before, start] = [pids.map(usageOf), performance.now()];
    const sender = measure(`${site.line("send")} ${flag} ${file}`).processorSeconds;
    await site.run("status", "--wait");
    const time = since(start);
    const [worker, ...servers] = pids.map((pid, i) => usageOf(pid).seconds - before[i]!.seconds);
    runs.push([alone, time, sender, servers.reduce((a, b) => a + b), worker!]);
  }
  const [alone, time, ...costs] = runs[0]!.map((_, i) => median(runs.map((run) => run[i]!)));
  row(
    name,
    `${(Deno.statSync(file).size / 1e6).toFixed(0)} MB`,
    ...[alone!, time!].map(seconds),
    (alone! / time!).toFixed(2),
    ...costs.map(seconds),
  );
}

async function memory(file: string, count: number): Promise<number> {
  const peaks: number[] = [];
  for (let i = 0; i < 3; i++) {
    await using site = new Site();
    const workers = await site.open(count);
    const idle = workers.map(({ pid }) => usageOf(pid).mebibytes);
    await site.run("send", file);
    await site.run("status", "--wait");
    peaks.push(Math.max(...workers.map(({ pid }, i) => usageOf(pid).mebibytes - idle[i]!)));
  }
  return median(peaks);
}

async function latency(): Promise<void> {
  await using site = new Site();
  await site.open(1);
  const lines = site.start("send").stdin.getWriter();
  const patches = site.start("patches", "--follow").stdout.getReader();
  const delays: number[] = [];
  for (let n = 0; n <= 100; n++) {
    await pause(n * 37 % 53);
    const start = performance.now();
    await lines.write(encoder.encode(`:key${n % 10} => ${n}\n`));
    await patches.read();
    // The first line waits for Deno to start.
    if (n > 0) delays.push(performance.now() - start);
  }
  row(
    "From a line in `send`'s stdin to its patch from `patches --follow`",
    `median ${median(delays).toFixed(0)} ms, worst of 100: ${Math.max(...delays).toFixed(0)} ms`,
  );
}

/** From the signal until a line for each partition has been folded. */
async function takeOver(file: string, signal: Deno.Signal): Promise<void> {
  await using site = new Site();
  const [worker] = await site.open(2);
  await site.run("send", file);
  await site.run("status", "--wait");
  const start = performance.now();
  worker!.kill(signal);
  await worker!.status;
  measure(`seq -f ':late%g' 100 | ${site.line("send")}`);
  await site.run("status", "--wait");
  row(`Taking over half of grow's tree after ${signal}`, `${since(start).toFixed(1)} s`);
}
