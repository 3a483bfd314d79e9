import { deepStrictEqual, doesNotMatch, match, ok, rejects, strictEqual } from "node:assert/strict";
import config from "../../deno.json" with { type: "json" };
import { parseCommand } from "../../src/cli/arguments.ts";
import { DEFAULTS } from "../../src/options/settings.ts";
import { Meter } from "../../src/files/meter.ts";
import { slow } from "../support/effort.js";
import { addLine, manyKeys, processTest } from "../support/process.js";

processTest("the main job needs no permissions", async (box) => {
  deepStrictEqual(
    await box.run([], "populate :a => [:b]\n"),
    { code: 0, stdout: addLine("a", '{"b":{}}'), stderr: "" },
  );
});

processTest("a bad instruction is shown, and the run goes on unless it is strict", async (box) => {
  const input = "populate :a\npopulate :名, :c => oops\npopulate :d\n";
  const stderr = "stdin:2:20: expected a value, found the variable or method `oops`\n" +
    "  populate :名, :c => oops\n" +
    "                      ^\n" +
    '  hint: write :name for a symbol or "name" for a string\n';
  deepStrictEqual(await box.run([], input), {
    code: 1,
    stdout: addLine("a") + addLine("d"),
    stderr,
  });
  deepStrictEqual(await box.run(["--strict"], input), { code: 1, stdout: addLine("a"), stderr });
});

Deno.test("each flag sets its option", async () => {
  const { settings, files } = await parseCommand([
    ...["--merge=patch", "--flags", "--no-expand", "--symbols", "prefixed", "--logs", "a", "-"],
    ...[
      "--after",
      "--> ",
      "--encoding",
      "latin1",
      "--max-depth",
      "3",
      "--max-bytes",
      "1_000",
      ...["--key", "/a", "--key=/b", "--ignore", "/c", "--invertible"],
      ...["--item-key=/id", "--take=/t", "--delete-when=/op=d", "--under=u"],
      "--",
      "-b",
    ],
  ]);
  deepStrictEqual(files, ["a", "-", "-b"]);
  deepStrictEqual(settings, {
    ...DEFAULTS,
    merge: "patch",
    flags: true,
    expand: false,
    symbols: "prefixed",
    maxDepth: 3,
    maxBytes: 1000,
    logs: true,
    after: "--> ",
    scan: false,
    arrays: "replace",
    itemKey: ["/id"],
    take: ["/t"],
    key: ["/a", "/b"],
    deleteWhen: ["/op=d"],
    under: "u",
    ignore: ["/c"],
    invertible: true,
    encoding: "windows-1252",
  });
});

