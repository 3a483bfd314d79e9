import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { OptionsTree, stringify } from "../../mod.ts";
import { ByteBuffer } from "../../src/bytes/byte_buffer.ts";
import { valueOf } from "../../src/library/values/read_values.ts";
import { Dialect } from "../../src/parser/dialect.ts";
import { Parser } from "../../src/parser/parser.ts";
import { ROOT_TOKEN } from "../../src/tape/tape.ts";
import { LARGE_SOURCE } from "../../src/wasm/kernel.ts";
import { WINDOW_SIZE } from "../../src/wasm/memory_map.ts";
import { Folding } from "../support/engine.js";
import { cutAt, fold, foldInKernel, latin1, utf8 } from "../support/fold.js";
import { check, cuts, ruleOptions, script } from "../support/generators.js";
import { pipelineOf } from "../support/pipeline.js";
import { manyKeys, processTest } from "../support/process.js";

const raw = String.raw;

Deno.test("the kernel takes the forms that real records are made of", () => {
  const parser = new Parser(10);
  const source = new ByteBuffer();
  source.pushBytes(utf8(`{}\n${" ".repeat(LARGE_SOURCE)}`));
  parser.readFirstLine(source, 0, Dialect.WORDLESS);
  for (
    const line of [
      raw`{"a": [-1.5e-3, 0, true, false, null, {}], "é😀": "\"\\\/\b\f\n\r\t\u00e9\ud83d\ude00 #{x}"}`,
      'populate :a => [:b, c: nil, "d" => :e],\t:f => "#1"',
    ]
  ) {
    source.take();
    source.pushBytes(utf8(`${line}\n`));
    source.noteFill();
    strictEqual(parser.fastPath.readLine(source, 0), source.length - 1);
  }
});

async function agree(input, options) {
  deepStrictEqual(await foldInKernel(input, options), await fold(input, options));
}

const TOKENS = [
  ...[
    ":a",
    ":b",
    ":1",
    ":a?",
    "a:",
    "a::",
    "a:/",
    "true:",
    '"a"',
    '"b":',
    '"#"',
    '"#@a"',
    '""',
    "a_very_long_name_of_a_key:",
  ],
  ...[
    "0",
    "12",
    "012",
    "1a",
    "1.5",
    "1.",
    "-",
    "-0",
    "1e5",
    "1E+",
    "1..2",
    "3 days",
    "12345678901234567890.5",
  ],
  ...[
    "true",
    "null",
    "nil",
    "false",
    "falsey",
    "nul",
    "nilly",
    "=>",
    "=>",
    "=",
    ",",
    ",",
    ",",
    "[",
    "[",
    "]",
    "]",
    "[.",
  ],
  ...[
    "{",
    "{",
    "}",
    "}",
    ")",
    "\n ",
    "\r\n",
    ":a => [",
    ":a => 1,",
    '{"a": 1, "a":',
    "[:b],",
    "[],",
    '"a":',
    '"a":1',
  ],
];
const soup = fc.tuple(
  fc.array(fc.tuple(fc.constantFrom("", "", " ", "\t"), fc.constantFrom(...TOKENS)), {
    maxLength: 9,
  }),
  fc.constantFrom("", "]", "}", "]]", "}]", "]}"),
).map(([tokens, end]) => tokens.flat().join("") + end);

Deno.test("the kernel and the general parser agree on any run of tokens", () =>
  check(
    fc.asyncProperty(
      fc.constantFrom("populate ", "populate(", "{", ":k => [", '[{"k":['),
      soup,
      fc.constantFrom({}, {}, { logs: true }, { scan: true }),
      (start, rest, options) => agree(start + rest, { ...options, maxDepth: 3 }),
    ),
    1500,
  ));

const INNER_LINES = [
  ...['"a": [', '"b": {', '"c": 1,', '"c": "d"', '"e"', ":f", "1,", "{", "[", "]", "],", "}", "},"],
  ...["=> 1", "[0] :g", "[0],", "populate :h", "populate:1", "# i", '"j" +', "%w[k", "", "0x1,"],
];

Deno.test("they agree on a document of many lines, and on its size", () =>
  check(
    fc.asyncProperty(
      fc.constantFrom('{"k": [', '{"k": {', "populate :k => ["),
      fc.array(
        fc.tuple(
          fc.constantFrom("\n ", "\n ", "\r\n\t", `\n${" ".repeat(17)}`, "\n", "\r "),
          fc.constantFrom(...INNER_LINES),
        ),
        { maxLength: 6 },
      ),
      fc.constantFrom("\n ]\n}\n", "\n }\n}\n", "\n ]\n"),
      fc.constantFrom({}, { maxBytes: 30 }, { maxDepth: 3 }),
      (start, lines, end, options) => agree(start + lines.flat().join("") + end, options),
    ),
    600,
  ));

Deno.test("the kernel takes all the inner lines of indented JSON at once", () => {
  const folding = Folding.plain();
  const text = JSON.stringify({ a: Array(2000).fill({ b: [1, "c"], d: {} }) }, null, 1);
  const { readNextLine } = Parser.prototype;
  let count = 0;
  Parser.prototype.readNextLine = function (...line) {
    count++;
    return readNextLine.apply(this, line);
  };
  try {
    folding.write(`${text}\n`);
  } finally {
    Parser.prototype.readNextLine = readNextLine;
  }
  strictEqual(stringify(folding.tree), JSON.stringify(JSON.parse(text)));
  ok(count < 10);
});

