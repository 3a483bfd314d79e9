import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { latin1, utf8 } from "../support/fold.js";
import { pipelineOf } from "../support/pipeline.js";
import { treeTable } from "../support/tables.js";

const raw = String.raw;
const refused = ([line, error]) => [`${line}\npopulate :z`, '{"z":{}}', error];

treeTable(
  "refused",
  {},
  [
    ["populate :b, :c => oops", /^syntax 1:20: .*variable or method `oops`/],
    ["populate :é😀 => Foo::Bar", /^syntax 1:17: .*constant `Foo::Bar`/],
    ["populate :a => Time.now", /call `Time.now`/],
    ["populate :a => f(1)", /call `f`/],
    ["populate :a => @b", /variable `@b`/],
    ["populate :a => 3.days", /call `3.days`/],
    ['populate :a => "b".upcase', /call `.upcase`/],
    ["populate :a => /b/", /regular expression/],
    ["populate :a => 1 + 2", /1:18: .*found `\+`/],
    ['populate :a => "#{1 + 1}"', /1:17: .*interpolation/],
    ...["@b", "@@b", "$b", "$1", "$!", "$~", "$$", "$-w"]
      .map((variable) => [`populate :a => "#${variable}"`, /interpolation/]),
    ["populate :a :b", /expected `,` or the end of the line, found the symbol `:b`/],
    ['populate "a" :b', /found the symbol `:b`/],
    ['populate a=:"b"', /variable or method `a`/],
    ["```ruby", /comment starts with `#`/],
    ["[", /JSON array/],
    ["populate :a = 1", /key => value/],
    ["populate :a => b: 1", /label `b:`/],
    ["populate :a => [1}", /expected `,` or `\]`/],
    ["populate :a,, :b", /found `,`/],
    ["populate(:a) :b", /expected the end of the line/],
    ["populate :a; populate :b", /its own line/],
    ["{:a}", /expected `=>`/],
    ['{"a":1} "b"', /^syntax 1:9: .*--scan/],
    ['[{"op":"add","path":"/a","value":1},7,{"b":2}]', /^syntax 1:1: .*--from/],
    ["populater :a", /found .*`populater`/],
    ["12:00:02 INFO populate :a [", /^syntax 1:1: .*--logs/],
    ["populate 42", /^argument 1:10: .*`42`/],
    ["populate :a, [nil]", /^argument 1:15/],
    ["populate 1..3", /^argument/],
    ["populate [[:a]]", /^argument 1:11: .*nested array/],
    ["populate [:a] => 1", /^argument .*cannot be a key/],
    ["{{} => 1}", /^argument .*cannot be a key/],
    ...["08", "1__0", "1_", "1.", "0x", "0b2", "1e", "00.5", "1r", "1.2.3", "0x_1", "2031-04"]
      .map((number) => [`populate :a => ${number}`, /^syntax 1:16/]),
    ["populate :a => 2031-04-05 06:07", /^syntax/],
    ...[raw`\xg`, raw`\u12`, raw`\u{110000}`, raw`\u{d800}`, raw`\C`]
      .map((escape) => [`populate :a => "${escape}"`, /1:17: invalid escape/]),
    [raw`populate :a => "\xff"`, /^encoding/],
    ['populate :a => "\ud800"', /^encoding/],
    ['populate :a => "b', /^unfinished 1:16: unterminated string/],
    ["populate :a => #<B", /^unfinished 1:16/],
    ["populate :a => [:b", /^unfinished 1:1: .*`\]`/],
    ["populate(:a", /^unfinished 1:1: .*`\)`/],
    ["populate :a => %w[b", /^unfinished 1:1/],
    ["populate :a,", /^unfinished 1:1: .*`,`/],
    ["populate :a =>", /^unfinished 1:1/],
    ["populate :a => \x1b[2J\u202e", /found `\\u001b`.* \| populate :a => \\u001b\[2J\\u202e$/],
    [`populate :a => "${"x".repeat(500)}" oops`, /1:519: .* \| …x{46}" oops$/],
  ].map(refused),
);

treeTable("recovery", {}, [
  ['{"b":2,"c":\n{"d":4}\n', '{"d":4}', /^unfinished 1:1/],
  ['\x1e{"b":\x1e{"d":4}\n', '{"d":4}', /^unfinished 1:1/],
  ["populate :a\npopulate :b => [", '{"a":{}}', /^unfinished 2:1/],
  ["populate :a => oops\n:b", '{"b":{}}', /1:16/],
  ['populate :a => ["cut]\n:b', '{"b":{}}', /unterminated/],
  ["populate :a => oops,\n  :b => 1,\n  :c\n:d", '{"d":{}}', /1:16/],
  [
    'populate :a => [\n  :b => oops, # ]\n  :c => "]",\n  :d\n]\n:e',
    '{"e":{}}',
    /^syntax 2:9: .*began on line 1/,
  ],
  ['{\n  "a": [oops,\n    {"b": 1}\n  ]\n}\n:c', '{"c":{}}', /2:9/],
  [":a => [oops\n:b\npopulate :c", '{"c":{}}', /1:8/, /2:1: skipped/],
  [latin1('populate :a => "caf\xe9"\n:b # caf\xe9'), '{"b":{}}', /0xe9.*--encoding.*caf\\xe9/],
]);

treeTable("depth limit", { maxDepth: 3 }, [
  ["populate :a => [:b => [:c => [:d]]]", '{"a":{"b":{"c":{"d":{}}}}}'],
  refused(["populate :a => [:b => [:c => [:d => [:e]]]]", /^max-depth 1:37: .*--max-depth/]),
  refused(['{"a":[[[1]]]}', /^max-depth 1:8/]),
]);

treeTable("size limit", { maxBytes: 20 }, [
  [`populate :a => "xxx"\r\n# ${"x".repeat(50)}`, '{"a":"xxx"}'],
  refused(['populate :a => "xxxx"', /^max-bytes 1:1: .*--max-bytes/]),
  [`populate :a,\n  :b,\n  :c,\n  :d\n:z`, '{"z":{}}', /^max-bytes 1:1/],
  [`:a => ["${"x".repeat(50)}",\n  :b\n]\n:z`, '{"z":{}}', /^max-bytes 1:1/],
]);

const ENDLESS = [
  [{ maxBytes: 1000 }, 'populate :a => "', "x", /^max-bytes$/],
  [{ maxDepth: 10 }, "populate :a => ", "[", /^max-depth$/],
  [{ maxBytes: 1000, logs: true }, 'INFO populate :a => "', "x", /^max-bytes$/],
  [{ maxDepth: 10, logs: true }, "INFO populate :a => ", "[", /^max-depth$/],
  [{ maxBytes: 1000, logs: true }, "INFO ", "x", /^$/],
  [{ maxBytes: 1000 }, '[{"a":"', "x", /^max-bytes$/],
  [{ maxBytes: 1000 }, '{"a":\n{"b":"', "x", /^max-bytes$/],
  [{ maxBytes: 1000, scan: true }, 'INFO {"a":"', "x", /^max-bytes$/],
  [{ maxBytes: 1000, scan: true }, 'INFO {\n "a":"', "x", /^max-bytes$/],
  [{ maxBytes: 1000, scan: true }, '{"log":"', "x", /^max-bytes$/],
  [{ maxBytes: 1000, scan: true }, '2031-04-05T06:07:08Z stdout F {"a":"', "x", /^max-bytes$/],
  [{ maxDepth: 10, scan: true }, 'INFO {"a":', "[", /^max-depth$/],
  [{ maxBytes: 1000, scan: true }, 'INFO {"', "x", /^$/],
  [{ scan: true }, "INFO ", "{", /^$/],
];

for (const [options, start, filler, codes] of ENDLESS) {
  Deno.test(`a line that never ends is dealt with and not held: ${JSON.stringify([options, start])}`, () => {
    const [rejected, accepted] = [[], []];
    const input = pipelineOf(options).input({
      accept: (_tape, line) => accepted.push(line),
      reject: ({ code }) => rejected.push(code),
    });
    input.write(start);
    for (let i = 0; i < 20; i++) input.write(utf8(filler.repeat(50_000)));
    match(rejected.join(), codes);
    ok(input.lines.partial.length < 70_000);
    input.write("\npopulate({z: 1})\n");
    deepStrictEqual(accepted, [start.split("\n").length + 1]);
    strictEqual(rejected.length <= (start.startsWith("[") ? 2 : 1), true);
  });
}
