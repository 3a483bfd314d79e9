import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { bytesFor, LIMITS } from "../../src/engine/limits.ts";
import { slow } from "../support/effort.js";
import { agree } from "../support/engine.js";
import { feed, feedOptions } from "../support/feeds.js";
import { check } from "../support/generators.js";

const SYNC = { merge: "sync" };
const lineOf = (value, indent) => `${JSON.stringify(value, null, indent)}\n`;
const times = (length, make) => Array.from({ length }, (_, n) => make(n));

/** The ways in which a snapshot can get into the tree. Only the first three go to the kernel. */
const WAYS = [
  (snapshot) => lineOf(snapshot),
  (snapshot) => lineOf(snapshot, 1),
  (snapshot) => `${JSON.stringify(snapshot)}, {}\n`,
  (snapshot) => (tree) => tree.fold(lineOf(snapshot)),
  (snapshot) => (tree) => tree.apply([{ op: "replace", path: "", value: snapshot }]),
];

Deno.test("the kernel syncs as JavaScript does, also when the two take turns", () =>
  check(
    fc.property(
      feed,
      feedOptions,
      fc.array(fc.constantFrom(0, 0, 0, 1, 2, 3, 4), { minLength: 10 }),
      fc.constantFrom("patches", "events", "diff"),
      (snapshots, options, ways, output) =>
        void agree(snapshots.map((it, i) => WAYS[ways[i]](it)), { ...options, output }),
    ),
    200,
  ));

const items = (count, changed) => times(count, (id) => ({ id, n: [id === changed ? 1 : 0] }));

for (
  const options of [{}, { arrays: "unordered" }, { key: "/id" }, { ignore: "/b" }, {
    itemKey: "/id",
  }]
) {
  Deno.test(`it takes snapshots with arrays, and ${JSON.stringify(options)}`, () => {
    const steps = [0, 1, 2].map((n) => WAYS[n]({ id: 1, a: items(40 - n, n), b: n }));
    strictEqual(agree(steps, { ...SYNC, ...options }).inJavaScript, 0);
  });
}

Deno.test("the first array that a key does not suit gets a notice, with its line and path", () => {
  const page = (...ids) => ({ pages: [{ id: 0 }, { id: 1, rows: ids.map((id) => ({ id })) }] });
  for (const way of WAYS.slice(0, 2)) {
    const text = [page(1, 2), page(2, 2), {}, page(1), page(1, null)].map(way).join("");
    const { said, inJavaScript } = agree([text], { ...SYNC, itemKey: ["/name", "/id"] });
    deepStrictEqual([said.length, inJavaScript], [1, 0]);
    ok(said[0].includes("two items of `/pages/1/rows` have the same `/id`"), said[0]);
  }
});

Deno.test("a key may stand far down an item that is an array", () => {
  const rows = (ids) => lineOf({ rows: ids.map((id) => times(20, (n) => n === 12 ? id : 0)) });
  const compiled = agree([rows([1, 2, 3]), rows([3, 1])], { ...SYNC, itemKey: "/12" });
  deepStrictEqual([compiled.tree.get("/rows/1/12"), compiled.inJavaScript], [3, 0]);
});

Deno.test("a patch finds an item by its index after the kernel has moved it", () => {
  const list = times(40, (n) => n);
  const copy = (tree) => tree.apply([{ op: "copy", from: "/a/20", path: "/b" }]) ?? tree.get("/b");
  const steps = [lineOf({ a: list }), copy, lineOf({ a: list.slice(1) }), copy];
  strictEqual(agree(steps, SYNC).inJavaScript, 0);
});

Deno.test("it sees that a patch has edited an item whose hash it knows", () => {
  const edit = (tree) => tree.apply([{ op: "replace", path: "/a/30/n/0", value: 1 }]);
  const snapshots = [items(40), items(40, 5), items(40, 30).toSpliced(25, 5)];
  const steps = snapshots.map((a) => lineOf({ a })).toSpliced(2, 0, edit);
  strictEqual(agree(steps, SYNC).inJavaScript, 0);
});

slow(Deno.test)("a short snapshot that removes very many items is left to JavaScript", () => {
  const steps = [[], times(400_000, (n) => n % 10), [1]].map((a) => lineOf({ a }));
  strictEqual(agree(steps, { ...SYNC, arrays: "unordered" }).inJavaScript, 2);
});

Deno.test("so is one whose removals have long paths, and may have to be collapsed", () => {
  const below = (value) => lineOf({ ["k".repeat(1000)]: value });
  const keys = (count) => Object.fromEntries(times(count, (n) => [n, 0]));
  for (const make of [keys, (count) => times(count, () => 0), (count) => [keys(count)]]) {
    const steps = (count) => [(tree) => tree.fold(below(make(count))), below(make(1))];
    const options = { ...SYNC, arrays: "unordered" };
    strictEqual(agree(steps(900), options).inJavaScript, 0);
    strictEqual(agree(steps(1100), options).inJavaScript, 1);
  }
});

Deno.test("the small kernel has room for the most items that it takes, again and again", () => {
  const lists = times(12, (round) => times(15_000, (n) => round % 2 ? n : n * round % 14_999));
  const steps = lists.flatMap((a) => [lineOf({ a }), lineOf({ a: a.toSpliced(9, 1) })]);
  const options = { ...SYNC, arrays: "unordered", output: "diff", isColoured: true };
  const { inJavaScript, store } = agree(steps, options);
  strictEqual(inJavaScript, 0);
  ok(store.hasOpenedArray);
  strictEqual(
    store.words.buffer.byteLength,
    bytesFor(LIMITS.sizes[0], { keepsOldValues: true, takesSnapshots: true }),
  );
});

const records = (list) => times(200, (id) => lineOf({ id, list })).join("");

Deno.test("short lines that each open a long array move the tree to the large kernel", () => {
  const steps = [records(times(2000, () => 0)), records([0])];
  const { inJavaScript, store } = agree(steps, { ...SYNC, key: "/id", arrays: "unordered" });
  strictEqual(inJavaScript, 0);
  ok(store.words.buffer.byteLength > LIMITS.sizes[1].bytes);
});

Deno.test("in a very large tree, arrays are left to JavaScript", () => {
  const options = { ...SYNC, key: "/id", limits: { openWords: 3000 } };
  const steps = [records(0), records(1), lineOf({ id: 1, list: [1] }), records(2)];
  strictEqual(agree(steps, options).inJavaScript, 1);
  steps.splice(3, 0, lineOf({ id: 1, list: [2] }));
  strictEqual(agree(steps, options).inJavaScript, 202);
});
