import { deepStrictEqual, doesNotMatch, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import jsonPatch from "fast-json-patch";
import { invert, OptionsTree } from "../../mod.ts";
import { check } from "../support/generators.js";
import { canonical, meet } from "./item_keys_model.js";

const plain = (value) => JSON.parse(JSON.stringify(value));
const patched = (value, patch) =>
  jsonPatch.applyPatch(plain(value), plain(patch), true).newDocument;
const few = (item, maxLength = 4) => fc.array(item, { maxLength });
const id = fc.constantFrom(1, "1", 2, 3, true, "a/b", '"~\n');
const scalar = fc.constantFrom(0, 1, "x", null);
const some = (fields, requiredKeys = []) => fc.record(fields, { requiredKeys }).map(plain);
const unique = (item, selector = (it) => it.id) => fc.uniqueArray(item, { maxLength: 4, selector });

const keyedItem = (value) => some({ id, v: value, w: scalar }, ["id"]);
function arrayOf(value) {
  const item = (required) => some({ id, m: some({ name: id }, ["name"]), v: value }, required);
  return fc.oneof(
    { weight: 8, arbitrary: unique(item(["id"])) },
    { weight: 2, arbitrary: unique(item(["m"]), (it) => it.m.name) },
    { weight: 1, arbitrary: few(fc.oneof(item([]), scalar)) },
  );
}
const inner = fc.oneof(scalar, some({ x: scalar, y: scalar }), arrayOf(scalar), arrayOf(scalar));
const document = some({ l: fc.oneof({ weight: 9, arbitrary: arrayOf(inner) }, scalar), k: inner });

/** Long enough for its table to be kept between instructions. */
const LONG = { l: Array.from({ length: 40 }, (_, n) => ({ id: n + 3, m: { name: n + 2 } })) };
const start = fc.constantFrom({}, LONG);
const itemKey = ["/id", "/m/name"];
const merging = fc.record({
  merge: fc.constantFrom("deep", "patch"),
  arrays: fc.constantFrom("replace", "append", "union"),
  itemKey: fc.constantFrom(itemKey, itemKey.toReversed()),
});
const unordered = fc.constantFrom(itemKey, [])
  .map((itemKey) => ({ merge: "sync", arrays: "unordered", itemKey }));

/** Folds documents as one instruction, checks its patch both ways, and returns that. */
function foldChecked(tree, documents, { invertible }) {
  const before = plain(tree);
  const patch = tree.fold(`populate ${documents.map((it) => JSON.stringify(it))}`);
  deepStrictEqual(patched(before, patch), plain(tree));
  if (invertible) deepStrictEqual(patched(tree, invert(patch)), before);
  return patch;
}

Deno.test("keyed and unordered items give the model's tree, and patches to it and back", () => {
  const instructions = few(fc.array(document, { minLength: 1, maxLength: 4 }), 6);
  const modes = fc.oneof(merging, merging, unordered);
  return check(
    fc.property(start, instructions, modes, fc.boolean(), (model, list, mode, invertible) => {
      const options = { ...mode, invertible, expand: false };
      const tree = OptionsTree.from(model, options);
      for (const all of list) {
        const documents = mode.merge === "sync" ? all.slice(0, 1) : all;
        const resumed = OptionsTree.from(plain(tree), options);
        deepStrictEqual(
          foldChecked(tree, documents, options),
          foldChecked(resumed, documents, options),
        );
        model = documents.reduce((old, next) => meet(old, next, mode), model);
        strictEqual(JSON.stringify(tree), JSON.stringify(model));
      }
    }),
    1000,
  );
});

Deno.test("snapshots that are only partly keyed give patches to the tree and back", () => {
  return check(fc.property(few(few(document, 2).filter((it) => it.length > 0), 6), (list) => {
    const options = { merge: "sync", itemKey, invertible: true, expand: false };
    const tree = new OptionsTree(options);
    for (const documents of list) foldChecked(tree, documents, options);
  }));
});

Deno.test("items are found by key whatever apply has done to their array", () => {
  const place = fc.constantFrom(0, 1, 20, 39, 40, 41).map((index) => `/l/${index}`);
  const within = fc.tuple(place, fc.constantFrom("", "/id", "/m", "/m/name")).map((it) =>
    it.join("")
  );
  const operation = fc.record({
    op: fc.constantFrom("add", "replace", "remove", "move"),
    path: within,
    from: within,
    value: fc.oneof(id, keyedItem(scalar), some({ name: id })),
  });
  const update = some({ l: arrayOf(scalar) }, ["l"]);
  const steps = few(fc.tuple(update, few(operation, 2)), 8);
  return check(
    fc.property(steps, merging, fc.boolean(), (steps, mode, invertible) => {
      const options = { ...mode, invertible, expand: false };
      const tree = OptionsTree.from(LONG, options);
      for (const [next, patch] of steps) {
        const expected = meet(plain(tree), next, mode);
        foldChecked(tree, [next], options);
        deepStrictEqual(plain(tree), expected);
        try {
          tree.apply(plain(patch));
        } catch (error) {
          strictEqual(error.code, "patch");
        }
      }
    }),
    1000,
  );
});

const keyed = unique(keyedItem(fc.oneof(scalar, unique(keyedItem(scalar)))));
const anyMerge = fc.constantFrom("sync", "deep", "patch");

Deno.test("no patch rewrites a key, or replaces a keyed item or its array", () => {
  return check(fc.property(few(keyed, 6), anyMerge, (arrays, merge) => {
    const tree = OptionsTree.from({ l: [] }, { merge, itemKey });
    for (const { op, path } of arrays.flatMap((l) => tree.fold(JSON.stringify({ l })))) {
      doesNotMatch(`${op} ${path}`, /\/id$|^replace .*\/(l|\d+)$/);
    }
  }));
});

const shuffled = (array) => fc.shuffledSubarray(array, { minLength: array.length });
const withShuffle = (arrays) => arrays.chain((it) => fc.tuple(fc.constant(it), shuffled(it)));

Deno.test("a shuffle of keyed items, at both levels, is no change", () => {
  return check(fc.property(withShuffle(keyed), anyMerge, ([l, shuffle], merge) => {
    const tree = new OptionsTree({ merge, itemKey });
    tree.fold(JSON.stringify({ l }));
    const turned = shuffle.map((it) => Array.isArray(it.v) ? { ...it, v: it.v.toReversed() } : it);
    deepStrictEqual(tree.fold(JSON.stringify({ l: turned })), []);
  }));
});

Deno.test("a shuffle of unordered items, and of their keys, is no change", () => {
  return check(fc.property(withShuffle(few(inner, 12)), ([l, shuffle]) => {
    const tree = OptionsTree.from({ l }, { merge: "sync", arrays: "unordered" });
    deepStrictEqual(tree.fold(canonical({ l: shuffle })), []);
  }));
});
