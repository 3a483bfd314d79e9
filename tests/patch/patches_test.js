import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { OptionsTree, stringify } from "../../mod.ts";
import { fold } from "../support/fold.js";

const add = (path, value) => `{"op":"add","path":"${path}","value":${value}}`;
const replace = (path, value) => `{"op":"replace","path":"${path}","value":${value}}`;

const PATCHES = {
  "add, nothing, replace": [
    "populate :a => [:b => 1]\npopulate :a => [:b => 1]\npopulate :a => [:b => 2, :c => [:d]]",
    [[add("/a", '{"b":1}')], [replace("/a/b", 2), add("/a/c", '{"d":{}}')]],
  ],
  "type changes": [
    '{"k":{"0":"p"}}\n{"k":["p"]}\npopulate :k => [:q]\n{"k":1}\n{"k":"1"}',
    [[add("/k", '{"0":"p"}')], ...['["p"]', '{"q":{}}', 1, '"1"'].map((to) => [replace("/k", to)])],
  ],
  "pointer escapes": [
    '{"u/v":{"long~1":{"":1}}}\n{"u/v":{"long~1":{"":2}}}',
    [[add("/u~1v", '{"long~1":{"":1}}')], [replace("/u~1v/long~01/", 2)]],
  ],
  "big integers": [
    "populate :id => 9007199254740992\npopulate :id => 9007199254740993",
    [[add("/id", "9007199254740992")], [replace("/id", "9007199254740993")]],
  ],
  "same string, other spelling": [
    'populate :a => "A"\n{"\\u0061":"\\u0041"}\npopulate :a => :A',
    [[add("/a", '"A"')]],
  ],
  "a key named twice": [
    ":a => [:b => 1]\n{a: [:b => 2, :c => 3]}, {a: 4}, {d: [:e]}, {d: [:f]}",
    [[add("/a", '{"b":1}')], [replace("/a", 4), add("/d", '{"e":{},"f":{}}')]],
  ],
  "an array is data in a hash and under a string key, whatever the tree holds there": [
    ':a => [:x, :b => [:c]]\n:a => {x: {}, b: [:c]}\n:a => [:b => [:c]]\n{"a" => [:b]}',
    [
      [add("/a", '{"x":{},"b":{"c":{}}}')],
      [replace("/a/b", '["c"]')],
      [replace("/a/b", '{"c":{}}')],
      [replace("/a", '["b"]')],
    ],
  ],
  "the empty key is new in an empty object and in a large one": [
    ':a, :b => %i[c d e f g h i j k]\n:a => [:""]\n:b => [:""]',
    [
      [add("/a", "{}"), add("/b", `{${[..."cdefghijk"].map((key) => `"${key}":{}`)}}`)],
      [add("/a/", "{}")],
      [add("/b/", "{}")],
    ],
  ],
  "a leaf that is updated twice and before a new key has one operation": [
    ":a => 1\n{a: 2}, {a: 3}, {b: 4}\n{a: 5, b: 6, a: 3}",
    [[add("/a", 1)], [replace("/a", 3), add("/b", 4)], [replace("/b", 6)]],
  ],
  "replace mode compares whole values, key order included": [
    ":a => [:x, :y => [:z]]\n:a => [:x, :y => [:z]]\n:a => [:x, :y, :z]\n:a => [:y, :x, :z]",
    [
      [add("/a", '{"x":{},"y":{"z":{}}}')],
      [replace("/a", '{"x":{},"y":{},"z":{}}')],
      [replace("/a", '{"y":{},"x":{},"z":{}}')],
    ],
    { merge: "replace" },
  ],
};

for (const [name, [input, patches, options]] of Object.entries(PATCHES)) {
  Deno.test(`patches: ${name}`, async () => {
    strictEqual((await fold(input, options)).output, patches.map((ops) => `[${ops}]\n`).join(""));
  });
}

Deno.test("ops, events and tree", async () => {
  const print = async (output) =>
    (await fold("\npopulate :a,\n :b", { output, source: 'x"' })).output;
  const ops = [add("/a", "{}"), add("/b", "{}")];
  strictEqual(await print("ops"), `${ops.join("\n")}\n`);
  strictEqual(await print("events"), `{"source":"x\\"","line":2,"patch":[${ops}]}\n`);
  strictEqual(await print("tree"), '{"a":{},"b":{}}\n');
});

const comb = (depth, tooth) => `${tooth}:a => [`.repeat(depth) + "]".repeat(depth);

Deno.test("a change at every level is one operation each while the paths are short", () => {
  const tree = new OptionsTree();
  tree.fold(comb(900, ""));
  strictEqual(tree.fold(comb(900, ":b, ")).length, 900);
});

Deno.test("paths that would grow quadratically become one replacement of their subtree", () => {
  const tree = OptionsTree.from({ top: { big: "x".repeat(5e6) } });
  tree.fold(`:top => [${comb(3000, "")}]`);
  const mirror = OptionsTree.from(tree);
  const patch = tree.fold(`:first, :top => [:a => [${comb(2999, ":b, ")}]], :last`);
  deepStrictEqual(patch.map(({ op, path }) => `${op} ${path}`), [
    "add /first",
    "replace /top/a",
    "add /last",
  ]);
  mirror.apply(patch);
  ok(stringify(mirror) === stringify(tree));
});

Deno.test("many short paths stay as they are, however much they add up to", () => {
  const tree = OptionsTree.from({ config: {} });
  const keys = Array.from({ length: 80_000 }, (_, i) => `:key_${i}`);
  strictEqual(tree.fold(`:config => [${keys}]`).length, keys.length);
});
