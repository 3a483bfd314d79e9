import { treeTable, valueTable } from "../support/tables.js";

const raw = String.raw;

treeTable("instruction", {}, [
  [
    'populate(a: %i[b c], "d e": %w[f g], ok?: true,)  # note',
    '{"a":{"b":{},"c":{}},"d e":["f","g"],"ok?":true}',
  ],
  ["POPULATE :a\n  Populate (:b)\n:c => 1\n  {d: [:e]};", '{"a":{},"b":{},"c":1,"d":{"e":{}}}'],
  ["{:a=>1,:ok?=>2,:b==>3,:[]=>:@v}", '{"a":1,"ok?":2,"b=":3,"[]":"@v"}'],
  [
    "{:<=>1,:<=>=>2,:>=>3,:>==>4,:[]==>5,:!=>6,:!==>7,:===>8,:+=>:<=>}",
    '{"<":1,"<=>":2,">":3,">=":4,"[]=":5,"!":6,"!=":7,"==":8,"+":"<=>"}',
  ],
  ["populate nil: 1, true: 2, A: 3, a:4, 'b':5", '{"nil":1,"true":2,"A":3,"a":4,"b":5}'],
  ['populate "a": [:b]\n{"c": [:d]}', '{"a":{"b":{}},"c":["d"]}'],
  ["populate :a\t=>\u00a0[:b\u00a0,\u202f:c]", '{"a":{"b":{},"c":{}}}'],
  ["{it’s: :“x, :a\u3000b=>1}", '{"it’s":"“x","a\u3000b":1}'],
  ["populate %w[a b]", '{"a":{},"b":{}}'],
]);

treeTable("several lines", {}, [
  [
    "populate :a,\n  :b => [\n    :c, # why\n\n    :d\n  ]\npopulate :e\n",
    '{"a":{},"b":{"c":{},"d":{}},"e":{}}',
  ],
  ["populate :a =>\n\n  1, b: # why\n  2", '{"a":1,"b":2}'],
  ["populate \\\n  :a \\\n  => 1", '{"a":1}'],
  ["populate a: %w[\n  x #y\n  z\n]", '{"a":["x","#y","z"]}'],
  ["populate(\n  populate: 1,\n  populated: 2\n)", '{"populate":1,"populated":2}'],
]);

treeTable("JSON", {}, [
  [
    raw`{"items":[{"id":1},{"id":2}],"none":[],"s":"#{x}\ud83d\ude00","n":null}`,
    '{"items":[{"id":1},{"id":2}],"none":[],"s":"#{x}😀","n":null}',
  ],
  ['{\n  "a": [\n    {\n      "b": 1\n    }\n  ]\n}\n{"c":2}\n', '{"a":[{"b":1}],"c":2}'],
  ['{"a" :true\n,"b"\n:null\n}', '{"a":true,"b":null}'],
  [raw`{"a":"\ud83d \uDE00\/\u001F\u0022"}`, raw`{"a":"\ud83d \ude00/\u001f\""}`],
]);

valueTable("symbol", [
  ...["a?", "a!", "a=", "@a", "@@a", "$a", "$1", "A", "größe", "+", "-@", "**", "[]", "[]=", "=~"]
    .map((name) => [`:${name}`, `"${name}"`]),
  ...["it’s", "a”", "“a", "“a”b", "a\u3000b", "\u3000", "a\u00a0b?", "…"].map((
    name,
  ) => [`:${name}`, `"${name}"`]),
  [':"a b"', '"a b"'],
  [":'a b'", '"a b"'],
  [":“a b”", '"a b"'],
]);

valueTable("string", [
  ['"x => :y, # nil ]"', '"x => :y, # nil ]"'],
  [raw`'it\'s \n \\ " #{x}'`, raw`"it's \\n \\ \" #{x}"`],
  [raw`"caf\xC3\xA9\s\u{1F600}\e\101\#{x}"`, raw`"café 😀\u001bA#{x}"`],
  [raw`"\a\b\t\n\v\f\r\0\q\é"`, raw`"\u0007\b\t\n\u000b\f\r\u0000qé"`],
  [raw`"\u{61 e9 20ac}\u{}\x9\ca\C-b\M-C\M-)"`, raw`"aé€\t\u0001\u0002é"`],
  ['"a\tb #1 #$ #@"', raw`"a\tb #1 #$ #@"`],
  ['"#@1 #$-1 #$( #$"', '"#@1 #$-1 #$( #$"'],
  ['“/etc/"whatever"”', raw`"/etc/\"whatever\""`],
  ["‘a\\b’", raw`"a\\b"`],
]);

