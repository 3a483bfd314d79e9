import { deepStrictEqual, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { slow } from "../support/effort.js";
import { agree } from "../support/engine.js";
import { fold, foldInKernel } from "../support/fold.js";
import { check } from "../support/generators.js";

const DEBEZIUM = {
  merge: "sync",
  take: ["/after", "/before"],
  key: ["/id"],
  deleteWhen: ["/op=d"],
};

const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const odd = fc.constantFrom(null, {}, 1, "x", '{"id":1,"op":"d"}', [], [{ id: 2 }]);
const mostly = (arbitrary) => fc.oneof({ arbitrary, weight: 5 }, { arbitrary: odd, weight: 1 });
const scalar = mostly(fc.constantFrom(1, "1", 2, true, "d"));
const record = mostly(
  fc.tuple(scalar, some({ a: scalar, b: mostly(some({ a: scalar, c: scalar })) }))
    .map(([id, rest]) => ({ id, ...rest })),
);
const event = some({ before: record, after: record, op: scalar, id: scalar });

const options = fc.tuple(
  fc.constantFrom(
    DEBEZIUM,
    { take: ["/after/b", "/after/0"], key: ["../id", "/a"], deleteWhen: ["/before/a=1", "/op=d"] },
    { key: ["/id"] },
    { key: ["/after/id"], deleteWhen: ["/op=true"] },
    { take: ["/after"] },
    { take: ["/*"], key: ["/id"] },
    { ...DEBEZIUM, ignore: ["/a"] },
  ),
  fc.constantFrom("sync", "sync", "deep", "patch", "keep", "replace"),
  fc.boolean(),
).map(([pointers, merge, invertible]) => ({ ...pointers, merge, invertible }));

const linesOf = (events) => events.map((it) => `${JSON.stringify(it)}\n`).join("");

Deno.test("the kernel and the unwrapper agree on any envelope", () =>
  check(
    fc.property(fc.array(event, { minLength: 12 }), options, (events, options) =>
      void agree([linesOf(events)], options)),
    60,
  ));

const LOG = linesOf([
  { before: null, after: { id: 1, a: 1, b: { c: 1, d: 2 } }, op: "c" },
  { before: { id: 1 }, after: { id: 1, b: { c: 2 } }, op: "u" },
  { before: { id: 1 }, after: null, op: "d" },
]);

Deno.test("the kernel takes the lines of a change log by itself", () => {
  strictEqual(agree([LOG], DEBEZIUM).inJavaScript, 0);
});

slow(Deno.test)("a short record that removes very much is left to JavaScript", () => {
  const keys = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [n, 0]));
  const long = "k".repeat(300);
  for (
    const [before, after] of [
      [{ a: keys(400_000) }, { a: { b: 1 } }],
      [{ [long]: keys(5000) }, { [long]: { b: 1 } }],
      [{ ["k".repeat(13_000_000)]: 1 }, {}],
    ]
  ) {
    const steps = [{ c: 1 }, before, after].map((record) => linesOf([{ id: 1, ...record }]));
    strictEqual(agree(steps, { merge: "sync", key: "/id" }).inJavaScript, 2);
  }
});

Deno.test("pointers that have matched only in the kernel get no notice", async () => {
  const said = [];
  const options = { ...DEBEZIUM, onNotice: (message) => said.push(message) };
  strictEqual((await foldInKernel(LOG, options)).output, (await fold(LOG, DEBEZIUM)).output);
  deepStrictEqual(said, ["skipped 1 instruction without a record"]);
});
