import { deepStrictEqual, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import jsonPatch from "fast-json-patch";
import mergePatch from "json-merge-patch";
import { invert, OptionsTree, sym } from "../../mod.ts";
import { fold, foldInKernel, jsonLines } from "../support/fold.js";
import { check } from "../support/generators.js";
import { treeTable } from "../support/tables.js";

const lines = (...values) => values.map((value) => JSON.stringify(value)).join("\n");

treeTable("--take", { take: ["/after", "/before"] }, [
  ['{"after":{"a":1},"before":{"b":2}}\n{"after":null,"before":{"c":[3]}}', '{"a":1,"c":[3]}'],
  ['{"after":{},"before":{"b":2}}\nnull\n  null \n{}\n{"after":"{ }"}\n:after', '{"b":2}'],
  [":after => [:a => [:b]]\n:after => {:c => [:d]}", '{"a":{"b":{}},"c":["d"]}'],
  ['{"after":"text"}\n{"after":[1]}\nnullish', "{}", /needs --key/, /2:1.*needs --key/, /3:1/],
]);

treeTable("JSON in a string", { take: "/message/row", key: ["../message/table", "/id"] }, [
  [
    lines({ message: ' \n{"table":"a/b",\r\n"row":"{\\"id\\":1.10,\\"é\\":[\\"\\\\n\\"]}"}\n' }),
    '{"a/b":{"1.10":{"id":1.10,"é":["\\n"]}}}',
  ],
  [
    lines(...['{"table":1,"row":{"id":1}', '{"table":1,"row":{"id":1}}\n{}', "{row: {id: 1}}"].map(
      (message) => ({ message }),
    )),
    "{}",
  ],
]);

treeTable("JSON in a string is held to the limit", { take: "/m", maxDepth: 2 }, [
  [lines({ m: '{"a":{"b":{}}}' }, { m: '{"a":{}}' }), '{"a":{}}', /^max-depth 1:1/],
]);

treeTable("a record of any kind", { take: "/v", key: "../k", merge: "sync" }, [
  [
    lines(...[{ a: 1 }, "{x}", [1, 2], [2], false].map((v) => ({ k: "k", v })), { k: 2, v: [] }),
    '{"k":false,"2":[]}',
  ],
  [
    lines({ k: "k", v: 1 }, { k: "k", v: '{"a":1,"b":2}' }, { k: "k", v: { b: 2 } }),
    '{"k":{"b":2}}',
  ],
  ['{"v":1}', "{}", /`\.\.\/k`/],
]);

treeTable("--delete-when", { key: ["/t", "/id"], deleteWhen: ["/op=a=b", "/gone=true"] }, [
  [
    lines({ t: 1, id: 1 }, { t: 1, id: 2, gone: false }, { t: 1, id: 1, gone: "true" }),
    '{"1":{"2":{"t":1,"id":2,"gone":false}}}',
  ],
  [lines({ t: 1, id: 1 }, { t: 2, id: 1, op: "a=b" }, { t: 1, id: 1, op: "a=b" }, {}), '{"1":{}}'],
  ['{"gone":true}', "{}", /`\/t`/],
]);

treeTable("--ignore points into the record", { take: "/r/*", key: "/id", ignore: ["/id", "/r"] }, [
  ['{"r":{"x":{"id":1,"r":1,"n":1},"y":null,"z":{"id":2}}}', '{"1":{"n":1},"2":{}}'],
  ['{"r":[{"id":1},{"n":2}]}', "{}", /`\/id`/],
]);

treeTable("--ignore at any depth", { ignore: ["**/at", "**/l/0", "/a/**"] }, [
  ['{"at":1,"a":{"at":{"at":2},"**":3,"b":[[{"at":4,"l":[5,6]}]]}}', '{"a":{"b":[[{"l":[6]}]]}}'],
  [":at, :a => [:at, :b => [:at => 1, :c]]", '{"a":{"b":{"c":{}}}}'],
]);

treeTable("--under", { under: 'a"/b' }, [
  ["[1,[2]] [3]\n[]", '{"a\\"/b":[]}'],
  ['[\n{"n":1},\n[2],\n{\n"n":3\n}\n]', '{"a\\"/b":[{"n":1},[2],{"n":3}]}'],
  ["{:l => [:x]}\npopulate :m => [:y]", '{"a\\"/b":{"l":["x"],"m":{"y":{}}}}'],
  ['[{"op":"add","path":"/a","value":1}]', '{"a\\"/b":[{"op":"add","path":"/a","value":1}]}'],
  ['[{"n":1},{"n":oops},\n{"n":2}]\n{"n":3}', '{"a\\"/b":{"n":3}}', /1:15/],
  ['[{"n":1},{"n":2\n[{"n":3}]', '{"a\\"/b":[{"n":3}]}', /^unfinished 1:1/],
]);

treeTable(
  "--under wraps last",
  { under: "u", take: "/*", key: "/id", ignore: "/x", merge: "sync" },
  [
    ['[{"id":1,"x":1},{"id":2}]\n[{"id":1,"y":1}]', '{"u":{"1":{"id":1,"y":1},"2":{"id":2}}}'],
  ],
);

treeTable("an array counts whole for the limits", { under: "u", maxBytes: 12 }, [
  ["[1,2,3,4,5,\n6,7]\n[1]", '{"u":[1]}', /^max-bytes 1:1/],
]);

treeTable("envelopes in a log", { scan: true, take: "/doc", key: "../id" }, [
  ["12:00 got {'id': 7, 'doc': {'ok': True}} and {n: 1}", '{"7":{"ok":true}}'],
]);

Deno.test("the library's calls take envelopes too", () => {
  const tree = new OptionsTree({ take: "/doc", key: "../id", deleteWhen: "/op=d" });
  deepStrictEqual(tree.populate({ id: 1, doc: [sym("a")] }), [
    { op: "add", path: "/1", value: { a: {} } },
  ]);
  deepStrictEqual(tree.fold('null\n{"id":1,"op":"d"}'), [{ op: "remove", path: "/1" }]);
});

Deno.test("a record and what is ignored in it can be very deep", async () => {
  const nested = (core) => `${'{"a":'.repeat(100_000)}${core}${"}".repeat(100_000)}`;
  const input = JSON.stringify({ m: nested('{"at":1}') });
  const { tree } = await fold(input, { take: "/m", ignore: "**/at", under: "u" });
  strictEqual(tree === `{"u":${nested("{}")}}`, true);
});

for (
  const [input, options, ...expected] of [
    ['{"a":{"n":1}}\n{"b":1}\nnull', { take: "/a" }, "skipped 2 instructions without a record"],
    ['{"a":{"n":1}}', { take: ["/b", "/a"] }],
    ["", { take: "/a" }],
    [
      '{"a":{"n":1}}',
      { take: ["/b", "/c"], key: "/n", deleteWhen: "/op=d" },
      "--take `/b` or `/c` matched nothing",
      "--delete-when `/op=d` matched nothing",
      "skipped 1 instruction without a record",
    ],
  ]
) {
  Deno.test(`notices of ${JSON.stringify([input, options])}`, async () => {
    const said = [];
    await fold(input, { ...options, onNotice: (message) => said.push(message) });
    deepStrictEqual(said, expected);
  });
}

const value = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2 }, fc.nat(2), fc.constant(null), tie("list"), tie("object")),
  list: fc.array(tie("value"), { maxLength: 2 }),
  object: fc.dictionary(fc.constantFrom("a", "b", "~/"), tie("value"), { noNullPrototype: true }),
}));
const event = fc.record({
  table: fc.constantFrom("t", "u/v"),
  type: fc.constantFrom("put", "put", "drop"),
  rows: fc.array(
    fc.tuple(fc.constantFrom("x", "y", "z"), value.object).map(([id, row]) => ({ id, ...row })),
    { maxLength: 4 },
  ),
  isEscaped: fc.boolean(),
});

