import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { LIMITS, MAX_TAPE_WORDS } from "../../src/engine/limits.ts";
import { internalsOf } from "../../src/library/options_tree.ts";
import { WINDOW_SIZE } from "../../src/wasm/memory_map.ts";
import { agree, Folding } from "../support/engine.js";
import { utf8 } from "../support/fold.js";
import { anyInstructions, anyOptions, check } from "../support/generators.js";

const linesOf = (count, make) => Array.from({ length: count }, (_, n) => `${make(n)}\n`).join("");
const keys = (count, value = 0) => Array.from({ length: count }, (_, i) => `"${i}":${value}`);

Deno.test("the compiled rule prints what the rule does, also when the two take turns", () =>
  check(fc.property(
    fc.array(fc.tuple(anyInstructions, fc.boolean()), { minLength: 1, maxLength: 4 }),
    anyOptions,
    fc.constantFrom("patches", "patches", "ops", "events", "diff"),
    fc.record({ invertible: fc.boolean(), isColoured: fc.boolean() }),
    (parts, options, output, style) =>
      void agree(
        parts.map(([texts, isDirect]) =>
          isDirect ? (tree) => tree.fold(texts.join("\n")) : `${texts.join("\n")}\n`
        ),
        { ...options, ...style, output },
      ),
  )));

for (
  const options of [
    ...["deep", "keep", "replace", "patch"].map((merge) => ({ merge })),
    { key: "/id", ignore: "/b" },
    { output: "events", invertible: true },
    { output: "diff", merge: "patch" },
    { output: "ops", flags: true, symbols: "prefixed" },
  ]
) {
  Deno.test(`it takes plain and odd lines with ${JSON.stringify(options)}`, () => {
    const text = '{"id":1,"a":{"x/~":[1,{"y":2}]},"b":null}\npopulate id: 0x2, a: [:c, d: :e]\n';
    const { inJavaScript, store } = agree([text, text], options);
    strictEqual(inJavaScript, 0);
    ok(store.jsonSize > 2);
  });
}

Deno.test("plain lines go in one call, whatever ends them, and keep their numbers", () => {
  const { batches, errors } = agree([
    ':a => 1\r\n  {"a":2}\r:a => 3\npopulate :b\n:c => ?\n:d\r',
    "\n:e =>\n]\n",
  ]);
  strictEqual(batches[0], 4);
  deepStrictEqual(errors.map(([, line]) => line), [5, 8]);
});

Deno.test("a line end of two bytes is one, wherever the kernel's window ends", () => {
  const count = WINDOW_SIZE / 4;
  for (const indent of ["", " ", "  ", "   "]) {
    // A slice of text beyond ASCII can have this many bytes.
    const { input, errors } = Folding.inKernel();
    input.lines.write(utf8(`${indent}${":a\r\n".repeat(count)}:b => ?\r\n`));
    deepStrictEqual(errors.map(([, line]) => line), [count + 1]);
  }
});

Deno.test("after many odd lines the kernel is offered few, and then all plain ones again", () => {
  const { batches } = agree([
    linesOf(1000, (n) => `:a => '${n}'`),
    linesOf(1000, (n) => `:a => ${n}`),
  ]);
  ok(batches.at(-1) > 900 && batches.at(-1) < 1000);
});

Deno.test("lines past a limit are left to be rejected", () => {
  const text = `{"a":{"b":1}}\n{"a":{"b":{}}}\n{"a":"${"x".repeat(12)}"}\n{"a":"${
    "y".repeat(13)
  }"}\n`;
  deepStrictEqual(agree([text], { maxDepth: 2, maxBytes: 20 }).errors.map(([code]) => code), [
    "max-depth",
    "max-bytes",
  ]);
});

Deno.test("a budget ends a call once that much is printed, or has left the tree", () => {
  const folding = Folding.inKernel();
  folding.budget = 100;
  folding.write(linesOf(4, (n) => `:k${n} => 1`));
  strictEqual(folding.batches[0], 3);
  folding.write(`:a => "${"x".repeat(200)}"\n`);
  folding.batches = [];
  folding.write(":a => 1\n:a => 2\n");
  strictEqual(folding.batches[0], 1);
});

Deno.test("nodes, text and index grow and are compacted on either side", () => {
  const text = (length) =>
    linesOf(
      20_000,
      (n) => `{"k${n * 7 % (length + 15_000)}":{"name":"${"é".repeat(length + n % 7)}"}}`,
    );
  const sizes = [];
  const noteSize = (tree) => void sizes.push(internalsOf(tree).store.texts.size);
  const inJavaScript = (length) => (tree) => tree.fold(text(length)).length;
  const steps = [text(200), inJavaScript(20), text(400), text(40)];
  strictEqual(agree(steps.flatMap((step) => [step, noteSize])).inJavaScript, 0);
  ok(sizes[3] < sizes[1] && sizes[7] < sizes[5]);
});

