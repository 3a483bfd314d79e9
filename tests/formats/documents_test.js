import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { readJson5 } from "../../src/formats/json5.ts";
import { readToml } from "../../src/formats/toml.ts";
import { TextInput } from "../../src/input/text_input.ts";
import { DEFAULTS } from "../../src/options/settings.ts";
import { pipelineFor } from "../../src/pipeline/pipeline.ts";
import { callCommand } from "../support/command.js";

const fold = (format, input, ...args) =>
  callCommand("/folder", ["--format", format, "--output", "tree", ...args], input);

async function assertTree(format, input, tree, ...args) {
  deepStrictEqual(await fold(format, input, ...args), { code: 0, stdout: `${tree}\n`, stderr: "" });
}

async function assertRejected(format, input, message, ...args) {
  const { code, stdout, stderr } = await fold(format, input, ...args);
  deepStrictEqual({ code, stdout }, { code: 1, stdout: "{}\n" });
  match(stderr, message);
}

Deno.test("TOML keeps digits and order, and what JSON lacks is its own text", async () => {
  await assertTree(
    "toml",
    "b = 1.10\n10 = 9_007_199_254_740_993\n2 = [0o17, 0xdead_beef, 0b11, +1e+03, -0.0]\n" +
      "d = [2031-04-05 06:07:08.123456789Z, 06:07]\ni = [-inf, +nan]\n__proto__ = {\n a = '\\',\n}",
    '{"b":1.10,"10":9007199254740993,"2":[15,3735928559,3,1e+03,-0.0],' +
      '"d":["2031-04-05 06:07:08.123456789Z","06:07"],"i":["-inf","+nan"],"__proto__":{"a":"\\\\"}}',
  );
});

Deno.test("TOML's headers and dotted keys build one tree", async () => {
  await assertTree(
    "toml",
    "\ufeff[a.b]\r\nx.y = 1\r\n[[t]]\r\n[[t]]\r\n[t.u]\r\n[[t.v]]\r\nw = true\r\n[a]\r\nz = 2",
    '{"a":{"b":{"x":{"y":1}},"z":2},"t":[{},{"u":{},"v":[{"w":true}]}]}',
  );
});

Deno.test("a TOML string may be longer than its parser takes at once", async () => {
  const strings = [
    ['"', "\\u00e9😀\\\\x", "é😀\\x"],
    ["'", "\\😀", "\\😀"],
    ['"""', '\r\n""x\\\n  y', '\n""xy'],
    ["'''", "\n''x", "\n''x"],
  ];
  for (const [delimiter, written, meant] of strings) {
    const text = `a = ${delimiter}.${written.repeat(40_000)}${delimiter} # "\nb = 1`;
    await assertTree("toml", text, JSON.stringify({ a: `.${meant.repeat(40_000)}`, b: 1 }));
  }
  await assertRejected("toml", `a = "${"x".repeat(70_000)}\\q"`, /^stdin:1:70007: invalid char/);
  await assertRejected("toml", `a = "${"x".repeat(200_000)}`, /^stdin:1:\d+: unterminated/);
  await assertRejected("toml", `a = ${"1".repeat(200_000)}`, /^stdin:1:5: only a string/);
});

Deno.test("JSON5 keeps digits and order, and what JSON lacks is its own text", async () => {
  await assertTree(
    "json5",
    "// note\n{b: 1.10, '10': [5., -.5, +5.e3, -0xFFFFFFFFFFFFFFFF], /* x */ é$\\u0061: null,\n" +
      "i: [-Infinity, NaN,], s: 'a\\\r\nb\\x41\\0\\'\\ud83d\\ude00\"', b: 2.50,}",
    '{"b":2.50,"10":[5.0,-0.5,5.0e3,-18446744073709551615],"é$a":null,' +
      '"i":["-Infinity","NaN"],"s":"abA\\u0000\'😀\\""}',
  );
});

