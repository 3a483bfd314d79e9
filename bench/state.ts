import { fileURLToPath } from "node:url";
import {
  heading,
  inputFile,
  measure,
  medians,
  pause,
  row,
  scratchFile,
  script,
  show,
  usageOf,
} from "./harness.ts";
import { WORKLOADS } from "./workloads.ts";

const POPULATE = script("../cli.ts", "-RW");
const IDLE_SECONDS = 10;

export async function state(): Promise<void> {
  heading("Run", "Result");
  await costOfFlags();
  await resuming();
  await following();
}

async function costOfFlags(): Promise<void> {
  const [input, journal] = [await inputFile(WORKLOADS.churn, 500_000), scratchFile()];
  const flags = ["", "--resume", "--compact"];
  const results = medians(
    flags.map((flag) => `${POPULATE} --journal ${journal} ${flag} ${input}`),
    21,
    () => [journal, `${journal}.position`],
  );
  row("churn, `--journal`", show(results[0]!));
  for (const i of [1, 2]) {
    const percent = 100 * (results[i]!.seconds / results[0]!.seconds - 1);
    row(`with \`${flags[i]}\``, `${percent > 0 ? "+" : ""}${percent.toFixed(0)}%`);
  }
}

async function resuming(): Promise<void> {
  const log = await inputFile(WORKLOADS.log, 9_200_000);
  const command = `${POPULATE} --logs --resume --compact --journal ${scratchFile()} ${log}`;
  row(
    `\`--resume\`, ${(Deno.statSync(log).size / 1e9).toFixed(1)} GB of log: first run`,
    show(measure(command)),
  );
  Deno.writeTextFileSync(log, "populate :more\n", { append: true });
  row("the next, with one new line", show(measure(command)));
}

async function following(): Promise<void> {
  const log = scratchFile();
  const cli = fileURLToPath(new URL("../cli.ts", import.meta.url));
  const follower = new Deno.Command(Deno.execPath(), {
    args: ["run", "-RW", cli, "--follow", "--journal", scratchFile(), log],
    stdout: "piped",
    stderr: "null",
  }).spawn();
  const patches = follower.stdout.getReader();
  const delays: number[] = [];
  for (let n = 0; n <= 100; n++) {
    await pause(n * 37 % 53);
    const start = performance.now();
    Deno.writeTextFileSync(log, `:n => ${n}\n`, { append: true });
    await patches.read();
    // The first line waits for Deno to start.
    if (n > 0) delays.push(performance.now() - start);
  }
  delays.sort((a, b) => a - b);
  row(
    "`--follow`, from line to patch",
    `median ${delays[50]!.toFixed(0)} ms, worst of 100: ${delays[99]!.toFixed(0)} ms`,
  );
  await pause(2000);
  const before = usageOf(follower.pid).seconds;
  await pause(IDLE_SECONDS * 1000);
  row(
    "`--follow`, idle",
    `${(100 * (usageOf(follower.pid).seconds - before) / IDLE_SECONDS).toFixed(1)}% of a core`,
  );
  follower.kill();
  await patches.cancel();
  await follower.status;
}
