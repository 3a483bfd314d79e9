import { deepStrictEqual, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import mergePatch from "json-merge-patch";
import { PatchLineStream } from "../../mod.ts";
import { fold, jsonLines } from "../support/fold.js";
import { anyInstructions, anyOptions, check } from "../support/generators.js";
import { processTest } from "../support/process.js";

const output = "merge-patch";
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const withoutNulls = (value) =>
  !isObject(value) ? value : Object.fromEntries(
    Object.entries(value).filter(([, it]) => it !== null).map((
      [key, it],
    ) => [key, withoutNulls(it)]),
  );
/** The package refuses these keys, so they get other names in both the patches and the tree. */
const renamed = (json) =>
  json.replace(/"(__proto__|constructor|prototype|toJSON|hasOwnProperty)":/g, '"$1 ":');

const EXAMPLES = {
  "changes with one parent are joined": [
    {},
    ":a => [:b], :c\n:a => [:x], :d, :a => [:y]",
    '{"a":{"x":{},"y":{}},"d":{}}',
  ],
  "an object that is overwritten loses its old keys": [
    { merge: "replace" },
    '{"a":{"b":{"c":1,"d":2},"\\n":1,"__proto__":1}}\n{"a":{"b":{"c":1.10}}}',
    '{"a":{"b":{"c":1.10,"d":null},"\\n":null,"__proto__":null}}',
  ],
  "a key that is removed and added again loses its old keys": [
    { merge: "patch" },
    '{"a":{"b":1}}\n{"a":null},{"a":{"c":1}}',
    '{"a":{"c":1,"b":null}}',
  ],
  "a change within an item gives the whole array, once": [
    { itemKey: "/id" },
    '{"l":[{"id":1,"o":{}},{"id":2}]}\n{"l":[{"id":1,"o":{"n":null}},{"id":3}]}',
    '{"l":[{"id":1,"o":{"n":null}},{"id":2},{"id":3}]}',
  ],
};

for (const [name, [options, input, last]] of Object.entries(EXAMPLES)) {
  Deno.test(`merge patches: ${name}`, async () => {
    const result = await fold(input, { ...options, output });
    deepStrictEqual([result.output.split("\n").slice(1), result.errors], [[last, ""], []]);
  });
}

Deno.test("merge patches give the tree, apart from its nulls, when another program applies them", () => {
  const property = async (instructions, options, hasKey) => {
    const itemKey = hasKey && options.merge !== "keep" && options.merge !== "replace" ? "/a" : [];
    const result = await fold(instructions.join("\n"), { ...options, itemKey, output });
    const patches = jsonLines(renamed(result.output));
    const applied = patches.reduce((tree, patch) => mergePatch.apply(tree, patch), {});
    deepStrictEqual(applied, withoutNulls(JSON.parse(renamed(result.tree))));
  };
  return check(fc.asyncProperty(anyInstructions, anyOptions, fc.boolean(), property), 1500);
});

Deno.test("a merge patch can be very deep", async () => {
  const nested = (json) => `${'{"a":'.repeat(100_000)}${json}${"}".repeat(100_000)}\n`;
  const result = await fold(nested('{"x":1}') + nested('{"y":1}'), { merge: "replace", output });
  strictEqual(result.output, nested('{"x":1}') + nested('{"y":1,"x":null}'));
});

Deno.test("merge patches cannot be invertible", () => {
  throws(() => new PatchLineStream({ output, invertible: true }), /has no tests/);
});

processTest(
  "the first stored null gets a notice, and a setting gets a merge patch",
  async (box) => {
    const input = '{"l":[null]}\n{"a":{"b/":null,"c":null}}\n{"d":null}\n';
    const { code, stdout, stderr } = await box.call(
      ["--output", output, "--set", '.:={"a":{}}'],
      input,
    );
    deepStrictEqual([code, stdout], [0, `${input}{"a":{"b/":null,"c":null},"l":null,"d":null}\n`]);
    strictEqual(
      stderr,
      "populate: stdin:2: `/a/b~1` is null, which in a merge patch removes its key; " +
        "to keep it, use --output patches\n",
    );
  },
);