Deno.test("a bad document is rejected whole, with its place", async () => {
  deepStrictEqual(await fold("json5", "{a: 1,\n '😀': oops}"), {
    code: 1,
    stdout: "{}\n",
    stderr: "stdin:2:7: expected a value, found `oops`\n   '😀': oops}\n         ^\n" +
      "  hint: put it in quotes if it is text\n",
  });
  const cases = [
    ["toml", "a = 1\nb = 2\na = 3\n", /^stdin:3:1: defining a key multiple times.*\n {2}a = 3\n/],
    ["toml", "a =\u00a01", /^stdin:1:4: unexpected character U\+00A0/],
    ["toml", "a = 1\rb = 2\n", /^stdin:1:6: a line must end/],
    ["toml", Uint8Array.of(35, 10, 35, 32, 0xe9, 10), /^stdin:2:3: the byte 0xe9.*--encoding/s],
    ["json5", "[{a: 1},\n{b: 2}\n", /^stdin:2:7: unfinished/],
    ["json5", "{a: 'x\ny'}", /^stdin:1:5: this string does not end/],
    ["json5", "{a: '\\1'}", /^stdin:1:6: the escape/],
    ["json5", "{a: 010}", /^stdin:1:5: expected a value/],
    ["json5", "{a: 1} {b: 2}", /^stdin:1:8: expected the end/],
    ["json5", "{a: 1} /* open", /^stdin:1:8: /],
    ["json5", "'text'", /^stdin:1:1: expected an object/],
  ];
  for (const [format, input, message] of cases) await assertRejected(format, input, message);
});

Deno.test("depth and size are limited", async () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  for (const [format, wrap] of [["toml", (v) => `a=${v}`], ["json5", (v) => `{a:${v}}`]]) {
    await assertTree(format, wrap(nested(499)), `{"a":${nested(499)}}`);
    await assertRejected(format, wrap(nested(500)), /deeper than 500/);
    await assertRejected(format, wrap(nested(100_000)), /deeper than 500/);
    await assertTree(format, wrap("[]"), '{"a":[]}', "--max-depth", "2");
    await assertRejected(format, wrap("[[]]"), /--max-depth/, "--max-depth", "2");
    const { length } = wrap(1);
    await assertTree(format, `${wrap(1)}\n`, '{"a":1}', "--max-bytes", `${length}`);
    await assertRejected(format, wrap(12), /^stdin:1:1: .*--max-bytes/, "--max-bytes", `${length}`);
  }
  await assertRejected("toml", `${"a.".repeat(100_000)}a = 1`, /deeper than 500/);
  await assertRejected("toml", `a = [${"1,".repeat(500_000)}]`, /at most 1000000/);
});

Deno.test("JSON means the same when it is read as JSON5", async () => {
  const inputs = [
    '{"a":[],"b":[{"c":1},{"c":2}],"d":["e"],"f":[[],[{}]],"":"\\u0001\\ud800\\u2028\\/"}',
    '[{"id":"x","a":1},\n2,\n{"id":"y","b":null}]',
    '[{"op":"add","path":"/a","value":1},{"a":1}]',
    "[]",
  ];
  const options = [[], ["--under", "/u"], ["--key", "id"], ["--merge", "patch"], ["--take", "/b"]];
  for (const input of inputs) {
    for (const args of options) {
      const [json, json5] = await Promise.all(["instructions", "json5"].map(async (format) => {
        const { code, stdout } = await fold(format, input, ...args, "--output", "events");
        return { code, stdout };
      }));
      deepStrictEqual(json5, json, `${input} ${args}`);
    }
  }
});

Deno.test("a value's origin is the line of its key", async () => {
  const origins = async (...args) => (await fold(...args, "--output", "origins")).stdout;
  strictEqual(
    await origins("toml", "# note\n[a]\nx = [\n1]\n[b]\n[a.c]\ny = 2\n"),
    "stdin:3\t/a/x\t[1]\nstdin:7\t/a/c/y\t2\nstdin:5\t/b\t{}\n",
  );
  strictEqual(await origins("json5", "{\na:\n1,\nb: 2}"), "stdin:2\t/a\t1\nstdin:4\t/b\t2\n");
});

Deno.test("a document may arrive a byte at a time", () => {
  for (
    const [format, text] of [[readToml, "a = 'é'\r\nb = 2\r\n"], [readJson5, "{a:'é',\r\nb:2}"]]
  ) {
    const seen = [];
    const input = new TextInput(format(pipelineFor(DEFAULTS, {}), {
      accept: (tape) => seen.push(tape.spelling(tape.next(tape.first(tape.first(0))))),
      reject: ({ reason }) => ok(false, reason),
    }));
    for (const byte of new TextEncoder().encode(text)) input.write(Uint8Array.of(byte));
    input.end();
    deepStrictEqual([seen, input.lines.linesRead], [["é"], 2]);
  }
});
