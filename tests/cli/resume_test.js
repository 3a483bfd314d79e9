import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { slow } from "../support/effort.js";
import { jsonLines, utf16be, utf16le, utf8 } from "../support/fold.js";
import { processTest, ROOT } from "../support/process.js";

const RESUME = ["--resume", "--journal=journal", "--arrays=append"];
const resume = (box, ...args) => box.call([...RESUME, ...args]);
const items = (...numbers) => numbers.map((n) => `{"t":[${n}]}\n`).join("");
const range = (start, end) => Array.from({ length: end - start }, (_, i) => start + i);
const listed = async (box, ...args) => {
  const { stdout, stderr } = await resume(box, "--output=tree", ...args);
  return [JSON.parse(stdout).t, stderr];
};

processTest("a run folds only what is new, and leaves a line without its end", async (box) => {
  box.append("log", `${items(1)}oops\n{"t":[2`);
  const first = await resume(box, "log");
  match(first.stderr, /^log:2:1: .*the last line of log has no end/s);
  box.append("log", `]}\n${items(3)}`);
  const { code, stdout, stderr } = await resume(box, "--output=events", "log");
  deepStrictEqual([code, jsonLines(stdout).map(({ line }) => line), stderr], [0, [3, 4], ""]);
  deepStrictEqual(await listed(box, "log"), [[1, 2, 3], ""]);
});

const cri = (tag, text) => `2031-04-05T06:07:08Z stdout ${tag} ${text}\n`;
const PRETTY =
  '{\r\n"t":["é"]}\r\n[{"t":[2]},\r\n{"t":[3]},{"t":[4]}]\r\n{"t":\r\n{"cut":1}\r\n{"t":[5]}\r\n';
for (
  const [name, bytes, flags = []] of [
    ["documents and arrays", utf8(PRETTY)],
    ["UTF-16LE", utf16le(`\ufeff${PRETTY.replace("é", "\u0a0a\u0d0a")}`)],
    ["UTF-16BE", utf16be(PRETTY)],
    [
      "container pieces",
      utf8(cri("P", "{t:") + cri("F", "[1]} {") + cri("F", "  t: [2]}") + cri("F", "{t: [3]}")),
      ["--scan"],
    ],
  ]
) {
  processTest(`${name} that arrive in pieces give the events of one run`, async (box) => {
    box.write("log", bytes);
    const whole = await box.call(["--arrays=append", "--output=events", ...flags, "log"]);
    let stdout = "";
    const step = Math.ceil(bytes.length / 9) | 1;
    for (let end = 1; end < bytes.length + step; end += step) {
      // In the end it is zipped, and so finished.
      box.write("log", end < bytes.length ? bytes.subarray(0, end) : gzipSync(bytes));
      stdout += (await resume(box, "--output=events", ...flags, "log")).stdout;
    }
    strictEqual(stdout, whole.stdout);
  });
}

processTest("a file is known by its content, after a rename, a copy or gzip", async (box) => {
  box.append("log", items(1));
  await resume(box, "log");
  box.append("log", items(2));
  box.rename("log", "log.1");
  box.append("log", items(3));
  deepStrictEqual(await listed(box, "log.1", "log"), [[1, 2, 3], ""]);
  box.write("log.2.gz", gzipSync(box.read("log.1")));
  box.append("log", items(4));
  await box.shell("cp log log.1");
  deepStrictEqual(await listed(box, "log.2.gz", "log.1", "log"), [[1, 2, 3, 4], ""]);
  box.append("log", items(5));
  deepStrictEqual(await listed(box, "log.2.gz", "log.1", "log"), [range(1, 6), ""]);
  await box.shell(": > log");
  box.append("log", items(6));
  const [list, stderr] = await listed(box, "log.2.gz", "log.1", "log");
  deepStrictEqual(list, range(1, 7));
  match(stderr, /^populate: warning: the file that was log is gone or truncated/);
});

processTest(
  "a file that was refilled past its old end is read anew, with a warning",
  async (box) => {
    box.append("log", items(1));
    box.append("other", items(2));
    await resume(box, "log", "other");
    Deno.writeTextFileSync(`${box.folder}/log`, items(3, 4));
    const [list, stderr] = await listed(box, "log", "other");
    deepStrictEqual(list, [1, 2, 3, 4]);
    match(stderr, /was log is gone or truncated, so any lines after its line 1 are lost/);
  },
);

processTest("a position that is damaged or another journal's stops the run", async (box) => {
  box.append("log", items(1));
  await resume(box, "log");
  box.append("log", items(2));
  const [journal, position] = [box.read("journal"), box.read("journal.position")];
  for (
    const [name, contents, message] of [
      ["journal.position", position.replace('"line":2', '"line":3'), /is damaged/],
      ["journal.position", "", /is damaged/],
      ["journal.position", position.replace('"version":2', '"version":3'), /later release/],
      ["journal", `${journal.replace("/t", "/u")}[{"op`, /does not belong/],
      ["journal", "", /does not belong/],
    ]
  ) {
    box.write(name, contents);
    const { code, stdout, stderr } = await resume(box, "log");
    deepStrictEqual([code, stdout, box.read(name)], [2, "", contents]);
    match(stderr, message);
    box.write("journal", journal);
    box.write("journal.position", position);
  }
  await box.shell("rm journal");
  strictEqual((await resume(box, "log")).code, 2);
  deepStrictEqual(box.list(), ["journal.position", "log"]);
});

