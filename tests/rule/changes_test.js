import { deepStrictEqual, match, ok, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import jsonPatch from "fast-json-patch";
import mergePatch from "json-merge-patch";
import { invert, OptionsTree, stringify } from "../../mod.ts";
import { internalsOf } from "../../src/library/options_tree.ts";
import { fold, jsonLines, utf8 } from "../support/fold.js";
import { anyInstructions, anyOptions, check, document, documents } from "../support/generators.js";
import { treeTable } from "../support/tables.js";

treeTable("patch", { merge: "patch" }, [
  ["populate :a => [:b => 1, :c]\npopulate :a => [:b => nil, :c], :gone => nil", '{"a":{"c":{}}}'],
  [
    '{"a":{"b":{"c":null}},"l":[null,{"k":null}],"s":"null"}',
    '{"a":{"b":{}},"l":[null,{"k":null}],"s":"null"}',
  ],
  ["{a: 1, b: 2}\n{a: nil}, {a: 3}, {c: 4}, {c: nil}", '{"b":2,"a":3}'],
]);

treeTable("sync", { merge: "sync" }, [
  ['{"a":1,"b":2,"c":3}\n{"d":4,"c":null,"a":1}', '{"a":1,"c":null,"d":4}'],
  [":a => 1, :b => [:x]\n:a, {b: [:y]}, {b: [:z]}", '{"a":{},"b":{"y":{},"z":{}}}'],
]);

treeTable("--key", { key: ["/kind", "/ids/1"] }, [
  [
    '{"kind":"a/b","ids":[0,7]}\n{kind: true, ids: [0, :x]}',
    '{"a/b":{"7":{"kind":"a/b","ids":[0,7]}},"true":{"x":{"kind":true,"ids":[0,"x"]}}}',
  ],
  [
    '{"ids":[0,1]}\n  {"kind":null}\n{\n"kind":[]}\n{"kind":1}\n:kind',
    "{}",
    /^argument 1:1: .*`\/kind`/,
    /2:3/,
    /3:1/,
    /`\/ids\/1`/,
    /6:1.* :kind$/,
  ],
]);

treeTable("--key in subkeys", { key: "/meta/id", merge: "replace" }, [
  [":meta => [:id => 1, :x], :n => 1\n:meta => [:id => 1]", '{"1":{"meta":{"id":1},"n":1}}'],
]);

treeTable("--key is read before --ignore", { key: "/id", ignore: "/id", scan: true }, [
  ['x {"id":1,"n":2} {"n":3}', '{"1":{"n":2}}', /^argument 1:18/],
]);

treeTable("--ignore", { ignore: ["/token", "/*/password", "/l/0", "/l/2", "/l/*/a~1b"] }, [
  [
    '{"token":{"x":1},"u":{"password":1,"n":{"password":2}},"token":2}',
    '{"u":{"n":{"password":2}}}',
  ],
  ['{"l":[[0],{"a/b":1,"c":2},2,{"a/b":3}]}', '{"l":[{"c":2},{}]}'],
  [
    "populate [:token], :u => [:password, :n, {:password => [:x]}], :l => [:a, '0' => 1]",
    '{"u":{"n":{}},"l":[{"0":1}]}',
  ],
]);

treeTable("append", { arrays: "append" }, [
  [
    ':a => [:t => ["x"]]\n:a => [:t => ["x", [1]]]\n:a => [:t => []]\n{"a":{"t":[]}}',
    '{"a":{"t":["x","x",[1]]}}',
  ],
  ["{a: [1]}, {a: [2]}, {b: 1}, {b: [3]}, {c: [4]}, {c: [:d]}", '{"a":[1,2],"b":[3],"c":{"d":{}}}'],
]);

const MANY = [...Array(20).keys()];
treeTable(
  "union",
  { arrays: "union" },
  [[], MANY].map((start) => [
    `{"t":[${[
      ...start,
      '[{"a":1,"b":2}]',
    ]}]}\n{"t":["1",[{"b":2,"a":1}],1.0,"1",[]]}\n{"t":[[],1.0]}`,
    `{"t":[${[...start, '[{"a":1,"b":2}]']},"1",1.0,[]]}`,
  ]),
);

function sync(before, after) {
  const patch = OptionsTree.from(before, { merge: "sync" }).fold(JSON.stringify(after));
  return patch.map(({ op, path }) => `${op} ${path}`).join(", ");
}

const pod = (name, ready = false) => ({ name, ready });
for (
  const [before, after, patch] of [
    [[pod("a")], [pod("a", true)], "replace /l/0/ready"],
    [
      [pod("a"), pod("b")],
      [pod("a", true), pod("b", true)],
      "replace /l/0/ready, replace /l/1/ready",
    ],
    [[], [1], "add /l/0"],
    [[0, "1", 5], ["1", 5], "remove /l/0"],
    [[0, 2, 4], ["1", "3", "5"], "replace /l"],
    [[1, 2, 3, 4, 5], [2, 3, 4, 5, 6], "remove /l/0, add /l/4"],
    [[1, 2, 3, 4, 5], [2, 3, 4, 5, 1], "remove /l/0, add /l/4"],
    [[0, 0, 0, 0, 0], [0, 1, 0, 1, 0], "replace /l/1, replace /l/3"],
    [[{ a: 1, b: 2 }], [{ b: 2, a: 1 }], ""],
    [[1, 2, 3], [4, 2, 6], "replace /l"],
    [[{ id: 1 }, { id: 2 }], [{ id: 3 }, { id: 4 }], "replace /l"],
    [[0, { a: 1, b: 2 }, 3, 4], [{ a: 1 }, 3, 4, 5].toSpliced(0, 0, 0), "add /l/4, remove /l/1/b"],
  ]
) {
  Deno.test(`sync of ${JSON.stringify([before, after])}`, () =>
    strictEqual(sync({ l: before }, { l: after }), patch));
}

Deno.test("in sync, removals of keys come last", () => {
  strictEqual(
    sync({ z: 1, a: { x: 1 }, b: 1 }, { a: {}, b: 2 }),
    "replace /b, remove /a/x, remove /z",
  );
});

Deno.test("one edit of an array is one operation", () =>
  check(fc.property(fc.array(document, { minLength: 1 }), fc.nat(), document, (l, n, item) => {
    const at = n % l.length;
    match(sync({ l }, { l: l.toSpliced(at, 1) }), /^remove \/l\/\d+$/);
    match(sync({ l }, { l: l.toSpliced(at, 0, item) }), /^add \/l\/\d+$/);
    strictEqual(sync({ l }, { l: l.with(at, { ...l[at], new: 1 }) }), `add /l/${at}/new`);
  })));

const smallScalar = fc.constantFrom(0, 1, 2, 3, "0", "1", "2", "3", "", true, null);
const smallItem = fc.oneof(
  smallScalar,
  fc.array(smallScalar, { maxLength: 2 }),
  fc.dictionary(fc.constantFrom("0", "1"), smallScalar),
);

Deno.test("one item more or less among look-alikes is one operation", () =>
  check(
    fc.property(fc.array(smallItem), fc.nat(), smallItem, (l, n, item) => {
      const longer = l.toSpliced(n % (l.length + 1), 0, item);
      match(sync({ l }, { l: longer }), /^add \/l\/\d+$/);
      match(sync({ l: longer }, { l }), /^remove \/l\/\d+$/);
    }),
    2000,
  ));

Deno.test("in every mode, fast-json-patch gets the tree from the patches, and undoes them", () =>
  check(
    fc.asyncProperty(anyInstructions, anyOptions, async (list, options) => {
      const { output, tree } = await fold(list.join("\n"), { ...options, invertible: true });
      const mirror = {};
      for (const patch of jsonLines(output)) jsonPatch.applyPatch(mirror, patch, true);
      deepStrictEqual(mirror, JSON.parse(tree));
      for (const patch of jsonLines(output).reverse()) {
        jsonPatch.applyPatch(mirror, invert(patch), true);
      }
      deepStrictEqual(mirror, {});
      const withoutTests = jsonLines(output).map((patch) =>
        patch.filter(({ op }) => op !== "test")
      );
      deepStrictEqual(jsonLines((await fold(list.join("\n"), options)).output), withoutTests);
    }),
    1500,
  ));

Deno.test("a run that is split through its journal prints the same, and sizes are kept exactly", () =>
  check(
    fc.asyncProperty(anyInstructions, anyOptions, fc.nat(), async (list, options, n) => {
      const halves = [list.slice(0, n % list.length), list.slice(n % list.length)].map((half) =>
        half.join("\n")
      );
      const tree = new OptionsTree({ ...options, invertible: true });
      for (const line of (await fold(halves[0], options)).output.split("\n").filter(Boolean)) {
        tree.apply(line);
      }
      const first = await fold(halves[0], { ...options, invertible: true });
      const second = await fold(halves[1], { tree });
      const whole = await fold(list.join("\n"), { ...options, invertible: true });
      deepStrictEqual([first.output + second.output, second.tree], [whole.output, whole.tree]);
      strictEqual(internalsOf(tree).store.jsonSize, utf8(whole.tree).length);
    }),
    1000,
  ));

Deno.test("patch agrees with an RFC 7396 library, and sync ends at the last snapshot", () =>
  check(
    fc.property(documents, (list) => {
      const [patched, synced] = ["patch", "sync"].map((merge) => new OptionsTree({ merge }));
      let expected = {};
      for (const object of list) {
        for (const tree of [patched, synced]) tree.fold(JSON.stringify(object));
        expected = mergePatch.apply(expected, structuredClone(object));
        deepStrictEqual([patched.toJSON(), synced.toJSON()], [expected, object]);
      }
    }),
    1000,
  ));

Deno.test("a snapshot gives the same patch as one hash and as several arguments", () =>
  check(
    fc.property(documents, (list) => {
      const [direct, indirect] = [0, 1].map(() =>
        new OptionsTree({ merge: "sync", invertible: true })
      );
      for (const text of list.map((object) => JSON.stringify(object))) {
        deepStrictEqual(direct.fold(text), indirect.fold(`${text}, {}`));
      }
    }),
    1000,
  ));

Deno.test("union agrees with a plain search, also after a patch has edited the items", () =>
  check(
    fc.property(fc.array(fc.tuple(fc.array(fc.nat(30), { maxLength: 12 }), fc.nat())), (steps) => {
      const tree = OptionsTree.from({ t: [{ n: 0 }] }, { arrays: "union" });
      const expected = [0];
      for (const [numbers, edit] of steps) {
        tree.fold(JSON.stringify({ t: numbers.map((n) => ({ n })) }));
        for (const n of numbers) if (!expected.includes(n)) expected.push(n);
        const at = edit % expected.length;
        if (edit % 2) {
          tree.apply([{ op: "replace", path: `/t/${at}/n`, value: expected[at] = edit % 31 }]);
        }
      }
      deepStrictEqual(tree.get("/t").map(({ n }) => n), expected);
    }),
  ));

const DEPTH = 30_000;
for (const [open, close] of [['{"a":', "}"], ["[", "]"], ['[{"a":', "}]"]]) {
  Deno.test(`nothing recurses and output stays linear in ${open}…${close}`, () => {
    const nest = (leaf, tooth = "") =>
      `{"a":[${(open + tooth).repeat(DEPTH)}${leaf}${close.repeat(DEPTH)}]}`;
    const comb = nest("2", open === "[" ? "0," : '0,"b":');
    const [tree, mirror] = [
      new OptionsTree({ merge: "sync", invertible: true }),
      new OptionsTree(),
    ];
    const patches = [nest("1.0"), nest("2"), comb, "{}"].map((text) => tree.fold(text));
    deepStrictEqual(patches[1].map(({ op, value }) => [op, value]), [["test", 1], ["replace", 2]]);
    ok(stringify(patches[2]).length < comb.length * 3);
    for (const patch of [...patches, invert(patches[3]), invert(patches[2]), invert(patches[1])]) {
      mirror.apply(patch);
    }
    ok(stringify(mirror) === nest("1.0"));
    const union = OptionsTree.from(nest("1"), { arrays: "union" });
    deepStrictEqual([union.fold(nest("1")).length, union.fold(nest("2")).length], [0, 1]);
  });
}

Deno.test("a collapsed subtree takes in what another argument changes below it", () => {
  const comb = (tooth) => `${tooth}:a => [`.repeat(3000) + "]".repeat(3000);
  const tree = new OptionsTree({ merge: "patch", invertible: true });
  tree.fold(`:top => [:gone, ${comb("")}]`);
  const [mirror, before] = [OptionsTree.from(tree), stringify(tree)];
  const patch = tree.fold(`{top: [${comb(":b, ")}]}, {other: 1}, {top: [gone: nil]}`);
  mirror.apply(patch);
  ok(stringify(mirror) === stringify(tree));
  mirror.apply(invert(patch));
  ok(stringify(mirror) === before);
});

Deno.test("diff shows old and new values, and no control character", async () => {
  const input = String.raw`{"a":1,"b\n\u009b\"/":"x","l":[1]}` + '\n\n{"a":2.0,"l":[1,{}]}';
  strictEqual(
    (await fold(input, { merge: "sync", output: "diff", source: "\x1b" })).output,
    String.raw`@ \u001b:1
+ /a: 1
+ /b\n\u009b"~1: "x"
+ /l: [1]
@ \u001b:3
~ /a: 1 -> 2.0
+ /l/1: {}
- /b\n\u009b"~1: "x"
`,
  );
});

Deno.test("invert keeps digits, leaves its argument alone, and refuses what it cannot undo", () => {
  const line =
    '[{"op":"test","path":"/a","value":1.10},{"op":"replace","path":"/a","value":9007199254740993}]';
  const inverse = invert(line);
  strictEqual(stringify(invert(inverse)), line);
  deepStrictEqual(inverse.map(({ value }) => value), [9007199254740993n, 1.1]);
  for (
    const patch of [[{ op: "remove", path: "/a" }], [{ op: "move", from: "/a", path: "/b" }], [
      null,
    ], {}]
  ) {
    throws(() => invert(patch), { code: "patch" });
  }
});
