import { deepStrictEqual } from "node:assert/strict";
import { ByteBuffer } from "../../src/bytes/byte_buffer.ts";
import { CurrentLine, WAIT } from "../../src/readers/current_line.ts";
import { ARGUMENTS, DOCUMENT, ITEM } from "../../src/readers/forms.ts";
import { OpenInstruction } from "../../src/readers/open_instruction.ts";
import { utf8 } from "../support/fold.js";

const LIMITS = { maxBytes: 24, maxDepth: 3 };

/** What the owner hears, and the state after each line. A line without its LF is still arriving. */
function trace(form, lines) {
  const seen = [];
  const line = new CurrentLine(LIMITS.maxBytes);
  const instruction = new OpenInstruction(LIMITS, line, {
    isLog: false,
    complete: () => seen.push("complete"),
    fail: ({ code }, locate) => seen.push(`${code} on ${locate().line}`),
  });
  for (const [index, text] of lines.entries()) {
    const isPartial = !text.endsWith("\n");
    const source = new ByteBuffer();
    source.pushBytes(utf8(isPartial ? `${text}\n` : text));
    if (isPartial) source.length--;
    line.show(source, 0, index + 1, isPartial);
    let at = 0;
    if (instruction.state === "closed") at = instruction.begin(0, form);
    else if (instruction.state === "open") at = instruction.readOn(0);
    if (instruction.state === "skipping") instruction.skip(at, line.end);
    if (!isPartial) instruction.endLine();
    line.finish();
    seen.push(at === WAIT ? "waits" : instruction.state);
  }
  const unfinished = instruction.close();
  return unfinished ? [...seen, `${unfinished.code} on ${unfinished.line}`] : seen;
}

const CASES = [
  ["goes on over lines", ARGUMENTS, [":a => [\n", ":b]\n"], ["open", "complete", "closed"]],
  ["is unfinished where it began", DOCUMENT, ["{a:\n", "[\n"], ["open", "open", "unfinished on 1"]],
  [
    "is skipped to its last bracket once it has failed",
    DOCUMENT,
    ["{a: {\n", "b: ?,\n", "}}\n"],
    ["open", "syntax on 2", "skipping", "closed"],
  ],
  [
    "counts all its lines towards the limit",
    ARGUMENTS,
    [":abcdefghijkl => [\n", ":abcdefghijkl,\n", "]\n"],
    ["open", "max-bytes on 1", "skipping", "closed"],
  ],
  ["waits for the rest of its line", ARGUMENTS, [":a => 1"], ["waits"]],
  ["does not wait for it as an item", ITEM, ["{a: 1}, {"], ["complete", "closed"]],
  [
    "does not wait for it when too deep",
    DOCUMENT,
    ["{a: ".repeat(200)],
    ["max-depth on 1", "skipping"],
  ],
];

for (const [name, form, lines, expected] of CASES) {
  Deno.test(`an instruction ${name}`, () => deepStrictEqual(trace(form, lines), expected));
}