for (
  const [args, message] of [
    ["--merg keep", /`--merg`; did you mean --merge\?/],
    ["--otuput tree", /did you mean --output\?/],
    ["--zzz", /the options are --merge, --arrays/],
    ["-R", /before the script's name/],
    ["--merge dep", /--merge must be deep, keep, replace, patch or sync, not `dep`/],
    ["--output json", /patches, ops, events, merge-patch, diff, tree, yaml or origins/],
    ["--max-depth 1.5", /--max-depth must be a whole number/],
    ["--max-bytes 0", /--max-bytes must be a whole number/],
    ["--encoding klingon", /--encoding must be a label such as/],
    ["--after", /needs a value/],
    ["--journal --stats", /--journal needs a value/],
    ["--from -h", /--from needs a value/],
    ["--from --output=tree", /--from needs a value/],
    ["--journal -- file", /--journal needs a value/],
    ["--flags=no", /takes no value/],
    ["--from a --from b", /only be given once/],
    ["--scan --logs", /--scan cannot go with --logs/],
    ["--arrays union --merge sync", /--arrays needs --merge deep or patch/],
    ["--key a..b", /--key must be a JSON Pointer/],
    ["--ignore /a~b", /--ignore must be a JSON Pointer/],
    ["--arrays unordered", /--arrays unordered needs --merge sync/],
    ["--item-key /id --merge keep", /--item-key needs --merge sync, deep or patch/],
    ["--item-key ../id", /--item-key must be a JSON Pointer/],
    ["--key /id --delete-when /op", /--delete-when must be .* =TEXT/],
    ["--delete-when /op=d", /--delete-when needs --key/],
    ["--key ../id", /only with --take/],
    ["--merge sync --take /rows/*", /--take with \* needs --key/],
    ["--base a --journal j", /--base cannot go with --journal/],
    ["--base -", /--base - takes stdin/],
    ["--resume a.log", /--resume needs --journal/],
    ["--compact", /--compact needs --journal/],
    ["--resume --journal j", /stdin cannot be resumed/],
    ["--follow", /--follow needs a FILE/],
    ["--pretty", /needs --output tree/],
  ]
) {
  Deno.test(`bad usage: ${args}`, () => rejects(parseCommand(args.split(" ")), message));
}

Deno.test("a flag's name is a value after --after, or after an equals sign", async () => {
  const { settings } = await parseCommand(["--after", "--stats", "--journal=--stats"]);
  deepStrictEqual([settings.after, settings.journal], ["--stats", "--stats"]);
});

processTest("a signal that the system does not have stops no run", async (box) => {
  box.write("preload.js", "Deno.addSignalListener = () => { throw new TypeError('no') };");
  deepStrictEqual(
    await box.run([], ":a", ["--preload=./preload.js"]),
    { code: 0, stdout: addLine("a"), stderr: "" },
  );
});

processTest("bad usage is one line and status 2", async (box) => {
  const { code, stdout, stderr } = await box.run(["--merg\x1b[2J"]);
  deepStrictEqual([code, stdout], [2, ""]);
  match(stderr, /^populate: unknown option `--merg\\u001b\[2J`.*\n$/);
});

processTest("--help and --version", async (box) => {
  match((await box.run(["--help"])).stdout, /default 268435456.*Examples:.*Exit status:/s);
  strictEqual((await box.run(["--version"])).stdout, `populate ${config.version}\n`);
});

processTest("--pretty lays the tree out as JSON.stringify does", async (box) => {
  const tree = {
    a: {},
    b: [[], { c: [1, {}] }, '{"[,:\\'],
    d: { e: null },
    f: "x".repeat(600_000),
  };
  const { stdout } = await box.run(["--output", "tree", "--pretty"], JSON.stringify(tree));
  ok(stdout === `${JSON.stringify(tree, null, 2)}\n`);
});

processTest("a patch appears as soon as its line is complete", async (box) => {
  const running = box.start();
  await running.send(":a\n:b");
  strictEqual(await running.readLines(1), addLine("a"));
  await running.send("c\r");
  strictEqual(await running.readLines(2), addLine("a") + addLine("bc"));
  strictEqual((await running.finish()).code, 0);
});

processTest("a reader that leaves ends the run quietly", async (box) => {
  for (const flags of ["", "--output tree --pretty"]) {
    const script = `deno run "$CLI" ${flags} | head -1 >/dev/null; echo "\${PIPESTATUS[0]}"`;
    const result = await box.shell(script, { input: manyKeys(50_000).input });
    deepStrictEqual(result, { code: 0, stdout: "0\n", stderr: "" });
  }
});

slow(processTest)("a slow reader on non-blocking pipes gets every byte once", async (box) => {
  const { input, patches } = manyKeys(10_000);
  const long = `"${"x".repeat(300_000)}"`;
  box.write("input", `${input}:long => ${long}\n`);
  const unblock = "perl -MFcntl -e 'fcntl($_, F_SETFL, O_NONBLOCK) for STDIN, STDOUT; exec @ARGV'";
  const sip =
    "perl -e 'while (sysread STDIN, $_, 3000) { print; select undef, undef, undef, 0.002 }'";
  const run = (flags) =>
    box.shell(`(sleep 0.3; cat input) | ${unblock} deno run "$CLI" ${flags} | ${sip}`);
  ok((await run("")).stdout === patches + addLine("long", long));
  strictEqual(Object.keys(JSON.parse((await run("--output tree")).stdout)).length, 10_001);
}, { needs: ["perl"] });

for (const [signal, code] of [["SIGHUP", 129], ["SIGINT", 130], ["SIGTERM", 143]]) {
  processTest(
    `${signal} while waiting prints the tree so far, without the half line`,
    async (box) => {
      const running = box.start(["--output", "tree", "--journal", "journal"], ["-RW"]);
      await running.send(":a\n:b => 12");
      await box.shell("until [ -s journal ]; do sleep 0.02; done");
      deepStrictEqual(await running.kill(signal), { code, stdout: '{"a":{}}\n', stderr: "" });
    },
  );
}

processTest("--stats counts, and a log with no match says so", async (box) => {
  const { stderr } = await box.run(["--stats"], ":a, :b\n\n:a\noops\n");
  match(stderr, /4 lines, 2 instructions accepted, 1 rejected, 1 patch, 2 operations, 16 bytes in/);
  deepStrictEqual(
    await box.run(["--logs"], "hello\n"),
    { code: 0, stdout: "", stderr: "populate: no line matched --logs\n" },
  );
});

processTest("notices go to stderr, and leave the status at 0", async (box) => {
  deepStrictEqual(
    await box.run([], "# only a comment\n"),
    { code: 0, stdout: "", stderr: "populate: the input holds no instruction\n" },
  );
  deepStrictEqual(await box.run([], ""), { code: 0, stdout: "", stderr: "" });
  box.write("log", 'x: "Mailer"\n');
  const { code, stderr } = await box.run(["--after", "x: ", "log", "log"], "", ["-R"]);
  strictEqual(code, 0);
  match(stderr, /^populate: log:1:4: a string .* --scan .*\n$/);
});

Deno.test("progress waits a second, and gives percent and time left where the size is known", () => {
  const meter = new Meter(0);
  meter.bytes = 25e6;
  strictEqual(meter.progress(100e6, 500), undefined);
  strictEqual(meter.progress(100e6, 2000), "25%, 6 s left, 25.0 MB, 12.5 MB/s, 0 patches");
  strictEqual(meter.progress(NaN, 2500), "25.0 MB, 10.0 MB/s, 0 patches");
});

if (Deno.build.os === "linux") {
  processTest("a stdout that cannot be written is status 2", async (box) => {
    const { code, stderr } = await box.shell('deno run "$CLI" >/dev/full', { input: ":a" });
    strictEqual(code, 2);
    match(stderr, /^populate: cannot write to stdout: .*\n$/);
  });

  processTest(
    "a terminal gets colour unless NO_COLOR is set, and no controls from the input",
    async (box) => {
      box.write("input", ':a => "\\u009b2J\\u202e"\noops\n');
      const script = `script -qec 'deno run "$CLI" <input' /dev/null`;
      const coloured = await box.shell(`unset NO_COLOR; ${script}`);
      ok(coloured.stdout.includes('"value":"\\u009b2J\\u202e"}]\r\n\x1b[1mstdin:2:1:'));
      doesNotMatch((await box.shell(script)).stdout.replaceAll("\r\n", ""), /\p{Cc}/u);
    },
    { needs: ["script"] },
  );

  processTest(
    "a diff is coloured on a terminal only, and shows no control from the input",
    async (box) => {
      box.write("input", '{"\\u001b[2J":"\\u009b"}');
      const command = 'deno run "$CLI" --output diff <input';
      const { stdout } = await box.shell(
        `unset NO_COLOR; script -qec '${command}' /dev/null; ${command}`,
      );
      strictEqual(
        stdout,
        '\x1b[36m@ stdin:1\x1b[0m\r\n\x1b[32m+ /\\u001b[2J: "\\u009b"\x1b[0m\r\n@ stdin:1\n+ /\\u001b[2J: "\u009b"\n',
      );
    },
    { needs: ["script"] },
  );

  slow(processTest)("a long run shows progress on a terminal, and clears it", async (box) => {
    const slow = "(echo :a; until [ -s out ]; do sleep 0.02; done; sleep 1.1; echo :b)";
    const { stdout } = await box.shell(`script -qec '${slow} | deno run "$CLI" >out' /dev/null`);
    ok(stdout.endsWith("MB/s, 2 patches\r\x1b[K"), JSON.stringify(stdout));
  }, { needs: ["script"] });
}
