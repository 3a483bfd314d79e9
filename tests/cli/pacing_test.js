import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { main } from "../../src/cli/main.ts";
import { Failure } from "../../src/system/failure.ts";
import { callMain, TestClock } from "../support/command.js";
import { processTest } from "../support/process.js";

/** Each instruction seems to take a second. */
function slowClock() {
  const clock = new TestClock();
  clock.now = () => clock.skipped += 1000;
  return clock;
}

const items = (count) => Array.from({ length: count }, (_, n) => `{"l":[${n}]}`);
const APPEND = ["--arrays", "append"];

processTest("pauses between instructions change no output", async (box) => {
  const input = `${items(5).join("\n")}\noops\n[${items(5)},7,{"a":1}]\n:b => [\n`;
  for (const flags of [[], ["--strict"], ["--output", "events", "--key", "/l/0"]]) {
    const args = [...APPEND, ...flags];
    deepStrictEqual(await box.call(args, input, slowClock()), await box.call(args, input));
  }
});

/** Runs the command with a signal that comes as soon as its first patch is printed. */
async function interrupt(args, environment) {
  const { stdout, clock } = environment;
  let finish, timer, status;
  await main(args, {
    ...environment,
    onEndingSignal: (listener) => finish = listener,
    stdout: {
      ...stdout,
      writeSync(bytes) {
        timer ??= setTimeout(() => status = finish(143));
        return stdout.writeSync(bytes);
      },
    },
    clock: {
      now() {
        // The process would have exited, so nothing may go on.
        if (status) throw new Failure("exited");
        return clock.now();
      },
    },
  });
  return status;
}

for (const [layout, text] of [["lines", items(50).join("\n")], ["one array", `[${items(50)}]`]]) {
  processTest(`a signal is heard in the middle of a slow chunk: ${layout}`, async (box) => {
    box.write("log", `${text}\n`);
    const log = `${box.folder}/log`;
    const all = (await box.call([...APPEND, log])).stdout;
    for (const flags of [[], ["--resume", "--journal", `${box.folder}/journal`]]) {
      const run = (environment) => interrupt([...APPEND, ...flags, log], environment);
      const { code, stdout } = await callMain(box.folder, run, "", slowClock());
      strictEqual(code, 143);
      ok(stdout.split("\n").length < 5 && all.startsWith(stdout), stdout);
    }
    await box.call([...APPEND, "--resume", "--journal", "journal", log]);
    strictEqual(box.read("journal"), all);
  });
}

processTest(
  "a signal is heard while many files are first examined, and loses nothing",
  async (box) => {
    const args = [
      ...APPEND,
      "--resume",
      "--journal",
      `${box.folder}/journal`,
      `${box.folder}/*.log`,
    ];
    const appendToAll = (first) => {
      for (let i = 0; i < 4; i++) box.append(`f${i}.log`, `{"l":[${first + i}]}\n`);
    };
    for (const first of [0, 4]) {
      appendToAll(first);
      const saved = () =>
        ["journal", "journal.position"].map((it) => box.list().includes(it) && box.read(it) || "");
      const before = saved();
      // There is a pause before each file is opened, and another before it is identified.
      for (const pauses of [1, 4, 8]) {
        const run = (environment) => interruptAfter(pauses, args, environment);
        const { code, stdout } = await callMain(box.folder, run, "", slowClock());
        deepStrictEqual([code, stdout, saved()], [143, "", before]);
      }
      strictEqual((await box.call(args)).stdout.trim().split("\n").length, 4);
    }
  },
);

/** Runs the command with a signal that comes in one of its pauses. */
async function interruptAfter(pauses, args, environment) {
  let finish, status;
  const { setTimeout } = globalThis;
  globalThis.setTimeout = (resume) => {
    if (--pauses === 0) status = finish(143);
    return setTimeout(resume);
  };
  const now = () => {
    if (status) throw new Failure("exited");
    return environment.clock.now();
  };
  try {
    await main(args, { ...environment, onEndingSignal: (it) => finish = it, clock: { now } });
  } finally {
    globalThis.setTimeout = setTimeout;
  }
  return status;
}