const isObject = (it) => it?.constructor === Object;
const MERGES = {
  sync: (_, row) => row,
  replace: (old, row) => ({ ...old, ...row }),
  patch: (old, row) => mergePatch.apply(old, row),
  deep: function deep(old, row) {
    if (!isObject(old) || !isObject(row)) return row;
    const merged = Object.entries(row).map(([key, it]) => [key, deep(old[key], it)]);
    return { ...old, ...Object.fromEntries(merged) };
  },
};

Deno.test("a change log gives its table, by patches that apply and can be undone", () =>
  check(
    fc.asyncProperty(
      fc.array(event, { maxLength: 8 }),
      fc.constantFrom(...Object.keys(MERGES)),
      async (events, merge) => {
        const tables = {};
        for (const { table, type, rows } of structuredClone(events)) {
          for (const row of rows) {
            if (type === "drop") delete tables[table]?.[row.id];
            else (tables[table] ??= {})[row.id] = MERGES[merge](tables[table][row.id] ?? {}, row);
          }
        }
        const input = lines(
          ...events.filter(({ type, rows }) => type === "put" || rows.length > 0)
            .map((it) => ({
              ...it,
              rows: it.isEscaped ? it.rows.map((row) => lines(row)) : it.rows,
            })),
        );
        const options = {
          merge,
          take: "/rows/*",
          key: ["../table", "/id"],
          deleteWhen: "/type=drop",
        };
        const result = await fold(input, options);
        deepStrictEqual([JSON.parse(result.tree), result.errors], [tables, []]);
        deepStrictEqual(await foldInKernel(input, options), result);
        let tree = {};
        for (
          const patch of jsonLines((await fold(input, { ...options, invertible: true })).output)
        ) {
          const apply = (to, ops) =>
            jsonPatch.applyPatch(to, structuredClone(ops), true, false).newDocument;
          const next = apply(tree, patch);
          deepStrictEqual(apply(next, invert(patch)), tree);
          tree = next;
        }
        deepStrictEqual(tree, tables);
      },
    ),
  ));

Deno.test("the paths of a record in an array are collapsed in the kernel's runs too", async () => {
  const comb = (n) => `{"rows":[${`{"n":${n},"a":`.repeat(1500)}1${"}".repeat(1500)}]}\n`;
  const { output } = await foldInKernel(comb(1) + comb(2), { take: "/rows/*" });
  deepStrictEqual(jsonLines(output)[1].map(({ path }) => path), ["/n", "/a"]);
});