valueTable("number", [
  ["1_000", "1000"],
  ["0xff, 0XA_b, 0b11, 0644, 0o17, 0_7, 0d19, -0x10", "255,171,3,420,15,7,19,-16"],
  ["-1.5e3, +7, 1.50, 1E+05, -0, 1_0.0_1e1_0", "-1.5e3,7,1.50,1E+05,-0,10.01e10"],
  ["0xffffffffffffffffff", "4722366482869645213695"],
  ["0.12345678901234567890123, 1e999", "0.12345678901234567890123,1e999"],
  ["nil, null, true, false", "null,null,true,false"],
]);

valueTable("word list", [
  [raw`%w[a\ b c\]d [e] \n "]`, raw`["a b","c]d","[e]","\\n","\""]`],
  ["%w(a b), %i{c}, %w|d|, %w[]", '["a","b"],["c"],["d"],[]'],
]);

// As printed by Ruby 3.1 with ActiveSupport 6.1, but for the forms that are marked otherwise.
const INSPECTED = [
  "Sat, 05 Apr 2031",
  "Sat, 05 Apr 2031 06:07:08 +0000",
  "2031-04-05 06:07:08 UTC",
  "2031-04-05 06:07:08.5 +0200",
  "2031-04-05 06:07:08 +020030",
  "1970-01-01 00:00:01 225179981368525/2251799813685248 UTC",
  "-0031-04-05 00:00:00 UTC",
  "Sat, 05 Apr 2031 06:07:08.000000000 CEST +02:00",
  "Fri, 04 Apr 2031 19:00:00.000000000 -03 -03:00",
  "Sat, 05 Apr 2031 08:00:00.000000000 ChST +10:00",
  ...["NaN", "Infinity", "-Infinity", "(-1/3)", "(1.5-2i)", "[...]", "{...}"],
  ...["(NaN+NaN*i)", "(1-Infinity*i)", "((1/2)-(1/3)*i)", "((-1/2)+2i)", "(1.0e+20+1.0e-09i)"],
  ...["1..3", "1...3", "1..", "..3", "nil..nil", '"a".."z"', ":a..:b", "-3..-1", "1.5..Infinity"],
  "Sat, 05 Apr 2031..Sun, 06 Apr 2031",
  "2031-01-01 00:00:00 UTC..2032-01-01 00:00:00 UTC",
  "#<Date: 2031-04-05 ((2462962j,0s,0n),+0s,2299161j)>",
  "#<Date: 2031-04-05 ((2462962j,0s,0n),+0s,2299161j)>..#<Date: 2031-04-06 ((2462963j,0s,0n),+0s,2299161j)>",
  '#<struct S a=1, b="a>">',
  '#<Foo:0x01 @a="x>, y}", @h={:a=>1, :>=>:<, :<=>=>1}, @s=:>, @me=#<Foo:0x01 ...>, @r=/a>b"/>',
  '#<Set: {1, "a}"}>',
  "#<Pathname:/a/it's>b>",
  "#<Method: Integer#>(_)>",
  "#<RuntimeError: it's a > b>",
  '#<RuntimeError: 5" [disk>',
  "#<IO:<STDOUT>>",
  "#<#<Class:0x01>:0x02>",
  "#<URI::HTTP http://a/b?c=>",
  ...[">", ">>", "<", "<=", "<=>", ">=", "$>"].flatMap((op) => [
    `#<struct Rule op=:${op}>`,
    `#<struct Rule op=:${op}, n=1>`,
    `#<struct Not rule=#<struct Rule op=:${op}>>`,
    `#<struct Rule ops=[:${op}], by={:${op}=>:${op}}>`,
  ]),
  "#<struct And a=#<struct Rule op=:>>, b=1>",
  // Written after the formats of other versions.
  ...["Set[]", 'Set[1, "]", [2], Set[:>]]', "Set[#<struct S a=1>, {a: 1}]", "#<A @s=Set[1]>"],
  "2031-04-05",
  "2031-04-05T06:07:08Z",
  "2031-04-05 06:07:08.000000000 UTC +00:00",
  '#<ActionController::Parameters {"a" => {b: "c>"}} permitted: false>',
  '<ActionController::Parameters {"a"=>"b"} permitted: false>',
];
valueTable("inspected", INSPECTED.map((text) => [text, JSON.stringify(text)]));

treeTable("inspected", {}, [
  ["{#<User id: 1>=>0.125e2, 1..3=>[...3]}", '{"#<User id: 1>":0.125e2,"1..3":["...3"]}'],
  ["populate :a => 1 #<a comment>", '{"a":1}'],
  ["populate :a => #<Foo>;\npopulate :b => #<Foo> ; # why", '{"a":"#<Foo>","b":"#<Foo>"}'],
]);
