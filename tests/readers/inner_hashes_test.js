import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { inspect } from "node:util";
import * as fc from "fast-check";
import { MAX_QUIET_LINES } from "../../src/readers/logs/failed_hash.ts";
import { cutAt, cutEvery, fold, foldInKernel, utf8 } from "../support/fold.js";
import { check, cuts } from "../support/generators.js";
import { treeTable } from "../support/tables.js";

const ENCLOSED = /^syntax 1:\d+: this hash stands in braces/;
const prefixed = (prefix, text) => text.split("\n").map((line, n) => prefix(n) + line).join("\n");
const timed = (text) => prefixed((n) => `12:${10 + n} `, text);

treeTable("braces that are no hash", { scan: true, after: "x " }, [
  ['x Order{id=7, body={"qty":1}} {"ok":1}', '{"ok":1}', ENCLOSED],
  ['x {a={"no":1}, b={c={"no":"}"}}, d=[{"no":1}]} {"ok":1}', '{"ok":1}', ENCLOSED],
  [`x {note="}", who=O'Neil, size=5", body='{"no":1}'} {"ok":1}`, '{"ok":1}', ENCLOSED],
  ['x {a={"no":1}, b={"cut":"sho}}\nx {"ok":1}', '{"ok":1}', ENCLOSED],
  ["x {{'no': 1}} {a=OrderedDict([('no', 1)])}", "{}", ENCLOSED, ENCLOSED],
  ['x { {"a":1} {b={"no":1}} {name} { {"c":1} {\n  "d":1}', '{"a":1,"c":1,"d":1}', ENCLOSED],
  ['{id=7, x {"a":1}}\nx } {id=7} {"b":1} }\nx {id=7,\n  x {"c":1}}', '{"a":1,"b":1,"c":1}'],
]);

treeTable("lines that repeat a prefix", { scan: true }, [
  [
    'data: {\ndata:   "a": {"b": 1},\ndata:\ndata:   "c": [\ndata: ]} {"d":1}',
    '{"a":{"b":1},"c":[],"d":1}',
  ],
  ["wéb-1  | {'a': {'b': 1},\nwéb-1  |  'c': 2}\n> {\n>   d: 3\n> }", '{"a":{"b":1},"c":2,"d":3}'],
  [
    "  w | %{\n  w |   a: 1\n  w | }\nw | OrderedDict([('b', 1),\nw |   ('c', {})])",
    '{"a":1,"b":1,"c":{}}',
  ],
  ['data: {"no":\ndata: {"a":1}', '{"a":1}'],
  ['[{"a":1\n} {"b":[1\n]}, {"c":[{\n}]}]', '{"a":1,"b":[1],"c":[{}]}'],
  ['w | {\nw |   run();\nw |   {"no":1}\nw | }\nw | {"a":1}', '{"a":1}'],
]);

treeTable("lines that repeat the marker", { scan: true, after: "data:" }, [
  ['1 data: {\n2 data:   "a": {"b": 1}\n3 data: }', '{"a":{"b":1}}'],
  ['data: {"no":\ndata: {"a":1}', '{"a":1}', /^unfinished 1:7/],
  ['data: {\ndata: "no": {"b": 1}\ndata: }\ndata: {"a":1}', '{"a":1}', /^unfinished 1:7/],
  ['data: {\ndata: {"a":1}', '{"a":1}'],
]);

treeTable("lines that cannot be joined", { scan: true }, [
  [timed('{\n"a": {"no": 1},\n"b" : [{"no": 1}, {"no": 1}]\n}\nfor "k": {"ok":1}'), '{"ok":1}'],
  [timed('{"a": [\n  {"no": 1},\n  {\n    "no": 1\n  },\n  {"no": 1}\n]}\n  {"ok":1}'), '{"ok":1}'],
  [timed("{\n  a: { no: 1 }\n}\n{:a=>1,\n :b=>{:no=>1}}\n  params: {ok: 1}"), '{"ok":1}'],
  [timed("{\n  a: 1\n  b: ...\n    c: { no: 1 }\n  }\n}\n  params: {ok: 1}"), '{"ok":1}'],
  [timed("{\n  a: 'cu\ntext\n  params: {ok: 1}"), '{"ok":1}'],
  [timed("OrderedDict([('a', 1),\n  ('b', {'no': 1})])\n{'ok': 1}"), '{"ok":1}'],
  ['w | {\nw |   a: 1,\nd | {"ok":1}\nw |   b: {no: 1}\nw | }', '{"ok":1}'],
  [
    'w | {\nd | {\nw |   "a": {"no":1}\nw | }\nd |   "b": {"no":1}\nd | }\nd | {"ok":1}',
    '{"ok":1}',
  ],
  ['ERROR {"no":[1,\nINFO  {"a":1}\nPost "/b": {"b":1}', '{"a":1,"b":1}'],
  [
    'ERROR near {\nINFO  params: {"a":1}\nw | got {\nw |   b: 1,\nw |   c: { no: 1 }\nw | }',
    '{"a":1}',
  ],
  ['{"no":\nGet "/a": dial tcp {"a":1}\nI   Parameters: {"b":1}', '{"a":1,"b":1}'],
  [`{"no":\n${"text\n".repeat(MAX_QUIET_LINES + 1)}Post "/a": {"a":1}`, '{"a":1}'],
  ['x [{a: oops},\n {"b":1}]\n[\n  {\n    a: oops\n  },\n  {"c":1}\n]', '{"b":1,"c":1}'],
]);

