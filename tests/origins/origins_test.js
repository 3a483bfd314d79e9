import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { pack } from "../../src/bytes/packed_text.ts";
import { Tape } from "../../src/tape/tape.ts";
import { TapeQueue } from "../../src/tape/tape_queue.ts";
import { Node, Type } from "../../src/tree/store.ts";
import { pipelineOf } from "../support/pipeline.js";
import { originsAfter, trackedTree } from "./support.js";

const EXAMPLES = {
  "a repeated value is taken": [
    {},
    ['{"x":1,"y":2,"z":{}}', '\n{\n"x":\n1,\n\n// note\n"z":{}}'],
    ["b:3 /x 1", "a:1 /y 2", "b:7 /z {}"],
  ],
  "the last of two equal keys counts": [{}, ['{"x":1,\n"y":2,\n"x":3}'], ["a:3 /x 3", "a:2 /y 2"]],
  "a bare key that changes nothing is not taken": [
    {},
    ["populate :x, :y => 1", "populate :x, :y,\n :z"],
    ["a:1 /x {}", "a:1 /y 1", "b:2 /z {}"],
  ],
  "a bare key is a value under replace": [{ merge: "replace" }, [":x", ":x"], ["b:1 /x {}"]],
  "a bare key is a value in a snapshot": [{ merge: "sync" }, [":x", ":x"], ["b:1 /x {}"]],
  "a flag is a value": [{ flags: true }, [":x", ":x"], ["b:1 /x true"]],
  "keep takes a value only in place of null and false": [
    { merge: "keep" },
    ['{"p":1,"q":null,"r":false,"s":{}}', '{"p":1,"q":2,"r":false,"s":{}},{\n"q":3}'],
    ["a:1 /p 1", "b:1 /q 2", "b:1 /r false", "a:1 /s {}"],
  ],
  "an empty array writes nothing into one that it is appended to": [
    { arrays: "append" },
    ['{"x":[1],"y":[1]}', '{"x":[],"y":[2]}', ":x => []"],
    ["a:1 /x [1]", "b:1 /y [1,2]"],
  ],
  "a repeated item is taken": [{ arrays: "union" }, ['{"x":[1]}', '{"x":[1]}'], ["b:1 /x [1]"]],
  "an edit of an item is one of its array": [
    { itemKey: "/id" },
    ['{"x":[{"id":1},{"id":2}]}', '{\n"x":[\n{"id":2,"n":0}]}'],
    ['b:2 /x [{"id":1},{"id":2,"n":0}]'],
  ],
  "an object is empty because of the layer that emptied it": [
    { merge: "patch" },
    ['{"x":{"y":1}}', '{"x":{"y":null}}'],
    ["b:1 /x {}"],
  ],
  "a deletion counts only if it finds its record": [
    { key: "/id", under: "all", deleteWhen: "/gone=true" },
    ['{"id":1}', '{"id":1,"gone":true}', '{"id":1,"gone":true}'],
    ["b:1 /all {}"],
  ],
  "an ignored value is not taken": [
    { ignore: "/rows/0", arrays: "append" },
    ['{"rows":[1,2]}', '{"rows":[3]}'],
    ["a:1 /rows [2]"],
  ],
  "a value that is not kept is not taken": [
    { only: ["/x/p", "/rows/1"], arrays: "append" },
    ['{"x":{"p":1},"rows":[1,2]}', '{"x":{"q":1},"rows":[3]}', '{"y":1,"x":{\n"p":1}}'],
    ["c:2 /x/p 1", "a:1 /rows [2]"],
  ],
  "a scalar record that keeps nothing is still where it was": [
    { take: "/n", key: "../id", only: "/x" },
    ['{"id":"p",\n"n":1\n}'],
    ["a:2 /p {}"],
  ],
  "each array follows the mode of its path": [
    { arrays: ["x=append"] },
    ['{"x":[1],"y":[1]}', '{"x":[],"y":[]}'],
    ["a:1 /x [1]", "b:1 /y []"],
  ],
  "records keep their own lines": [
    { take: "/rows/*", key: "/id", ignore: "/id" },
    ['{"rows":[\n{"id":"p"},\n{"id":"q",\n"n":1}\n]}'],
    ["a:2 /p {}", "a:4 /q/n 1"],
  ],
  "the items of a top-level array keep their own lines": [
    {},
    ['[{"x":1},{\n"y":1},\n{"z":1}]'],
    ["a:1 /x 1", "a:2 /y 1", "a:3 /z 1"],
  ],
  "a document under a key keeps its lines": [
    { under: "u" },
    ['{"x":1,\n"y":2\n}'],
    ["a:1 /u/x 1", "a:2 /u/y 2"],
  ],
  "an array under a key is where it starts": [{ under: "u" }, ["\n[1,\n2\n]"], ["a:2 /u [1,2]"]],
  "JSON in a string is where the string is": [
    { take: "/body" },
    ['{\n"body":"{\\"x\\":1}",\n"more":1\n}'],
    ["a:2 /x 1"],
  ],
  "a hash in a log keeps its lines": [{ scan: true }, ['\ngot {"x":1,\n "y":2}'], [
    "a:2 /x 1",
    "a:3 /y 2",
  ]],
  "an empty tree has the origin of the last instruction": [{}, ["{}", "{}"], ["b:1  {}"]],
  "there is nothing to print without an instruction": [{}, [""], []],
};