Deno.test("an instruction with long paths or very many tokens is left to JavaScript", () => {
  const below = (length, count, value) => `{"${"k".repeat(length)}":{${keys(count, value)}}}\n`;
  strictEqual(agree([below(1000, 1000, 0), below(1000, 1000, 1)]).inJavaScript, 0);
  strictEqual(agree([below(1000, 1100, 0), below(1000, 1100, 1), ":a\n"]).inJavaScript, 2);
  strictEqual(agree([`{"a":[${"0,".repeat(MAX_TAPE_WORDS / 4)}0]}\n`]).inJavaScript, 1);
  const record = (value) => `{"id":"${"k".repeat(1000)}",${keys(1100, value)}}\n`;
  strictEqual(agree([record(0), record(1)], { key: "/id" }).inJavaScript, 2);
});

const LARGEST = {
  "keys": `{${keys(65_000, `"${"x".repeat(23)}"`)}}`,
  "bare keys to escape": `populate ${Array.from({ length: 131_000 }, (_, i) => `"~${i}"`)}`,
  "text": `{"a":["${"x".repeat(2_097_000)}"]}`,
  "levels on a plain line": `{"a":${"[".repeat(30_000)}${"]".repeat(30_000)}}`,
};
for (const [what, text] of Object.entries(LARGEST)) {
  Deno.test(`the small kernel at its fullest has room for the most ${what} that it takes`, () => {
    const full = linesOf(40_000, (n) => `{"k${n}":"${"x".repeat(11)}"}`);
    const { inJavaScript, store } = agree([full, `${text}\n`]);
    deepStrictEqual([inJavaScript, store.words.buffer.byteLength], [0, LIMITS.sizes[0].bytes]);
  });
}

Deno.test("a tree is left to JavaScript once an array is opened", () => {
  const compiled = agree([
    ':a => [1, 2], :b => "c"\n',
    (tree) => tree.apply([{ op: "copy", from: "/a/1", path: "/copy" }]),
    ":a => [1, 2]\n:a => 3\n",
  ]);
  strictEqual(compiled.inJavaScript, 2);
});

for (const limit of ["nodeWords", "textWords"]) {
  Deno.test(`and once it is past the largest kernel's ${limit}`, () => {
    const [, largest] = LIMITS.sizes;
    const before = largest[limit];
    largest[limit] = 300_000;
    try {
      const text = linesOf(70_000, (n) => `{"key number ${n}":"${n}"}`);
      const { inJavaScript } = agree([text, text.replaceAll('"}', '0"}')]);
      ok(inJavaScript > 70_000 && inJavaScript < 100_000);
    } finally {
      largest[limit] = before;
    }
  });
}

Deno.test("a tree that grows large in a kernel stays there, and one that starts large stays out", () => {
  const limits = { movedWords: 600_000 };
  const text = linesOf(70_000, (n) => `{"key number ${n}":"${n}"}`);
  const { inJavaScript, store } = agree([text], { limits });
  ok(store.end + store.textPeak > limits.movedWords);
  strictEqual(inJavaScript, 0);

  const loaded = Folding.plain();
  loaded.write(text);
  const later = Folding.inKernel({ limits }, loaded.tree);
  strictEqual(later.write(":a => 1\n"), '[{"op":"add","path":"/a","value":1}]\n');
  strictEqual(later.inJavaScript, 1);
});

Deno.test("a second stream on a tree takes it over, and the first goes on without a kernel", () => {
  const first = Folding.inKernel();
  first.write(":a => 1\n");
  const second = Folding.inKernel({}, first.tree);
  strictEqual(second.write(":a => 2\n"), '[{"op":"replace","path":"/a","value":2}]\n');
  strictEqual(first.write(":a => 2\n"), "");
  first.write(":b => 3\n");
  strictEqual(second.write(":b => 3\n"), "");
  deepStrictEqual([first.inJavaScript, second.inJavaScript], [2, 0]);
});

Deno.test("a diff escapes each character that a message would, in the kernel too", () => {
  const wide = [0x61c, 0x2000, 0x2060, 0xfef0, 0x1f600];
  const keys = [0, ...wide].flatMap((start) => linesOf(160, (n) => start + n).trim().split("\n"))
    .map((code) => `a${String.fromCodePoint(code)}`);
  const text = linesOf(keys.length, (n) => JSON.stringify({ [keys[n]]: n }));
  const folding = Folding.inKernel({ output: "diff" });
  const printed = folding.write(text);
  strictEqual(folding.inJavaScript, 0);
  strictEqual(printed, Folding.plain({ output: "diff" }).write(text));
  const unsafe = /[\p{Cc}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/u;
  const shown = keys.filter((key) => printed.includes(`+ /${key}: `));
  deepStrictEqual(shown, keys.filter((key) => !unsafe.test(key) && !/[/~\\]/.test(key)));
});

Deno.test("old values that would not fit the kernel's buffers are left to JavaScript", () => {
  const limits = { sizes: LIMITS.sizes.map((size) => ({ ...size, oldValueBytes: 1000 })) };
  const steps = [linesOf(1, () => `{"a":{${keys(300)}}}`), '{"a":1}\n'];
  strictEqual(agree(steps, { invertible: true, limits }).inJavaScript, 1);
});
