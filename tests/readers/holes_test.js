import { deepStrictEqual, strictEqual, throws } from "node:assert/strict";
import { TextInput } from "../../src/input/text_input.ts";
import { JsonReader } from "../../src/readers/json_reader.ts";
import { utf16be, utf8 } from "../support/fold.js";
import { pipelineOf } from "../support/pipeline.js";
import { treeTable } from "../support/tables.js";

const hole = (length) => "\0".repeat(length);
const DOCKER = JSON.stringify({ log: 'x populate({"b":2})\n', stream: "stdout" });

treeTable("NUL bytes that start a line", { maxBytes: 12 }, [
  ...[1, 2, 3, 4, 40].map((length) => [utf8(`${hole(length)}{"a":1}`), '{"a":1}']),
  [
    `:a\n${hole(30)}:b\r${hole(2)}:c\x1e${hole(1)}\ufeff:d\n${hole(9)}`,
    '{"a":{},"b":{},"c":{},"d":{}}',
  ],
  [`:a\r${hole(2)}\n${hole(2)}:b => oops`, '{"a":{}}', /^syntax 3:7/],
  [`:a${hole(2)}\n ${hole(1)}:b\n:c`, '{"c":{}}', /^encoding 1:3/, /^encoding 2:2/],
  [utf16be(":a\n:b"), '{"a":{},"b":{}}'],
]);

for (const options of [{ scan: true }, { after: "x " }, { logs: true }]) {
  treeTable(`NUL bytes in a log, ${JSON.stringify(options)}`, options, [
    [`${hole(5)}x populate({"a":1})\n${hole(5)}${DOCKER}\n`, '{"a":1,"b":2}'],
  ]);
}

Deno.test("a long run of NUL bytes is not held", () => {
  const lines = [];
  const input = pipelineOf({}).input({ accept: (_, line) => lines.push(line) });
  input.write(utf8(":a\n"));
  input.write(new Uint8Array(3_000_000));
  strictEqual(input.lines.partial.length, 0);
  input.write(utf8(":b\n"));
  deepStrictEqual(lines, [1, 2]);
});

Deno.test("in saved state they are damage", () => {
  const reader = new JsonReader(() => {}, ({ code }) => {
    throw new Error(code);
  });
  throws(() => new TextInput(reader).write(`[]\n${hole(8)}[]\n`), /encoding/);
});
