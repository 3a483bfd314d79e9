import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { slow } from "../support/effort.js";
import { addLine, CLI, processTest } from "../support/process.js";
import { track } from "../support/tracking.js";

const range = (count) => [...Array(count).keys()];
const item = (n) => `{"n":[${n}]}\n`;
const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
const BANNER = "# a long banner\n".repeat(300);

/** Makes the files f0.log and so on, each a second newer than the one before, and none fresh. */
function makeLogs(box, count, textOf, suffix = "") {
  for (const i of range(count)) {
    box.append(`f${i}.log${suffix}`, suffix ? gzipSync(textOf(i)) : textOf(i));
    Deno.utimeSync(`${box.folder}/f${i}.log${suffix}`, 1e9 + i, 1e9 + i);
  }
}

const resume = (box) =>
  track(["--resume", "--arrays=append", `--journal=${box.folder}/j`, `${box.folder}/f*`]);

function startUnderLimit(box, args) {
  const command = [Deno.execPath(), "run", "-RW", CLI, ...args];
  return box.spawn("bash", ["-c", 'ulimit -n 100 && exec "$@"', "bash", ...command]);
}

slow(processTest)("more files than may be open are resumed, also after a rotation", async (box) => {
  const run = () => startUnderLimit(box, ["--resume", "--journal=j", "f*"]).finish();
  const added = (key) => range(150).map((i) => addLine(key + i)).join("");
  makeLogs(box, 150, (i) => `:a${i}\n`);
  deepStrictEqual(await run(), { code: 0, stdout: added("a"), stderr: "" });
  makeLogs(box, 150, (i) => `:a${i}\n:b${i}\n`, ".1.gz");
  for (const i of range(150)) Deno.removeSync(`${box.folder}/f${i}.log`);
  deepStrictEqual(await run(), { code: 0, stdout: added("b"), stderr: "" });
});

slow(processTest)(
  "a follower of more files than may be open loses no line in silence",
  async (box) => {
    makeLogs(box, 250, (i) => `:a${i}\n`);
    const running = startUnderLimit(box, ["--follow", "*.log"]);
    await running.readLines(250);
    box.append("f0.log", ":woken\n");
    await running.readLines(251);
    running.child.kill("SIGSTOP");
    for (const i of [0, 1, 2, 249]) box.append(`f${i}.log`, `:b${i}\n`);
    box.rename("f1.log", "f1.log.1");
    for (const i of [0, 2, 249]) Deno.removeSync(`${box.folder}/f${i}.log`);
    running.child.kill("SIGCONT");
    await running.readLines(254);
    const { stdout, stderr } = await running.kill("SIGTERM");
    deepStrictEqual(stdout.match(/b\d+/g).sort(), ["b0", "b1", "b249"]);
    match(stderr, /warning: the file that was f2.log is gone or truncated, .* its line 1 are lost/);
    strictEqual(stderr.match(/is gone/g).length, 1);
  },
);

slow(processTest)(
  "a closed file that is renamed before its turn is still read once",
  async (box) => {
    // The first file fills the pipe, which holds the run back after it has looked at all files.
    const many = range(20_000).map((n) => `:first${n}\n`).join("");
    makeLogs(box, 150, (i) => i ? `:a${i}\n` : many);
    const running = startUnderLimit(box, ["--resume", "--journal=j", "f*"]);
    await running.readLines(1);
    box.rename("f5.log", "f5.log.1");
    box.append("f5.log", ":new\n");
    Deno.removeSync(`${box.folder}/f6.log`);
    const { stdout, stderr } = await running.finish();
    deepStrictEqual(
      stdout.match(/\/(a\d+|new)/g),
      [...range(150).filter((i) => i && i !== 6).map((i) => `/a${i}`), "/new"],
    );
    match(stderr, /^populate: warning: the file that was f6.log is gone .* line 0 are lost\n$/);
  },
);

for (const [name, start] of [["first line", "# started\n"], ["long banner", BANNER]]) {
  slow(processTest)(
    `many files with one ${name} are told from each other and from copies`,
    async (box) => {
      const textOf = (i) => `${start}${" ".repeat(i * i % 150)}${item(i)}`;
      makeLogs(box, 40, textOf);
      box.append("f3.log.1.gz", gzipSync(textOf(3)));
      deepStrictEqual(await resume(box), { tree: { n: range(40) }, messages: [] });
      for (const i of range(40)) {
        box.append(`f${i}.log`, item(40 + i));
        if (i % 2) continue;
        box.append(`f${i}.log.2.gz`, gzipSync(box.read(`f${i}.log`)));
        box.write(`f${i}.log`, textOf(80 + i / 2));
      }
      for (const _ of range(2)) {
        const { tree, messages } = await resume(box);
        deepStrictEqual([sorted(tree.n), messages], [range(100), []]);
      }
    },
  );
}

slow(processTest)(
  "many identical files count once, and each is read whole when it differs",
  async (box) => {
    makeLogs(box, 40, () => item(-1));
    deepStrictEqual((await resume(box)).tree.n, [-1]);
    deepStrictEqual(await resume(box), { tree: { n: [-1] }, messages: [] });
    makeLogs(box, 40, item);
    deepStrictEqual(sorted((await resume(box)).tree.n), [...Array(40).fill(-1), ...range(40)]);
  },
);

/** Counts the calls of some of Deno's file functions while `work` runs. */
async function countCalls(work) {
  const spied = [[Deno, "statSync"], [Deno.FsFile.prototype, "seekSync"]];
  const originals = spied.map(([owner, name]) => owner[name]);
  let calls = 0;
  spied.forEach(([owner, name], i) =>
    owner[name] = function (...args) {
      calls++;
      return originals[i].apply(this, args);
    }
  );
  try {
    await work(() => calls);
  } finally {
    spied.forEach(([owner, name], i) => owner[name] = originals[i]);
  }
  return calls;
}

slow(processTest)("four times the files with one banner take four times the reads", async (box) => {
  const callsFor = (count) => {
    for (const name of box.list()) Deno.removeSync(`${box.folder}/${name}`);
    return countCalls(async () => {
      for (const textOf of [(i) => BANNER + item(i), () => "", (i) => item(count + i)]) {
        makeLogs(box, count, textOf);
        await resume(box);
      }
    });
  };
  const [few, many] = [await callsFor(30), await callsFor(120)];
  ok(few > 30 && many < few * 5, `${few} and ${many}`);
});

slow(processTest)(
  "of many files the active ones are seen at once, and the others soon",
  async (box) => {
    makeLogs(box, 500, item);
    const writes = [["f499.log", 500], ["f0.log", 501], ["f0.log", 502], ["new.log", 503]];
    const delays = [];
    const args = ["--follow", "--arrays=append", `${box.folder}/*.log`];
    // A change of the folder would have all files looked at.
    Deno.utimeSync(box.folder, 1e9, 1e9);
    let pauses = 0;
    await track(args, undefined, (tree) => {
      if (tree().n.length < 500 + delays.length && ++pauses < 20) {
        return void delays[delays.length - 1]++;
      }
      if (writes.length === 0) return "stop";
      const [name, n] = writes.shift();
      box.append(name, item(n));
      delays.push(1);
    });
    // All 500 files are looked at after every fourth pause.
    deepStrictEqual(delays, [1, 4, 1, 3]);
  },
);
