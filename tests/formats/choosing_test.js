import { deepStrictEqual, doesNotMatch, match, strictEqual } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { formatFor, layerFiles } from "../../src/formats/choose.ts";
import { DEFAULTS } from "../../src/options/settings.ts";
import { clusterTest } from "../support/cluster.js";
import { callCommand } from "../support/command.js";
import { slow } from "../support/effort.js";
import { addLine, processTest } from "../support/process.js";

const choose = (path, head, options) =>
  formatFor(path, Buffer.from(head), { ...DEFAULTS, ...options });
const succeeds = (stdout) => ({ code: 0, stdout, stderr: "" });

Deno.test("an ending names the format, unless a flag says otherwise", () => {
  const paths = ["a.YML", "a.yaml.GZ", "a.Toml", "a.json5.gz", "a.json", "a.toml.1", "toml", "-"];
  deepStrictEqual(
    paths.map((path) => choose(path, "a")),
    ["yaml", "yaml", "toml", "json5", undefined, undefined, undefined, undefined],
  );
  strictEqual(choose("a.yaml", '{"a":1}', { format: "toml" }), "toml");
  const flags = { format: "instructions", scan: true, logs: true, after: "x", follow: true };
  for (const [name, value] of Object.entries({ ...flags, resume: true, sender: "s" })) {
    strictEqual(choose("a.yaml", "a: 1", { [name]: value }), undefined, name);
  }
});

Deno.test("an ending does not count before a JSON object or an instruction", () => {
  const instructions = [
    '{"a":"#//"}\n{"b":2}',
    '\ufeff# a\n\n/* b\n*/ // c\r {"a": /* d */ 1} # e',
    "=begin\na: 1\n=end\npopulate :a",
    "populate(a: 1)",
    'populate "a" => 1',
    Buffer.from('\ufeff{"a":1}\n', "utf16le"),
  ];
  for (const head of instructions) strictEqual(choose("a.yaml", head), undefined, head);
  const documents = [
    "populate: 1",
    "populate = 1",
    "populate:db: 1",
    "populated",
    "{a: 1}",
    "{\n}",
  ];
  for (const head of documents) strictEqual(choose("a.yaml", head), "yaml", head);
});

Deno.test("a folder's layers are in the order of their bytes", () => {
  const layers = ["10.json", "9.RB", "B.yml", "a.json", "a.json5", "\uff5e.toml", "😀.ndjson"];
  deepStrictEqual(layerFiles([".a.json", "a.md", "a.json.gz", ...layers.toReversed()]), layers);
});

Deno.test("rejected input that looks like YAML or TOML gets the hint --format", async () => {
  const errors = async (input, ...args) => (await callCommand("/folder", args, input)).stderr;
  for (const line of ["server:", "  port: 80", "---", "- a"]) {
    match(await errors(line), /--format yaml/);
  }
  for (const line of ["[server]", "[[hosts]]", "a.b = 1"]) {
    match(await errors(line), /--format toml/);
  }
  for (const line of ["[INFO] started", "populate(\n  a: oops\n)", "a => 1"]) {
    doesNotMatch(await errors(line), /--format/);
  }
  doesNotMatch(await errors("[[a]]", "--format", "json5"), /--format/);
});

processTest("a folder stands for its files, through links", async (box) => {
  await box.shell("mkdir -p d/sub.json empty; ln -s ../target d/2.toml; ln -s d link");
  box.write("target", "b = 2");
  box.write("d/1.JSON5", "{a: 1}");
  box.write("d/sub.json/x.json", '{"x":1}');
  deepStrictEqual(await box.call(["link"]), succeeds(addLine("a", 1) + addLine("b", 2)));
  const empty = await box.call(["empty"]);
  strictEqual(empty.code, 0);
  match(empty.stderr, /^populate: the folder empty has no file/);
  for (const flags of [["--follow"], ["--resume", "--journal", "journal"]]) {
    const { code, stdout, stderr } = await box.call(["d", ...flags]);
    deepStrictEqual([code, stdout], [2, ""]);
    match(stderr, /folder|regular/);
  }
  Deno.removeSync(`${box.folder}/target`);
  const broken = await box.call(["d"]);
  strictEqual(broken.code, 2);
  match(broken.stderr, /cannot read d\/2.toml: no such file/);
});

processTest("--from and --base read these formats, also zipped", async (box) => {
  box.write("old.toml.gz", gzipSync("a = 1\n"));
  box.write("saved", addLine("a", 1));
  box.write("bad.toml", "a = 1\nb =\n");
  for (const flag of ["--from", "--base"]) {
    deepStrictEqual(
      await box.call([flag, "old.toml.gz"], '{"a":1,"b":2}'),
      succeeds(addLine("b", 2)),
    );
  }
  deepStrictEqual(
    await box.call(["--from", "saved", "--format", "toml"], "a = 1\nb = 2"),
    succeeds(addLine("b", 2)),
  );
  const { code, stdout, stderr } = await box.call(["--from", "bad.toml"], '{"c":1}');
  deepStrictEqual([code, stdout], [2, ""]);
  match(stderr, /^populate: bad.toml:\d:\d: .*--from needs a whole tree\n$/);
});

processTest("a first line that is longer than a chunk still decides", async (box) => {
  box.write("a.json5", `{"a":"${"x".repeat(1_200_000)}"}\n{"a":1}\n`);
  deepStrictEqual(await box.call(["a.json5", "--output", "tree"]), succeeds('{"a":1}\n'));
});

slow(processTest)("without its parser, a format fails in one line", async (box) => {
  const { stdout, stderr } = await box.shell(`export DENO_DIR=$PWD/cache
    echo '{a: 1}' | deno run --cached-only "$CLI" --format json5
    echo 'a = 1' | deno run --cached-only "$CLI" --format toml; echo $?`);
  strictEqual(stdout, `${addLine("a", 1)}2\n`);
  match(stderr, /^populate: cannot read stdin: the TOML parser cannot be loaded .*\n$/);
});

slow(clusterTest)("the cluster's send reads these formats and folders", async (cluster, box) => {
  Deno.mkdirSync(`${box.folder}/d`);
  box.write("d/a.toml", "a = 1.10");
  await cluster.create("t");
  cluster.work("t");
  deepStrictEqual(await cluster.call(["send", "t", `${box.folder}/d`]), succeeds(""));
  deepStrictEqual(await cluster.call(["send", "t", "--format", "json5"], "{b: .5}"), succeeds(""));
  await cluster.call(["status", "t", "--wait"]);
  match((await cluster.call(["tree", "t"])).stdout, /^(?=.*"a": ?1\.10\b)(?=.*"b": ?0\.5\b)/s);
});
