import { deepStrictEqual, match } from "node:assert/strict";
import { cutEvery, fold, latin1, utf16be, utf16le, utf8 } from "../support/fold.js";
import { treeTable } from "../support/tables.js";

treeTable("--logs", { logs: true }, [
  [
    "12:00:01 INFO boot\n12:00:02 \x1b[32mINFO\x1b[0m populate :a => [:b]\n" +
    "12:00:03 will populate the cache\n12:00:04 POST /orders/populate :x\n" +
    "12:00:05 populate(c: 1) took 3ms\n",
    '{"a":{"b":{}},"c":1}',
  ],
  ["\x1b[1mpopu\x1b[0mlate\x1b(B\x1b[m :a => \x1b[38;5;1m1\x1b[0m\x1b[K", '{"a":1}'],
  ["[app]Populate a: 1\nINFO:root:populate 'b'\n→ populate 7 => 2", '{"a":1,"b":{},"7":2}'],
  ["x populate :a\ufeffy populate :b", '{"a":{},"b":{}}'],
  ["we populate, so populate :a", '{"a":{}}'],
  [
    "x populate({a: 1}) \xe9 ]\nx populate {b: 1}, :c => {d: 2} in 3ms",
    '{"a":1,"b":1,"c":{"d":2}}',
  ],
  [
    "repopulate :a\ncache.populate(:a)\npre-populate :a\népopulate :a\npopulated :a\n" +
    'will populate 500 rows\n{"action"=>"populate", "id"=>1}\n  at populate (file:///a.js:1:2)\n' +
    "populate http://example.com\npopulate: done\npopulate",
    "{}",
  ],
  [latin1("caf\xe9 \0\xff\x1b[\nx populate :a\n\xc3"), '{"a":{}}'],
  ["é populate :a => [:b,\n  :c]\nx populate :d", '{"d":{}}', /^unfinished 1:3/],
  ["x populate :a => 1 took 3ms", "{}", /^syntax 1:20: .*closing/],
]);

treeTable("--after", { after: "Parameters: " }, [
  [
    'Started POST "/posts"\n[r1]   Parameters: {"post"=>{"title"=>"Hi", "tag_ids"=>[]}}\n' +
    '[r2]   Parameters: {"post" => {"draft" => "1"}}\n',
    '{"post":{"title":"Hi","tag_ids":[],"draft":"1"}}',
  ],
  [
    'Parameters: {"f"=>#<Upload:0x01 @file=#<Tempfile:/t/1>, @name="a>b}.png">, "z"=>"1"}',
    '{"f":"#<Upload:0x01 @file=#<Tempfile:/t/1>, @name=\\"a>b}.png\\">","z":"1"}',
  ],
  [
    'Parameters: {"d"=>[Sat, 05 Apr 2031], "t"=>2031-04-05 06:07:08 UTC, "r"=>1..3, "n"=>1}',
    '{"d":["Sat, 05 Apr 2031"],"t":"2031-04-05 06:07:08 UTC","r":"1..3","n":1}',
  ],
  ['Parameters: {"a"=>["1",\nParameters: {"b"=>"2"}\n', '{"b":"2"}', /^unfinished 1:13/],
  ['\x1b[1mParameters:\x1b[0m {"a":[],"b":"#{c}"} [200]', '{"a":[],"b":"#{c}"}'],
  [
    "Parameters: a: 1, b: 2\nParameters: populate :c\nParameters: (:d) ok",
    '{"a":1,"b":2,"c":{},"d":{}}',
  ],
]);

Deno.test("an instruction far into a long log line is found, and errors there have their column", async () => {
  const noise = "é ".repeat(100_000);
  const log = utf8(`${noise}populate :a\n${noise}populate :b => oops\n`);
  const result = await fold(cutEvery(log, 1000), { logs: true, maxBytes: 100 });
  deepStrictEqual(result.tree, '{"a":{}}');
  match(result.errors.join(), /^syntax 2:200016:/);
});

const TEXT = 'populate :café => "ü"\r\npopulate :b';
const TREE = '{"café":"ü","b":{}}';

treeTable("text", {}, [
  [utf8(`\ufeff${TEXT}`), TREE],
  [utf16le(`\ufeff${TEXT}`), TREE],
  [utf16be(TEXT), TREE],
  [utf8("\ufeff:a\ufeff# next file\n:b\n\ufeff:c"), '{"a":{},"b":{},"c":{}}'],
  [utf8(":a\r\n\r:b oops\r\n"), '{"a":{}}', /^syntax 3:4/],
  [latin1(TEXT), '{"b":{}}', /^encoding 1:14: .*--encoding/],
  [utf16le('\ufeff:a => "\ufffd"\n:b => "\udc00"\n:c'), '{"a":"\ufffd","c":{}}', /^encoding 2:8/],
  [utf16le("\ufeff:a\n:b => 12").subarray(0, -1), '{"a":{}}', /^encoding 2/],
  ...["\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x82"]
    .map((bytes) => [latin1(`:a => "${bytes}"`), "{}", /^encoding 1:8/]),
]);

treeTable("windows-1252", { encoding: "windows-1252" }, [
  [latin1(TEXT), TREE],
  [utf8(`\ufeff${TEXT}`), TREE],
]);

treeTable("shift_jis", { encoding: "shift_jis" }, [
  [latin1(':a => "\x95\x5c"\n:b => "\x81 "\n'), '{"a":"表"}', /^encoding 2:8/],
]);
