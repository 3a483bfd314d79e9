import { deepStrictEqual, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import jsonPatch from "fast-json-patch";
import { invert, OptionsTree, PatchLineStream } from "../../mod.ts";
import { fold } from "../support/fold.js";
import { check } from "../support/generators.js";
import { meet } from "./item_keys_model.js";

const plain = (value) => JSON.parse(JSON.stringify(value));
const patched = (value, patch) =>
  jsonPatch.applyPatch(plain(value), plain(patch), true).newDocument;

const scalar = fc.constantFrom(1, 2, null);
const scalars = fc.array(scalar, { maxLength: 2 });
const keyed = (value) =>
  fc.uniqueArray(fc.record({ id: fc.nat(2), a: value, b: scalar }), {
    maxLength: 3,
    selector: ({ id }) => id,
  });
const inner = fc.oneof(scalars, keyed(scalars), fc.record({ a: scalars, b: keyed(scalar) }));
const object = fc.record({ a: fc.oneof(keyed(inner), inner), b: fc.oneof(inner, scalar) });
const mode = fc.constantFrom("replace", "append", "union");
const parts = fc.array(fc.constantFrom("a", "a", "b", "*", "*", "0", "1"), { maxLength: 4 });

/** Each gives its options, the document for a record, and the keys that the record goes under. */
const PLACES = [
  [{}, (record) => record, []],
  [{ under: "a" }, (record) => record, ["a"]],
  [{ take: "/a" }, (a) => ({ a }), []],
  [{ take: "/r", key: "../k" }, (r) => ({ k: "b", r }), ["b"]],
  [{ take: "/r", key: "../k", under: "a" }, (r) => ({ k: "b", r }), ["a", "b"]],
];

Deno.test("modes for paths give the model's tree, and patches to it and back", () => {
  const records = fc.array(fc.oneof(object, object, object, keyed(inner)), { maxLength: 5 });
  const options = fc.record({
    merge: fc.constantFrom("deep", "patch"),
    arrays: mode,
    itemKey: fc.constantFrom([], ["/id"], ["/id"]),
    paths: fc.array(fc.tuple(parts, mode), { minLength: 1, maxLength: 3 }),
  });
  const property = (records, options, [place, documentFor, keys]) => {
    const { paths, ...rest } = options;
    const arrays = [rest.arrays, ...paths.map(([it, mode]) => `${it.join(".") || "."}=${mode}`)];
    const tree = new OptionsTree({ ...rest, ...place, arrays, invertible: true });
    let model;
    for (const record of records) {
      if (Array.isArray(record) && keys.length === 0) continue;
      const before = plain(tree);
      const patch = tree.fold(JSON.stringify(documentFor(record)));
      model = meet(model, record, options);
      const expected = keys.reduceRight((value, key) => ({ [key]: value }), model);
      strictEqual(JSON.stringify(tree), JSON.stringify(expected));
      deepStrictEqual(patched(before, patch), plain(tree));
      deepStrictEqual(patched(tree, invert(patch)), before);
    }
  };
  return check(fc.property(records, options, fc.constantFrom(...PLACES), property), 1500);
});

const TWO = '{"a":{"x":[1],"y":[1]}}\n{"a":{"x":[1,2],"y":[2]}}';
const EXAMPLES = [
  [["a.x=append", "a=union"], TWO, { a: { x: [1, 1, 2], y: [1, 2] } }],
  [["a.x=append", "*.*=replace"], TWO, { a: { x: [1, 2], y: [2] } }],
  [["a.y=replace", "append"], TWO, { a: { x: [1, 1, 2], y: [2] } }],
  [["a=union"], "populate a: [1], b: [1]\npopulate a: [], b: []", { a: [1], b: {} }],
  [["a=replace", "union"], '{"a":[1],"b":[1]}\n{"a":[],"b":[]}', { a: [], b: [1] }],
  [["a.x=union"], "populate a: [x: [1]]\npopulate a: [x: [2]]", { a: { x: [1, 2] } }],
];

Deno.test("the path with most parts wins, then the last, and [] adds nothing", async () => {
  for (const [arrays, input, expected] of EXAMPLES) {
    deepStrictEqual(JSON.parse((await fold(input, { arrays })).tree), expected, `${arrays}`);
  }
});

Deno.test("each path that met no array gets a notice", async () => {
  for (const [place, documentFor] of PLACES) {
    const notices = [];
    const arrays = [".=union", "a=union", "a.*.v=append", "typo=union", "n=replace"];
    const input = JSON.stringify(documentFor({ a: [{ v: [] }], n: 1 }));
    await fold(input, { ...place, arrays, onNotice: (it) => notices.push(it) });
    deepStrictEqual(notices, [
      "--arrays `/typo=union` matched nothing",
      "--arrays `/n=replace` matched nothing",
    ]);
  }
});

Deno.test("a path is found afresh when its nodes have been freed and used again", () => {
  const tree = new OptionsTree({ arrays: "a=append", merge: "patch" });
  for (const [gone, key] of [["b", "a"], ["a", "b"], ["b", "a"]]) {
    tree.merge({ [gone]: null });
    tree.merge({ [key]: { l: [1] } });
    tree.merge({ [key]: { l: [2] } });
    deepStrictEqual(plain(tree), { [key]: { l: key === "a" ? [1, 2] : [2] } });
  }
});

Deno.test("a stream's tree has the stream's paths", () => {
  const { tree } = new PatchLineStream({ arrays: [".=union", "b=append"], only: "." });
  tree.merge({ a: [1], b: [1] }, { a: [1, 2], b: [1] });
  deepStrictEqual(plain(tree), { a: [1, 2], b: [1, 1] });
});
