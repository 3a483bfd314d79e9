import { treeTable } from "../support/tables.js";

// The eleven examples of Stack Overflow question 2901041.
treeTable("question", {}, [
  ["populate :a", '{"a":{}}'],
  ["populate :a => 42", '{"a":42}'],
  ["populate :a, :b, :c", '{"a":{},"b":{},"c":{}}'],
  ['populate :a, :b => "apples", :c', '{"a":{},"b":"apples","c":{}}'],
  ["populate :a => :b", '{"a":"b"}'],
  ["populate :a => [:b]", '{"a":{"b":{}}}'],
  ["populate :a => [:b, :c => :d]", '{"a":{"b":{},"c":"d"}}'],
  ["populate :a => [:a, :b, :c]", '{"a":{"a":{},"b":{},"c":{}}}'],
  ['populate :a => [:a, :b, "c"]', '{"a":["a","b","c"]}'],
  [
    'populate :a => [:one], :b => [:two, :three => "four"]',
    '{"a":{"one":{}},"b":{"two":{},"three":"four"}}',
  ],
  [
    'populate :a => [:one], :b => [:two => {:four => :five}, :three => "four"]',
    '{"a":{"one":{}},"b":{"two":{"four":"five"},"three":"four"}}',
  ],
]);

treeTable("subkeys or data", {}, [
  ["\n", "{}"],
  ["populate\npopulate()", "{}"],
  ['populate :a => [], "b" => []', '{"a":{},"b":[]}'],
  ["populate :a => {:b => [:c]}", '{"a":{"b":["c"]}}'],
  ["populate :a => [{:b => [:c]}, 1]", '{"a":[{"b":["c"]},1]}'],
  ["populate :a => [:b => [:c, 1]]", '{"a":{"b":["c",1]}}'],
  ["populate :a => [:b, [:c]]", '{"a":["b",["c"]]}'],
  ['populate :a => [:b, "c" => 1]', '{"a":["b",{"c":1}]}'],
  ["populate :a => [1, :b => 2, :c => 3, 4, :d => 5, {}]", '{"a":[1,{"b":2,"c":3},4,{"d":5},{}]}'],
  ['populate [:a, {:b => [:c]}], "d"', '{"a":{},"b":{"c":{}},"d":{}}'],
]);

treeTable("keys", {}, [
  ['{"z":1,"10":1,"2":1}', '{"z":1,"10":1,"2":1}'],
  [
    "populate nil => 1, 7 => 2, :größe => 3, :__proto__ => [:constructor], true => 4, 0x10 => 5",
    '{"":1,"7":2,"größe":3,"__proto__":{"constructor":{}},"true":4,"16":5}',
  ],
  ["populate :a => [:x], :b => 1, :a => [:y]", '{"a":{"y":{}},"b":1}'],
  ['populate "a" => 1, :a => [:y]', '{"a":{"y":{}}}'],
  ['populate :a => 1, "a" => [:y]', '{"a":["y"]}'],
  ["populate({:b => [:x]}, {:b => [:y]})", '{"b":{"x":{},"y":{}}}'],
  ['populate :c => [1, {:k => 1, :j => 0, "k" => {a: 1, a: 2}}]', '{"c":[1,{"k":{"a":2},"j":0}]}'],
]);

treeTable("flags", { flags: true }, [
  [
    'populate :flag, :another, :config => "/etc/whatever"',
    '{"flag":true,"another":true,"config":"/etc/whatever"}',
  ],
  ["populate :a => [:b => false]\npopulate :a => [:b, :c]", '{"a":{"b":true,"c":true}}'],
]);

for (const options of [{ expand: false }, { noExpand: true }]) {
  treeTable(JSON.stringify(options), options, [[
    "populate :a => [:b], :c => []",
    '{"a":["b"],"c":[]}',
  ]]);
}

treeTable("prefixed symbols", { symbols: "prefixed" }, [
  ['populate :a => [:a, :b, "c"], :d => :e', '{"a":[":a",":b","c"],"d":":e"}'],
]);

const MEETING = "populate :a => [:x => 1, :y => nil], :n => 5\n" +
  "populate :n, :a => [:x => 2, :y => 3, :z => 4]\n";
treeTable("deep", {}, [[MEETING, '{"a":{"x":2,"y":3,"z":4},"n":5}']]);
treeTable("keep", { merge: "keep" }, [
  [MEETING, '{"a":{"x":1,"y":3,"z":4},"n":5}'],
  ['{"a":false,"b":"null","c":0}\npopulate :a, :b => [:x], :c => 1', '{"a":{},"b":"null","c":0}'],
]);
treeTable("replace", { merge: "replace" }, [
  [`${MEETING}populate :a => [:q]`, '{"a":{"q":{}},"n":{}}'],
]);
