import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { cutAt, cutEvery, fold, jsonLines, latin1, utf8 } from "../support/fold.js";
import { check, cuts, document, hashText } from "../support/generators.js";
import { treeTable } from "../support/tables.js";

const raw = String.raw;
const PARAMETERS = "#<ActionController::Parameters";

treeTable("--scan", { scan: true }, [
  [
    'I, [06:07 #1] [ab12] {"status":200}\napp[1]: done#011{"id":7}{"n":1} {m: 2}\ntext',
    '{"status":200,"id":7,"n":1,"m":2}',
  ],
  [
    '"Mailer", 42, #<GlobalID:0x01 gid://a/B/1>, {:items=>[{:a=>1}, {:a=>2}], :none=>[]}, :x',
    '{"items":[{"a":1},{"a":2}],"none":[]}',
  ],
  ['Dear {name}, ${HOME} {{x}} {:ok, 1} {http://a} {\n  run();\n} {"a" {"b":1}', '{"b":1}'],
  [
    `${PARAMETERS} {"u"=>[${PARAMETERS} {"n"=>${PARAMETERS} {} permitted: true>} permitted: true>], "z"=>1} permitted: false>`,
    '{"u":[{"n":{}}],"z":1}',
  ],
  ['%{"a" => %{b: :c}, "d" => [%My.User{id: 1}]}', '{"a":{"b":"c"},"d":[{"id":1}]}'],
  [
    raw`{'a': [True, False, None], 'b': 'it\'s\n\xe9\u20ac\U0001f600\\ \d', 1: "it's"}`,
    raw`{"a":[true,false,null],"b":"it's\né€😀\\ \\d","1":"it's"}`,
  ],
  [
    "{1=>2} {nil=>3} {:+=>4} {Foo::Bar=>5} {#<A b>=>6} {1..2=>7} {7: 8}",
    '{"1":2,"":3,"+":4,"Foo::Bar":5,"#<A b>":6,"1..2":7,"7":8}',
  ],
  ['x {\n  "a": [\n\n  ]\n} {"b":1}\n\x1b[1m{\x1b[0m"c":1}', '{"a":[],"b":1,"c":1}'],
  [
    '{class: css, data: {wide: true}} {"a":1}\n{b: oops,\n  c: {d: 1}\n}\n{"e":[{"f":1},\nnext {"g":1}',
    '{"a":1,"g":1}',
  ],
]);

treeTable("--scan --after", { scan: true, after: "params=" }, [
  [
    '{"no":1} unpermitted_params=["admin"] params={"id"=>"7"} {"b":1}\nparams=7\n{"no":1}',
    '{"id":"7","b":1}',
  ],
  ['  params={"a"=>{"b"=>1}, "c"=>[\n  params={"d"=>2}', '{"d":2}', /^unfinished 1:10/],
  ['params={"a"=>oops, "b"=>{"c"=>1}} {"d"=>2}', '{"d":2}', /^syntax 1:14/],
  ['params={"a"=>\n  1}\n  {"no":1}', '{"a":1}'],
]);

treeTable("--scan limits", { scan: true, maxBytes: 9, maxDepth: 1 }, [
  [
    '{"a":1} long text {"b":{"c":"long"}} {"d":[]} {"e":\n 5}',
    '{"a":1,"e":5}',
    /^max-bytes 1:19/,
    /^max-depth 1:43/,
  ],
]);

const LOG_VALUES = [
  ...["Net::ReadTimeout", "String", "Truest", "User(id: integer, name: string)"],
  ...["/a,b/i", raw`/a\/[,/}]/mix`, "//"],
  ...["3 days", "1.5 hours", "-1 days", "1 hour and 30 minutes", "1 year, 2 months, and 3 days"],
  ...[
    "gid://shop/User/1",
    "http://[::1]:9200/",
    "https://a.example/b_(c)?d[]=1,2&e=#f",
    `s3://${"x".repeat(900)}`,
  ],
];

for (const options of [{ scan: true }, { after: "x " }, { logs: true }]) {
  treeTable(
    `values in a log, ${JSON.stringify(options)}`,
    options,
    LOG_VALUES.map((text) => [
      `x populate({"a"=>${text}, "b"=>[${text}, ${text}],:c=>${text}})`,
      JSON.stringify({ a: text, b: [text, text], c: text }),
    ]),
  );
}

treeTable("Python's constants are no class names", { after: "x " }, [
  ["x {'a': True}\nx {'a': None}", "{}", /constant `True`.*--scan/, /constant `None`/],
]);

const TIME = "2031-04-05T06:07:08.123456789Z";
const docker = (log, stream = "stdout") =>
  `${JSON.stringify({ log, stream, time: TIME }).replaceAll(">", "\\u003e")}\n`;
