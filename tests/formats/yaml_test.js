import { deepStrictEqual, doesNotMatch, ok } from "node:assert/strict";
import * as fc from "fast-check";
import { readYaml } from "../../src/formats/yaml.ts";
import { TextInput } from "../../src/input/text_input.ts";
import { callCommand } from "../support/command.js";
import { slow } from "../support/effort.js";
import { cutEvery, latin1, utf16le, utf8 } from "../support/fold.js";
import { check, document } from "../support/generators.js";
import { pipelineOf } from "../support/pipeline.js";

const run = (input, ...args) =>
  callCommand("/nowhere", ["--format", "yaml", "--output", "tree", ...args], input);

async function assertTree(input, json, ...args) {
  deepStrictEqual(await run(input, ...args), { code: 0, stdout: `${json}\n`, stderr: "" });
}

async function assertRejected(input, message, ...args) {
  const { code, stdout, stderr } = await run(input, ...args);
  deepStrictEqual([code, stdout], [1, "{}\n"]);
  ok(stderr.includes(message), stderr);
}

async function noticesOf(input, ...args) {
  const { code, stderr } = await run(input, ...args);
  deepStrictEqual(code, 0, stderr);
  return stderr.match(/stdin:\d+/g) ?? [];
}

/** A reader that lists the lines on which documents are accepted, and its rejections. */
function listening(options = {}) {
  const seen = [];
  const sink = {
    accept: (_tape, line) => seen.push(line),
    reject: ({ code, line }) => seen.push(`${code} ${line}`),
  };
  return { seen, input: new TextInput(readYaml(pipelineOf(options), sink)) };
}

Deno.test("YAML scalars follow the core schema, and keep their digits", async () => {
  const scalars = [
    ["1.10", "1.10"],
    ["9007199254740993", "9007199254740993"],
    ["+12", "12"],
    ["-007", "-7"],
    ["00.50", "0.50"],
    ["-.5", "-0.5"],
    ["5.", "5.0"],
    ["5.E+400", "5.0E+400"],
    ["0o17", "15"],
    ["0xFFFFFFFFFFFFFFFFF", "295147905179352825855"],
    ["TRUE", "true"],
    ["False", "false"],
    ["~", "null"],
    ["", "null"],
    ["'1'", '"1"'],
    ['"\\t\\"\\u00e9\\U0001F600\\0"', '"\\t\\"é😀\\u0000"'],
    ["|\n  one\n  ---\n", '"one\\n---\\n"'],
    ["!!str 1", '"1"'],
    ["! 1", '"1"'],
    ["!!int '0x10'", "16"],
    ["!!float .inf", '".inf"'],
    ["!!binary aGk=", '"aGk="'],
    ["!<tag:yaml.org,2002:str> true", '"true"'],
    ["!!set {x}", '{"x":null}'],
    ...["-.inf", ".NaN", "2031-04-05", "12:30", "1_000", "0b1", "-0x1", "tRUE", "1.2.3", ".", "<<"]
      .map((text) => [text, `"${text}"`]),
  ];
  for (const [yaml, json] of scalars) await assertTree(`a: ${yaml}\n`, `{"a":${json}}`);
});

Deno.test("YAML keys keep their text and their order", async () => {
  await assertTree(
    "b: 1\n10: 2\n0x1F: 3\n~: 4\nTrue: 5\n&k 1.0: 6\n__proto__: *k\n'<<': {*k : 7}\n",
    '{"b":1,"10":2,"0x1F":3,"~":4,"True":5,"1.0":6,"__proto__":1.0,"<<":{"1.0":7}}',
  );
});

Deno.test("a byte order mark between joined YAML files is no part of a key", () =>
  assertTree("\ufeffa: 1\n\ufeffb: 2\n", '{"a":1,"b":2}'));

Deno.test("JSON means the same as YAML", () =>
  check(
    fc.asyncProperty(document, async (value) => {
      const json = JSON.stringify(value, null, 1);
      const { stdout } = await callCommand("/nowhere", ["--output", "tree"], json);
      deepStrictEqual((await run(json)).stdout, stdout);
    }),
  ));

Deno.test("a YAML mapping's own keys win over merged ones, and then the earlier source", async () => {
  const anchors = "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\n";
  const merged = (yaml, json) => assertTree(anchors + yaml, json, "--get", "c");
  await merged("c: {w: 0, <<: [*a, *b], x: 3}", '{"w":0,"x":3,"y":1,"z":2}');
  await merged("c: {y: 0, <<: *a}", '{"y":0,"x":1}');
  await merged("c: {<<: *a, <<: *b}", '{"x":1,"y":2,"z":2}');
  await merged("d: &d {<<: *a, v: 4}\nc: {<<: *d}", '{"x":1,"y":1,"v":4}');
  await merged("d: &a [5]\nc: *a", "[5]");
});

