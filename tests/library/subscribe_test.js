import { deepStrictEqual, rejects, strictEqual, throws } from "node:assert/strict";
import { OptionsTree, PatchLineStream, PopulateStream, stringify } from "../../mod.ts";

const STREAMS = [
  (options) => new PopulateStream(options),
  (options) => new PatchLineStream(options),
  (options) => new PatchLineStream({ ...options, output: "tree" }),
];
const pipe = (text, stream) => Array.fromAsync(ReadableStream.from([text]).pipeThrough(stream));

function valuesAt(tree, pointer) {
  const values = [];
  tree.subscribe(pointer, (value) => values.push(value));
  return values;
}

Deno.test("a listener gets the new value and the whole patch, once for each call", () => {
  const tree = new OptionsTree();
  const calls = [];
  const stop = tree.subscribe("/a", (...call) => calls.push(call));
  const moved = [{ op: "move", from: "/a", path: "/ab" }];
  const expected = [
    [2, tree.fold(":a => 1\n:a => 2, :b => 1")],
    [3, tree.merge({ a: 3 })],
    [{ c: 4 }, tree.populate({ a: [{ c: 4 }] })],
    [undefined, moved],
  ];
  tree.apply(JSON.stringify(moved));
  tree.merge({ ab: 1, b: 2 });
  throws(() => tree.fold(":a => 5\n:a => oops"));
  throws(() => tree.apply([{ op: "add", path: "/a", value: 1 }, { op: "remove", path: "/z" }]));
  stop();
  tree.merge({ a: 6 });
  deepStrictEqual(calls, expected);
});

Deno.test("an item that shifts is a change, unless an equal one takes its place", () => {
  const tree = OptionsTree.from({ list: [{ n: 1 }, { n: 2 }, { n: 2 }] });
  const [second, fourth] = [valuesAt(tree, "/list/1/n"), valuesAt(tree, "/list/3")];
  tree.apply([{ op: "add", path: "/list/-", value: 9 }]);
  tree.apply([{ op: "remove", path: "/list/0" }]);
  tree.apply([{ op: "add", path: "/list/0", value: 0 }, { op: "add", path: "/list/0", value: 0 }]);
  deepStrictEqual([second, fourth], [[undefined], [9, undefined, { n: 2 }]]);
});

Deno.test("a new parent or key order is no change, but new digits or item order are", () => {
  const tree = OptionsTree.from('{"p": {"v": {"a": 1.1, "b": [1, 2]}}}');
  const values = valuesAt(tree, "/p/v");
  const put = (v) => tree.apply(`[{"op": "replace", "path": "/p", "value": {"v": ${v}, "w": 1}}]`);
  put('{"a": 1.1, "b": [1, 2]}');
  put('{"b": [1, 2], "a": 1.1}');
  tree.fold('{"p": {"v": {"a": 7}}}\n{"p": {"v": {"a": 1.1}}}');
  put('{"b": [2, 1], "a": 1.1}');
  put('{"b": [2, 1], "a": 1.10}');
  deepStrictEqual(values.map(stringify), ['{"b":[2,1],"a":1.1}', '{"b":[2,1],"a":1.10}']);
});

Deno.test("changes made in a listener are delivered afterwards, in order", () => {
  const tree = new OptionsTree();
  const log = [];
  tree.subscribe("/n", (n) => {
    if (n === 1) [2, 3].forEach((n) => tree.merge({ n }));
    log.push(`a${n}`);
  });
  tree.subscribe("/n", (n) => log.push(`b${n}`));
  deepStrictEqual(tree.merge({ n: 1 }), [{ op: "add", path: "/n", value: 1 }]);
  strictEqual(log.join(" "), "a1 b1 a2 b2 a3 b3");
});

Deno.test("a listener cannot spoil what others get, and one that is stopped gets nothing", () => {
  const tree = new OptionsTree();
  tree.subscribe("/a", (value, patch) => (value.pop(), patch.pop(), stop()));
  const values = valuesAt(tree, "/a");
  const stop = tree.subscribe("/a", () => values.push("stopped"));
  strictEqual(tree.merge({ a: [1] }).length, 1);
  deepStrictEqual(values, [[1]]);
});

Deno.test("a listener's error is thrown once all have been called, and the change stays", async () => {
  const tree = new OptionsTree();
  const error = new Error("from the listener");
  tree.subscribe("/n", () => {
    throw error;
  });
  const values = valuesAt(tree, "/n");
  throws(() => tree.merge({ n: 0 }), (it) => it === error);
  for (const [index, create] of STREAMS.entries()) {
    await rejects(pipe(`:n => ${index + 1}\n:n => 9\n`, create({ tree })), (it) => it === error);
  }
  deepStrictEqual([values, tree.get("/n")], [[0, 1, 2, 3], 3]);
});

Deno.test("bad arguments of subscribe are refused", () => {
  const tree = new OptionsTree();
  throws(() => tree.subscribe("a.b", () => {}), { code: "patch" });
  throws(() => tree.subscribe(1, () => {}), TypeError);
  throws(() => tree.subscribe("/a"), TypeError);
});

Deno.test("streams call back after each instruction, also once the kernel has run", async () => {
  const lines = (from, to) =>
    Array.from({ length: to - from }, (_, i) => `populate :n => ${from + i}\n`).join("");
  for (const create of STREAMS) {
    const [stream, unheard] = [create(), create()];
    const seen = [];
    const input = async function* (tree) {
      yield lines(0, 30_000);
      yield "\n";
      yield "\n";
      tree?.subscribe("/n", (n, patch) => seen.push([n, tree.get("/n"), patch[0].value]));
      yield lines(30_000, 30_200);
    };
    const output = async (stream, tree) =>
      (await Array.fromAsync(ReadableStream.from(input(tree)).pipeThrough(stream)))
        .map((it) => Array.isArray(it) ? stringify(it) : new TextDecoder().decode(it)).join("");
    strictEqual(await output(stream, stream.tree), await output(unheard));
    deepStrictEqual(seen, Array.from({ length: 200 }, (_, i) => Array(3).fill(30_000 + i)));
  }
});

Deno.test("a stream's own tree has its array modes", () => {
  for (const arrays of [["a=append"], ["b=replace", ".=append"], ["append", "b=replace"]]) {
    const { tree } = new PopulateStream({ arrays });
    tree.merge({ a: [1], b: [1] }, { a: [2], b: [2] });
    deepStrictEqual(tree.toJSON(), { a: [1, 2], b: [2] });
  }
});
