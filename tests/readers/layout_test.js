import { deepStrictEqual, ok, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import { OptionsTree, PopulateError, PopulateStream } from "../../mod.ts";
import { cutAt, cutEvery, fold, jsonLines, utf8 } from "../support/fold.js";
import { check, cuts, document, documents, layOut, spacing } from "../support/generators.js";
import { pipelineOf } from "../support/pipeline.js";
import { processTest, ROOT } from "../support/process.js";
import { treeTable } from "../support/tables.js";

treeTable("objects in column 1", {}, [
  ['{"rows":[\n{"id":1},\n{"id":2}\n]}\n', '{"rows":[{"id":1},{"id":2}]}'],
  ['{\n"a": [\n{\n"c": 1\n}\n]\n}\n', '{"a":[{"c":1}]}'],
  ['{"a"\n:\n{"b":1}\n\n# why\n,"c":2}', '{"a":{"b":1},"c":2}'],
  ['{"rows":[\n{"id":1},\n{"id":2}\n', "{}", /^unfinished 1:1/],
  ['{"a":[1,\n{"b":2}\n{"c":3}\n', '{"b":2,"c":3}', /^unfinished 1:1/],
  ['{"a":\n{\n  "b": [\n{}\n]\n}\npopulate :c', '{"b":[{}],"c":{}}', /^unfinished 1:1/],
  ['{"a":\n{"b":"cu\n{"c":3}\n{"d":4}', '{"c":3,"d":4}', /^unfinished 2:6/],
  ['{"rows":[\n{"id":oops},\n{"id":2},\n{"id":3}\n]}\n{"z":1}', '{"z":1}', /^syntax 2:7/],
  ['{"rows":[\n{"id":"cut},\n{"id":2},\n{"id":3}\n]}\n{"z":1}', '{"z":1}', /^unfinished 2:7/],
  ['{"rows":[\n{"id":1},\n{"id":"cut\n{"id":3}\n]}\n{"z":1}', '{"z":1}', /^unfinished 3:7/],
  ['{"rows":[\n{"id":1},\n{"id":2}\n{"id":3},\n{"id":4}\n]}\n:z', '{"z":{}}', /^syntax 4:1/],
  ['{"n":oops,"rows":[\n{"id":1}\n]}', "{}", /^syntax 1:6/],
  ["populate :a =>\n{b: 1},\n", '{"b":1}', /^unfinished 1:1/],
]);

treeTable("several documents", {}, [
  ['{"a":1}{"b":2} {\n"c":3}[{"d":4}][] {"e":5}', '{"a":1,"b":2,"c":3,"d":4,"e":5}'],
  ['{"a":1},\n  {"b":2},\n{\n"c":3\n},\n', '{"a":1,"b":2,"c":3}'],
  ["{a: 1},\n  b: 2,\n  :c", '{"a":1,"b":2,"c":{}}'],
  ['{"a":1}{"b":[oops}{"c":3}', '{"a":1,"c":3}', /^syntax 1:14/],
  ['{"a":oops},\n  {"b":2},', '{"b":2}', /^syntax 1:6/],
  ['{"a":1},\n{"b":"cu\n{"c":3},', '{"a":1,"c":3}', /^unfinished 2:6/],
]);

treeTable("top-level array", {}, [
  ["[]\n[\n]", "{}"],
  [
    '[{"a":1},7,"x,]",[{"n":1}],null,{"b":2}]',
    '{"a":1,"b":2}',
    /^argument 1:10/,
    /1:12/,
    /1:18/,
    /1:28/,
  ],
  ['[7,{"a":[1},{"b":2}]', '{"b":2}', /^argument 1:2/, /^syntax 1:11/],
  [
    '[\n  {\n    "a": 1,\n  {"b": "cut\n  {"c": 3}\n]',
    '{"c":3}',
    /^unfinished 2:3/,
    /^unfinished 4:9/,
  ],
  ['[{"a":1},{"b":', '{"a":1}', /^unfinished 1:10/, /^unfinished 1:1: .*array/],
  ['[{"a":1},\npopulate :b', '{"a":1,"b":{}}', /^unfinished 1:1: .*array/],
  ['[\n{"op":"remove","path":"/a"},\n{"b":1}\n]\n[{"c":1}]', '{"c":1}', /--from/],
  ['[{"op":"add","n":1}]', '{"op":"add","n":1}'],
  ["[\n    [0] {\n        :a => 1\n    },\n    [1] {}\n]", '{"a":1}'],
  ['[INFO] {"a":1}\n[1] pry> {"b":1}\n[2031-04-05 06:07] x', "{}", /--scan/, /--scan/, /--logs/],
]);

treeTable("limits count per document", { maxBytes: 9, maxDepth: 1 }, [
  [
    '[{"a":1},{"b":"long"},{"c":[]},{"d":4}]',
    '{"a":1,"d":4}',
    /^max-bytes 1:10/,
    /^max-depth 1:28/,
  ],
  ['{"a":1} {"b":"long"}{"c":\n3}{"d":4}{"e":5}', '{"a":1,"c":3,"d":4,"e":5}', /^max-bytes 1:9/],
]);

treeTable("pretty printed", {}, [
  ['{"a"=>[\n[0],\n[1] \n]}', '{"a":[[0],[1]]}'],
  [
    '{"a"=>Set[1,\n  2], "b"=>#<Struct:S:0x1\n    c = {\n  "d" => 1\n  }\n  >}',
    String.raw`{"a":"Set[1, 2]","b":"#<Struct:S:0x1 c = { \"d\" => 1 }>"}`,
  ],
  [":a => #<B\n:c", '{"c":{}}', /^unfinished 1:1: .*`#<`/],
  ['{"a"=>"b" +\n  1}', "{}", /^syntax 2:3: expected a string/],
  ['populate :a => "b" +', "{}", /^syntax 1:20/],
]);

processTest("what Ruby's inspect, pp and awesome_print write is read, also in a log", async () => {
  const samples = jsonLines(Deno.readTextFileSync(`${ROOT}tests/fixtures/pretty_printed.jsonl`));
  for (const { json, ...texts } of samples) {
    for (const text of Object.values(texts)) {
      for (
        const [input, options] of [[text, { expand: false }], [`12:00 "x ${text}`, { scan: true }]]
      ) {
        const { tree, errors } = await fold(input, options);
        deepStrictEqual([tree, errors], [json, []], input);
      }
    }
  }
});

const asLines = (list) => list.map((object) => `${JSON.stringify(object)}\n`).join("");

Deno.test("JSON gives the same patches however it is laid out and cut", () =>
  check(
    fc.asyncProperty(documents, spacing, fc.nat(3), cuts, async (list, spaces, form, positions) => {
      const texts = list.map((object) => layOut(object, spaces));
      const text = [
        texts.join("\n"),
        texts.join(spaces[0]),
        `${texts.join(",\n")},`,
        layOut(list, spaces),
      ][form];
      deepStrictEqual(await fold(cutAt(utf8(text), positions)), await fold(asLines(list)));
    }),
    1000,
  ));

Deno.test("a line of JSON that is cut at any byte loses only itself", () =>
  check(
    fc.asyncProperty(documents, document, documents, async (before, damaged, after) => {
      const { output } = await fold(asLines([...before, ...after]));
      const line = utf8(JSON.stringify(damaged));
      for (let length = 1; length < line.length; length++) {
        const result = await fold([
          utf8(asLines(before)),
          line.subarray(0, length),
          `\n${asLines(after)}`,
        ]);
        deepStrictEqual([result.output, result.errors.length], [output, 1]);
      }
    }),
    60,
  ));

Deno.test("long lines of documents, some bad, give the same however they are cut", async () => {
  const items = Array.from(
    { length: 3000 },
    (_, n) =>
      n % 97
        ? JSON.stringify({ [`é${n}`]: "}{".repeat(n % 500 ? n % 9 : 2000) })
        : '{"bad":[oops]}',
  );
  for (const text of [`[${items}]`, items.join("")]) {
    const whole = await fold(utf8(text), { maxBytes: 1000 });
    strictEqual(whole.errors.length, 31 + 5);
    strictEqual(Object.keys(JSON.parse(whole.tree)).length, 3000 - 36);
    for (const size of [7, 1000]) {
      deepStrictEqual(await fold(cutEvery(utf8(text), size), { maxBytes: 1000 }), whole);
    }
  }
});

Deno.test("a patch comes as soon as its line, its item or the next document's brace has", async () => {
  const { readable, writable } = new PopulateStream();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  for (
    const [n, piece] of ['{"a":0}\n', '{"a":1},\n', '[{"a":2}', ',{"a":3}', ']\n{"a":4}{'].entries()
  ) {
    writer.write(piece);
    strictEqual((await reader.read()).value[0].value, n);
  }
  await reader.cancel();
});

Deno.test("an array on one line is not held", () => {
  let count = 0;
  const input = pipelineOf({}).input({ accept: () => count++ });
  input.write("[");
  for (let i = 0; i < 20; i++) input.write('{"a":[1]},'.repeat(5000));
  ok(count === 100_000 && input.lines.partial.length < 1000);
});

Deno.test("fold takes the documents of one line all or none", () => {
  const tree = new OptionsTree();
  for (const text of ['{"a":1}{"b":oops}', '[{"a":1},7]']) {
    throws(() => tree.fold(text), PopulateError);
  }
  deepStrictEqual(tree.toJSON(), {});
});