Deno.test("bad YAML is rejected whole, with its line and column", async () => {
  const cases = [
    ["b: [1\nc: 2", "stdin:3:1: not valid YAML"],
    ["b: 'x\nc: 2", "a quote above may not be closed"],
    ["b: c: d", "contains `: ` in quotes"],
    ["b:\xc2\xa01\nc: 2", "no-break space"],
    ['b: "\\U00110000"', "stdin:2:4: this string has an escape past"],
    ["[b]: 1", "stdin:2:1: a list cannot be a key"],
    ["b: {{ c }}", "stdin:2:5: a mapping cannot be a key"],
    ["b: &b [1]\n*b : 2", "stdin:3:1: a list cannot be a key"],
    ["b: &b {c: *b}", "stdin:2:11: the alias `*b` is inside its own anchor"],
    ["\xc3\xa9: *b", "stdin:2:4: the alias `*b` has no anchor"],
    ["b: !secret db", "stdin:2:4: unknown tag `!secret`"],
    ["!!python/name b: 1", "stdin:2:1: unknown tag `!!python/name`"],
    ["b: !!int 1.5", "stdin:2:4: the tag `!!int` does not fit `1.5`"],
    ["b: !!str [1]", "stdin:2:4: the tag `!!str` does not fit a list"],
    ["b: {<<: 1}", "stdin:2:9: `<<` needs a mapping"],
    ["b: caf\xe9", "stdin:2:7: the byte 0xe9 is not valid text"],
    ["\0b: 1", "stdin:2:1: the byte 0x00 is not valid text"],
    ["b: x\x1e--- c", "stdin:2:5: not valid YAML"],
  ];
  for (const [yaml, message] of cases) await assertRejected(latin1(`a: 1\n${yaml}\n`), message);
  await assertRejected("%TAG !! tag:example:\n---\na: !!str 1\n", "unknown tag `!!str`");
  await assertRejected("# note\nwords\n", "stdin:2:1: expected an object");
  doesNotMatch((await run("a: !x \x1b\n")).stderr.replaceAll("\n", ""), /\p{Cc}/u);
});

Deno.test("a top-level YAML list holds instructions, or is the data of --under", async () => {
  await assertTree("- a: 1\n- b: [2]\n", '{"a":1,"b":[2]}');
  await assertTree("- a: 1\n- 2\n", '{"k":[{"a":1},2]}', "--under", "k");
  const { stdout, stderr } = await run("- a:\n  - 1\n-\n-\n- b: 2\n");
  deepStrictEqual(stdout, '{"a":[1],"b":2}\n');
  deepStrictEqual(stderr.match(/stdin:\S+/g), ["stdin:3:1:", "stdin:4:1:"]);
});

Deno.test("YAML documents are found however the stream is cut, and whatever ends its lines", () => {
  const lines = ["%YAML 1.2", "# c", "---", "a: 1", "--- {b: 1}", "---", "---", "c: [", "..."];
  lines.push("d: 1", "---e: 1", "\ufeff---", "f: 1");
  for (const end of ["\n", "\r\n", "\r"]) {
    for (const bytes of [utf8(lines.join(end)), utf16le(`\ufeff${lines.join(end)}`)]) {
      for (const size of [1, 3, 1000]) {
        const { seen, input } = listening();
        for (const chunk of cutEvery(bytes, size)) input.write(chunk);
        input.end();
        deepStrictEqual(seen.join().replace(/\w+ \d/, "bad"), "4,5,bad,10,13");
      }
    }
  }
});

Deno.test("a YAML document is folded as soon as its end has arrived", () => {
  const { seen, input } = listening();
  const after = (text) => (input.write(text), [...seen]);
  deepStrictEqual(after("a: 1\n"), []);
  deepStrictEqual(after("---\nb: 1\n"), [1]);
  deepStrictEqual(after("...\n"), [1, 3]);
});

Deno.test("a YAML document that is too long costs only itself", () => {
  for (const size of [1, 7, 1000]) {
    const { seen, input } = listening({ maxBytes: 12 });
    const text = `a: 123456789\n--- {b: ${"x".repeat(99)}}\n---\nc: 1\nd: 1\n---\ne: 1\n`;
    for (const chunk of cutEvery(text, size)) input.write(chunk);
    input.end();
    deepStrictEqual(seen, [1, "max-bytes 2", "max-bytes 3", 7]);
  }
});

