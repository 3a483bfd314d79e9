import { deepStrictEqual, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { agree } from "../support/engine.js";
import { check } from "../support/generators.js";

const BEFORE = [
  ...["", "", "INFO ", "\t", "a.", "é", "Pxxxxs: ", "params: ", "\x1b[1m", "\ufeff", "{x} ", "{"],
  ...["2031-04-05T06:07:08Z stdout F ", "2031-04-05T06:07:08Z stdout P ", '{"log":"', "Populate "],
  ...["w | ", "w |   ", "A{b=", '"k": ', "OrderedDict([('k', 1)]) ", "[(", "\0\0"],
];
const MARKERS = ["Params: ", "Params:", "Params: \t", "populate ", "POPULATE ", "populate", ""];
const INSTRUCTIONS = [
  ...['{"a":1}', '{"a"=>{"b"=>[2]}}', "{a: 3}", "{:a=>4}", "{ b: 5 }", "{}", '{"a":6}, {"b":7}'],
  ...[":a => 8", ":b", '"c"', ':a, "d"', "{a: [{b: 1}, {c: 2}]}", "{a: [:b]}", "a: 9", ":1", "{"],
  ...["  }", "", "text", "populate :e", '{"a":"a longer value than most"}'],
  ...["{ a: [Object] }", "{ a: [ [Array] ] }", "{a: [Function: null]}", "{a: (1, 2]}", "{a: 1,"],
];
const AFTER = ["", "", "", "", " ", " text", ",", ' {"f":1}', "\x1b[0m", " # note", "}"];
const ENDS = ["\n", "\n", "\r\n", "\r", "\x1e"];

const line = fc.tuple(
  ...[BEFORE, MARKERS, INSTRUCTIONS, AFTER, ENDS].map((parts) => fc.constantFrom(...parts)),
).map((parts) => parts.join(""));

const MODES = [
  { logs: true },
  { after: "Params: " },
  { after: "Params:" },
  { scan: true },
  { scan: true, after: "Params:" },
];

for (const mode of [...MODES, { after: "Params: \t" }]) {
  Deno.test(`the kernel reads any log as the reader does, with ${JSON.stringify(mode)}`, () =>
    check(
      fc.property(
        fc.array(line, { minLength: 30, maxLength: 40 }),
        fc.constantFrom({}, {}, { maxBytes: 20 }, { expand: false }),
        (lines, options) => void agree([lines.join("")], { ...mode, ...options }),
      ),
      100,
    ));
}

for (const mode of MODES) {
  Deno.test(`it takes a plain log in one call, with ${JSON.stringify(mode)}`, () => {
    const marker = mode.logs ? "populate" : "Params:";
    const log = `Pxxxxs: none\tat all\r\n\nINFO ${marker} {"a"=>1}\n${marker} {b: 2}\nthe end\n`;
    const { batches, input } = agree([log], mode);
    deepStrictEqual(batches.slice(0, 1), [2]);
    strictEqual(input.lines.linesRead, 5);
  });
}

Deno.test("an ambiguity is reported once, and the kernel takes later lines of its kind", () => {
  const { said, batches } = agree(['P: :k, "a"\nP: :k, "b"\nP: :k, "c"\n'], { after: "P: " });
  strictEqual(said.length, 1);
  deepStrictEqual(batches, [0, 2]);
});