processTest("other options and other runs can come between two runs", async (box) => {
  box.append("log", items(1));
  await resume(box, "log");
  await box.call(["--journal=journal", "--arrays=append"], items(2));
  await box.call(["--journal=journal", "--compact"]);
  strictEqual(box.read("journal"), '[{"op":"add","path":"/t","value":[1,2]}]\n');
  box.append("log", items(2, 3));
  const [list, stderr] = await listed(box, "--arrays=union", "log");
  deepStrictEqual(list, [1, 2, 3]);
  match(stderr, /^populate: the options differ .*--arrays was "append"/);
});

processTest(
  "a journal that is ahead of its position needs the same options and input",
  async (box) => {
    box.append("log", items(1, 2));
    // The eighth step is the sync after the first patches.
    box.write("die_at", "8");
    await box.run([...RESUME, "log"], "", ["-A", `--preload=${ROOT}tests/support/die_at.js`]);
    const journal = box.read("journal");
    strictEqual(jsonLines(journal).length, 2);
    match(
      (await resume(box, "--flags", "log")).stderr,
      /must be finished with its own options \(--flags was false\)/,
    );
    match(
      (await box.call(["--journal=journal", "--compact"])).stderr,
      /--resume first/,
    );
    strictEqual(box.read("journal"), journal);
    box.write("log", items(3));
    const [list, stderr] = await listed(box, "log");
    deepStrictEqual(list, [1, 2, 3]);
    match(stderr, /gone or truncated.*does not lead to the journal's last patches/s);
  },
);

slow(processTest)(
  "--compact keeps within its bound, also for many short keys and a tree that shrinks",
  async (box) => {
    const wide = (value) => `{${range(0, 150_000).map((n) => `"${n}":${value}`)}}\n`;
    const run = (input) =>
      box.call(["--journal=journal", "--compact", "--merge=sync", "--output=tree"], input);
    const { stdout } = await run(wide(1) + wide(2));
    ok(box.read("journal").length < 4 * stdout.length);
    ok((await run("")).stdout === wide(2));
    await run("{}");
    deepStrictEqual([box.read("journal"), box.list()], ["[]\n", ["journal"]]);
  },
);

slow(processTest)("a second writer is refused after a compaction too", async (box) => {
  const first = box.start(["--journal=journal", "--compact"], ["-RW"]);
  first.send(range(0, 5).map((n) => `{"a":"${String(n).repeat(1e6)}"}\n`).join(""));
  await first.readLines(5);
  ok(box.read("journal").length < 3e6);
  const second = await box.call(["--journal=journal"], ":b\n");
  await first.finish();
  match(second.stderr, /another process/);
});

processTest("without the new flags a journal needs no other file or permission", async (box) => {
  const only = ["--allow-read=journal", "--allow-write=journal"];
  const { code, stderr } = await box.run(["--journal=journal"], ":a", only);
  deepStrictEqual([code, stderr, box.list()], [0, "", ["journal"]]);
});

processTest("a stored journal with removals goes on from its stored position", async (box) => {
  await box.shell('cp "$ROOT"tests/fixtures/resumed_v1/* .');
  box.write("log.gz", gzipSync(Buffer.from(`${box.read("log")}{"list":[3]}]\n`)));
  const result = await box.call(
    ["--resume", "--journal=journal", "--merge=sync", "--output=events", "log.gz"],
  );
  deepStrictEqual(result, {
    code: 0,
    stdout: '{"source":"log.gz","line":4,"patch":[{"op":"remove","path":"/list/0"}]}\n',
    stderr: "",
  });
});

processTest(
  "a stored position that lags, with a copy and a rotation, goes on exactly",
  async (box) => {
    await box.shell('cp "$ROOT"tests/fixtures/killed_v1/* .');
    box.append("log", '{"n":[5]}\n');
    for (const _ of [1, 2]) {
      const { stdout, stderr } = await resume(box, "--output=tree", "log.2", "log.1", "log");
      deepStrictEqual([stdout, stderr], ['{"n":[1,2,3,4,5]}\n', ""]);
    }
  },
);

processTest("options that a stored position lacks count as not given", async (box) => {
  await box.shell('cp "$ROOT"tests/fixtures/resumed_v1/* .');
  const flags = ["--resume", "--journal=journal", "--merge=sync", "--only=list", "log"];
  match((await box.call(flags)).stderr, /the options differ .*\(--only was \[\]\)/);
});