Deno.test("what is inside another hash is counted with it", async () => {
  const notices = [];
  const log = `A{b={"c":1}, d={"e":1}}\n${timed('{\n  "f": {"g": 1},\n  "h": {}\n}')}`;
  await fold(log, { scan: true, source: "log", onNotice: (notice) => notices.push(notice) });
  deepStrictEqual(notices, [
    "skipped 2 hashes that do not parse, the first at log:1:5: this hash stands in braces that are no hash",
  ]);
});

// Only the outermost hash has the key `top`, and only the others have `inner`.
const scalar = fc.constantFrom(1, null, true, "text", "it's", "a, b: c", "}", "{x", "]");
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie("value"), { maxLength: 3 }),
    tie("hash"),
    tie("hash"),
  ),
  hash: fc.tuple(tie("value"), fc.option(tie("value"))).map(([inner, more]) =>
    more ? { inner, more } : { inner }
  ),
}));
const outer = fc.tuple(value, value, value).map(([top, b, c]) => ({ top, b, c }));
const respelled = (pair, quote) => (object) =>
  JSON.stringify(object).replace(
    /"(\w+)":|"([^"]*)"|,/g,
    (text, key, string) =>
      key ? pair(key) : text === "," ? ", " : string.includes("'") ? text : quote(string),
  );
const PRINTERS = [
  (object) => JSON.stringify(object),
  (object) => JSON.stringify(object, null, 2),
  (object) => inspect(object, { depth: null, breakLength: 40 }),
  respelled((key) => `:${key}=>`, (string) => `"${string}"`),
  respelled((key) => `u'${key}': `, (string) => `u'${string}'`),
];
const PREFIXES = [
  () => "",
  (n) => n ? "" : "INFO got ",
  () => "web-1  | ",
  (n) => `${100 + n} data: `,
];
const splinter = fc.constantFrom("", "", "oops", "...", " ", "\xff", ..."\"'\\,:{}[]()<#=");

const damaged = fc.tuple(
  outer,
  fc.constantFrom(...PRINTERS),
  fc.noBias(fc.nat(9999)),
  fc.nat(1),
  splinter,
  fc.nat(5),
)
  .map(([object, print, place, removed, added, isWhole]) => {
    const text = print(object);
    const first = /top\W*?(?::|=>)/.exec(text);
    const from = first.index + first[0].length;
    const at = from + place % (text.length - from);
    // Its indentation is all that tells a line of a hash from the log's next.
    const inText = at + /^\s*/.exec(text.slice(at))[0].length;
    return text.slice(0, inText) + (isWhole ? added + text.slice(inText + removed) : "");
  });

Deno.test("no hash inside a damaged one is folded alone, and the next line is read", () =>
  check(
    fc.asyncProperty(
      damaged,
      fc.constantFrom(...PREFIXES),
      fc.boolean(),
      cuts,
      async (text, prefix, hasMarker, positions) => {
        const options = {
          scan: true,
          after: hasMarker && prefix(1).includes("data") ? "data:" : undefined,
        };
        const log = `${prefixed(prefix, text)}\n${prefix(0)}{"next":1}\n`;
        const whole = await fold(log, options);
        const tree = JSON.parse(whole.tree);
        // Where `top` is folded, the damage has left a whole hash, which the rest is not inside.
        ok(("top" in tree || !("inner" in tree)) && tree.next === 1, `${log}gave ${whole.tree}`);
        deepStrictEqual(await foldInKernel(cutAt(utf8(log), positions), options), whole);
      },
    ),
    500,
  ));

Deno.test("long lines give the same however they are cut", async () => {
  const filler = "text ".repeat(900);
  const log = [
    `{a=${filler}, b={"no":1}} {b={"no":1}, a=${filler}} {"a":1}`,
    `${"p".repeat(200)} {"b": "${"x".repeat(1500)}",${" ".repeat(900)}`,
    `${"p".repeat(200)}   "c": 1}`,
    `1 {"no":\n2 ${filler} "no": {"no":1}} ${filler} {"d":1}`,
    `{no: x} ${filler} {"e":1} ${filler}`,
  ].join("\n");
  const options = { scan: true, maxBytes: 2500 };
  const whole = await fold(log, options);
  deepStrictEqual(Object.keys(JSON.parse(whole.tree)), [..."abcde"]);
  strictEqual(whole.errors.length, 1);
  for (const size of [1, 700]) deepStrictEqual(await fold(cutEvery(log, size), options), whole);
});