for (const [name, [options, texts, expected]] of Object.entries(EXAMPLES)) {
  Deno.test(`origins: ${name}`, () => deepStrictEqual(originsAfter(texts, options), expected));
}

const child = (store, object, key) => store.find(object, pack(key), 0);

Deno.test("origins: lines are right in input that is long enough for the fast path", () => {
  const keys = Array.from({ length: 5000 }, (_, i) => `k${i}`);
  const text = `{\n${keys.map((key) => `  "${key}": 0`).join(",\n")}\n}\n{"x":1}\n`;
  deepStrictEqual(originsAfter([text]), [
    ...keys.map((key, i) => `a:${i + 2} /${key} 0`),
    "a:5003 /x 1",
  ]);
});

Deno.test("origins: depth takes no stack", () => {
  const depth = 50_000;
  const text = `${'{"k":\n'.repeat(depth)}1${"}".repeat(depth)}`;
  deepStrictEqual(originsAfter([text, text], { maxDepth: depth }), [
    `b:${depth} ${"/k".repeat(depth)} 1`,
  ]);
});

Deno.test("origins: control characters are escaped in all three columns", () => {
  const tree = trackedTree();
  tree.read("a\tb\x1b", '{"/~\\n\\"\x9b":["\\t\u202e\x7f"]}');
  deepStrictEqual(tree.print(), [String.raw`a\u0009b\u001b:1 /~1~0\n"\u009b ["\t\u202e\u007f"]`]);
});

Deno.test("origins: the contents of an array have its origin, and can be printed alone", () => {
  const { store, read, print } = trackedTree({ itemKey: "/id" });
  read("a", '{"x":[{"id":1},{"id":2,"n":[1]}]}');
  read("b", '{"x":[{"id":1}]}');
  const item = store.itemAt(child(store, Node.ROOT, "x"), 1);
  deepStrictEqual(print(item), ["b:1 /x/1/id 2", "b:1 /x/1/n [1]"]);
});

Deno.test("origins: a note covers the value and its array, and older values have no origin", () => {
  const { store, origins, read, print } = trackedTree({ itemKey: "/id" });
  const old = store.append(Node.ROOT, pack("old"), 0, 3);
  read("a", '{"x":[{"id":1}],"y":{"p":1},"z":1}{"x":[{"id":1}]}');
  const item = store.itemAt(child(store, Node.ROOT, "x"), 0);
  store.setLeaf(child(store, item, "id"), Type.JSON_TEXT, pack("2"), 0, 1);
  origins.note(child(store, item, "id"), "--set", 0);
  origins.note(child(store, Node.ROOT, "y"), "$Y", 0);
  strictEqual(origins.of(old), undefined);
  deepStrictEqual(print(Node.ROOT, "saved.json"), [
    "saved.json /old {}",
    '--set /x [{"id":2}]',
    "$Y /y/p 1",
    "a:1 /z 1",
  ]);
});

Deno.test("origins: other runs neither track them nor list lines", () => {
  const pipeline = pipelineOf({});
  const lists = [];
  const input = pipeline.input({ accept: (tape) => lists.push(tape.lines) });
  input.write('{\n"x":1}\n');
  deepStrictEqual(lists, [undefined]);
  strictEqual(pipeline.engine(trackedTree().store, []).origins, undefined);
});

Deno.test("origins: a queue gives each tape its own lines back", () => {
  const queue = new TapeQueue();
  for (const lists of [[[0, 1], undefined, [0, 3]], [undefined, [0, 4]]]) {
    for (const lines of lists) queue.push(Object.assign(new Tape(), { lines }));
    deepStrictEqual(lists.map(() => queue.shift().lines), lists);
  }
});