Deno.test("they agree on instructions", () =>
  check(
    fc.asyncProperty(script, cuts, ruleOptions, (text, positions, options) =>
      agree(cutAt(utf8(text), positions), options)),
  ));

Deno.test("they agree on what is strict JSON", () =>
  check(
    fc.property(fc.constantFrom("{", '{"k":', '{"k":['), soup, (start, rest) => {
      const outcome = (padding) => {
        try {
          return stringify(OptionsTree.from(`${start}${rest}\n${padding}`));
        } catch (error) {
          return error.message;
        }
      };
      strictEqual(outcome(" ".repeat(LARGE_SOURCE)), outcome(""));
    }),
    2000,
  ));

const IN_STRINGS = [
  ...[
    "x",
    "x".repeat(13),
    "#",
    "{",
    "$",
    "\t",
    "\x7f",
    "\\",
    '\\"',
    "\\\\",
    "\\/",
    "\\n",
    "\\e",
    "\\x41",
    "\\u",
    "\\u{41}",
  ],
  ...[
    "0000",
    "001f",
    "0022",
    "005c",
    "007f",
    "00E9",
    "07ff",
    "0800",
    "d83d",
    "DE00",
    "ffff",
    "00g0",
  ].map((hex) => `\\u${hex}`),
  ...[
    "\xc3\xa9",
    "\xe2\x82\xac",
    "\xf0\x9f\x98\x80",
    ..."\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xdf\xe0\xed\xef\xf0\xf4\xf5\xff",
  ],
];

Deno.test("they agree on any string, and on which are not UTF-8", () =>
  check(
    fc.asyncProperty(
      fc.array(fc.string({ unit: fc.constantFrom(...IN_STRINGS), maxLength: 5 }), {
        minLength: 20,
      }),
      fc.constantFrom("", "populate "),
      (strings, start) =>
        agree(latin1(strings.map((text) => `${start}{"a" => "${text}"}\n`).join(""))),
    ),
    400,
  ));

Deno.test("the kernel spells each escaped control character as JSON.stringify does", () => {
  const codes = Array.from({ length: 0x21 }, (_, code) => code);
  const escapes = codes.map((code) => `\\u00${code.toString(16).toUpperCase().padStart(2, "0")}`);
  const folding = Folding.inKernel();
  const patch = [{ op: "add", path: "/a", value: String.fromCharCode(...codes) }];
  strictEqual(folding.write(`{"a":"${escapes.join("")}"}\n`), `${JSON.stringify(patch)}\n`);
  deepStrictEqual(folding.batches, [1]);
});

Deno.test("a token is whole wherever the window ends, and a tape can outgrow the kernel", async () => {
  const items = '-12.5e3,"é\\n",true,{"k":null},[],';
  for (let shift = 0; shift < utf8(items).length; shift++) {
    const json = `{"a":["${"x".repeat(WINDOW_SIZE - 30 + shift - 40)}",${items.repeat(3)}0]}`;
    ok((await fold(json)).tree === json, `shift ${shift}`);
  }
  const large = `{"a":[${items.repeat(60_000)}"${"y".repeat(9e6)}"],"b":1}`;
  ok((await fold(`${large}\n{"b":2}\n${large}`)).tree === large);
});

Deno.test("lines that are skipped in bulk are counted, whatever ends them", async () => {
  const noise = "plain\n\ttab\r\nlone\rrs\x1e\n2031-04-05T06:07:08Z time\n\x1b[1mcolour\n\n".repeat(
    300,
  );
  const log = `${noise}x populate({"a":1})\n`.repeat(3).replace(/1\}\)\n$/, "oops})\n");
  for (const options of [{ logs: true }, { after: "x " }, { after: "x ", scan: true }]) {
    const { output, errors } = await fold(utf8(log), { ...options, output: "events" });
    deepStrictEqual([JSON.parse(output).line, errors[0].split(/[ :]/)[1]], [2101, "6303"]);
  }
});

processTest("without WebAssembly, and to a file, the output is the same", async (box) => {
  const { input, patches } = manyKeys(200_000);
  box.write("input", input);
  box.write("preload.js", "delete globalThis.WebAssembly;");
  const { stderr } = await box.shell('deno run --preload=./preload.js "$CLI" --logs <input >out');
  ok(stderr === "" && box.read("out") === patches);
});

Deno.test("parsers take turns in the one kernel, also in the middle of an instruction", () => {
  const trees = [[], [], []];
  const inputs = trees.map((seen, n) =>
    pipelineOf({ maxDepth: 2 + n }).input({
      accept: (tape) => seen.push(valueOf(tape, tape.first(ROOT_TOKEN))),
      reject: ({ code }) => seen.push(code),
    })
  );
  const long = "x".repeat(LARGE_SOURCE);
  for (const piece of ['{"a":[N,\n', `"${long}",\n`, "[N]]}\n", '{"b":N}\n']) {
    inputs.forEach((input, n) =>
      input.write(`${piece.replace("N", n)}${" ".repeat(LARGE_SOURCE)}\n`)
    );
  }
  deepStrictEqual(
    trees,
    [0, 1, 2].map((n) => [n === 0 ? "max-depth" : { a: [n, long, [n]] }, { b: n }]),
  );
});