Deno.test("YAML aliases count in full towards --max-bytes", async () => {
  const twice = `a: &a ${"é".repeat(50)}\nb: *a\n`;
  await assertRejected(twice, "stdin:2:4: instruction longer than 200 bytes", "--max-bytes", "200");
  deepStrictEqual((await run(twice, "--max-bytes", "220")).code, 0);
  for (const double of [(n) => `[*${n}, *${n}]`, (n) => `{<<: [*${n}, *${n}]}`]) {
    const lines = Array.from({ length: 99 }, (_, n) => `k${n}: &${n + 1} ${double(n)}\n`);
    await assertRejected(`k: &0 {}\n${lines.join("")}`, "--max-bytes");
  }
});

slow(Deno.test)("a YAML document with more values than the heap may hold is refused", async () => {
  await assertRejected(`a: [${"1,".repeat(2e6)}]`, "2000000 values");
  const keys = Array.from({ length: 2000 }, (_, n) => `k${n}`);
  await assertRejected(`a: &a {${keys}}\nb: [${"{<<: *a},".repeat(1001)}]`, "2000000 values");
});

Deno.test("YAML nests 500 deep, also through aliases, or as deep as --max-depth says", async () => {
  const flow = (depth) => `{"a":${"[".repeat(depth - 1)}1${"]".repeat(depth - 1)}}`;
  const block = (depth) => `a:\n${"- ".repeat(depth - 1)}1`;
  for (const nest of [flow, block]) {
    await assertTree(nest(500), flow(500));
    for (const depth of [501, 50_000]) await assertRejected(nest(depth), "deeper than 500");
    await assertTree(nest(3), flow(3), "--max-depth", "3");
    await assertRejected(nest(4), "--max-depth", "--max-depth", "3");
  }
  const chain = Array.from({ length: 600 }, (_, n) => `k${n}: &${n + 1} [*${n}]\n`);
  await assertRejected(`k: &0 1\n${chain.join("")}`, "deeper than 500");
});

Deno.test("what YAML 1.1 reads otherwise, and a repeated key, get a notice once each", async () => {
  for (const value of ["yes", "No", "ON", "off", "0644"]) {
    deepStrictEqual(await noticesOf(`on: 1\na: ${value}\nb: no\n---\nc: no\n`), ["stdin:2"]);
  }
  deepStrictEqual(await noticesOf("a: ['no', !!str no, 0, 07, 0.5, 0o644, none]\n"), []);
  deepStrictEqual(await noticesOf("a: 1\n'a': 2\na: 3\n---\nb: no\n"), ["stdin:2", "stdin:5"]);
  deepStrictEqual((await run("a: {x: 1}\nb: 2\na: {y: 3}\n")).stdout, '{"a":{"y":3},"b":2}\n');
});

Deno.test("a YAML key with nothing after it gets a notice only where an object is lost", async () => {
  const first = "id: x\na: {b: {c: 1}, empty: {}, n: 1}\n---\n";
  for (const args of [[], ["--key", "id"], ["--under", "u"], ["--under", "u", "--key", "id"]]) {
    const notices = (next) => noticesOf(first + next, ...args);
    deepStrictEqual(await notices("id: x\na:\n  n:\n  b:\n    # c: 2\n"), ["stdin:7"]);
    deepStrictEqual(await notices("id: x\na:\n  b: null\n  empty:\n  n:\nb:\n"), []);
  }
  deepStrictEqual(await noticesOf(`${first}- b:\n- a:\n`), ["stdin:5"]);
  deepStrictEqual(await noticesOf(`${first}id: y\na:\n`, "--key", "id"), []);
  deepStrictEqual(await noticesOf(`${first}a:\n`, "--merge", "keep"), []);
  deepStrictEqual(await noticesOf(`${first}a:\n  b:\n`, "--ignore", "a.b"), []);
});

Deno.test("a YAML value's origin is the line of its key", async () => {
  const input = "x: 0\n---\n# note\na: &a\n  b:\n    - 1\n  c: 2\nd:\n  <<: *a\n  c: 3\n";
  const { stdout } = await callCommand(
    "/nowhere",
    ["--format", "yaml", "--output", "origins"],
    input,
  );
  const lines = ["1\t/x\t0", "5\t/a/b\t[1]", "7\t/a/c\t2", "5\t/d/b\t[1]", "10\t/d/c\t3"];
  deepStrictEqual(stdout, lines.map((line) => `stdin:${line}\n`).join(""));
});