const cri = (text, stream = "stdout") =>
  `${TIME} ${stream} ${text.endsWith("\n") ? `F ${text}` : `P ${text}\n`}`;

for (const wrap of [docker, cri]) {
  for (const options of [{ scan: true }, { after: "x " }, { logs: true }]) {
    Deno.test(`${wrap.name} lines are joined for each stream, ${JSON.stringify(options)}`, async () => {
      const log = wrap("boot\n") + wrap('x populate({"a"=>"b') +
        wrap('x populate({"e"=>1})\n', "stderr") +
        wrap("é") + 'x populate({"plain"=>1})\n' + wrap('c"})\n') + wrap('x populate({"last"=>1})');
      for (const input of [log, cutEvery(utf8(log), 1)]) {
        const { output, tree, errors } = await fold(input, { ...options, output: "events" });
        deepStrictEqual([tree, errors], ['{"e":1,"plain":1,"a":"béc","last":1}', []]);
        deepStrictEqual(jsonLines(output).map(({ line }) => line), [3, 5, 2, 7]);
      }
    });
  }
  treeTable(`${wrap.name} lines of one hash`, { scan: true }, [
    [wrap("x {\n") + wrap("noise\n", "stderr") + wrap('  "a": 1\n') + wrap("}\n"), '{"a":1}'],
  ]);
}

treeTable("a marker can name CRI's prefix", { after: "stdout F " }, [
  [cri('{"a":1}\n') + cri('{"b":') + cri('{"no":1}\n', "stderr") + cri("2}\n"), '{"a":1,"b":2}'],
]);

treeTable("a record that is not Docker's", { scan: true }, [
  ['{"log":"{a: 1}","level":3}', '{"log":"{a: 1}","level":3}'],
]);

async function noticesFor(input, options) {
  const notices = [];
  await fold(input, { ...options, source: "log", onNotice: (message) => notices.push(message) });
  return notices.join("\n");
}

for (
  const [input, options, notice] of [
    ["{a: b}\n{a: 1}\n{c: [", { scan: true }, /^skipped 2 hashes .* log:1:5: .*`b`$/],
    [latin1('{"a":"\xe9"}'), { scan: true }, /^skipped 1 hash .*--encoding.*$/],
    ["Dear {name}", { scan: true }, /^no line matched --scan$/],
    ['y {"a":1}', { after: "x " }, /^no line matched --after `x `; --scan/],
    ['x "Mailer", {:id=>7}\nx "Again"', { after: "x " }, /^log:1:3: a string .*--scan.*$/],
    ["x {:a=>[:b=>[{:c=>1}, {:d=>1}]]}", { after: "x " }, /hashes of a list/],
    ['x {"a":1} {"b":1}', { after: "x " }, /left out/],
    ['x {"a":1}#011{"b":1}', { after: "x " }, /left out/],
    ['done#011{"id":7}', { after: "done" }, /comment/],
    ['x {"a"=>[{:b=>1}, {:c=>1}], :d=>{:e=>[{}, {}]}} in {3} ms', { after: "x " }, /^$/],
  ]
) {
  Deno.test(`notice for ${JSON.stringify(String(input))}`, async () =>
    match(await noticesFor(input, options), notice));
}

const prose = fc.string({ unit: fc.constantFrom(..."ab \"'\\#%<>[]():,=é“\t", "=>", "#<A ") });

Deno.test("any hash in any text without braces is found", () =>
  check(
    fc.asyncProperty(
      fc.oneof(hashText, document.map((object) => JSON.stringify(object))),
      prose,
      prose,
      cuts,
      async (hash, before, after, positions) => {
        const { output } = await fold(hash, { expand: false });
        const result = await fold(cutAt(utf8(before + hash + after), positions), { scan: true });
        deepStrictEqual([result.output, result.errors], [output, []]);
      },
    ),
    1000,
  ));

Deno.test("a very long line gives the same however it is cut", async () => {
  const line = Array.from(
    { length: 9000 },
    (_, n) =>
      `é {x} \x1b[1m${
        n % 50 ? `{k${n}: "${"}".repeat(n % 701 ? 1 : 3000)}"}` : "{bad: oops, b: {c: 1}}"
      }`,
  ).join("");
  const options = { scan: true, after: "é", maxBytes: 2000 };
  const whole = await fold(utf8(line), options);
  strictEqual(whole.errors.length, 180 + 12);
  strictEqual(Object.keys(JSON.parse(whole.tree)).length, 9000 - 192);
  for (const size of [13, 5000]) {
    deepStrictEqual(await fold(cutEvery(utf8(line), size), options), whole);
  }
  ok(whole.errors.at(-1).includes(` 1:${line.replaceAll("\x1b[1m", "").lastIndexOf("oops") + 1}:`));
});
