// What is kept about long arrays must stay right through any edit, and any edit that is undone.

import { deepStrictEqual, ok, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import jsonPatch from "fast-json-patch";
import { invert, OptionsTree } from "../../mod.ts";
import { meet } from "../rule/item_keys_model.js";
import { agree, Folding } from "../support/engine.js";
import { check } from "../support/generators.js";

const plain = (value) => JSON.parse(JSON.stringify(value));
const patched = (value, patch) =>
  jsonPatch.applyPatch(plain(value), plain(patch), true).newDocument;
const range = (length, make) => Array.from({ length }, (_, n) => make(n));
const item = (n) => ({ id: n, m: [n] });

const INNER = range(36, item);
/** Its second item has a long array of its own. */
const START = { l: range(36, (n) => n === 1 ? { ...item(n), l: INNER } : item(n)) };
const FAILURE = { op: "remove", path: "/none" };

const id = fc.constantFrom(0, 1, 2, 17, 34, 35, 50, 51);
const anyItem = fc.oneof(
  id.map(item),
  fc.record({ id, m: fc.array(id, { maxLength: 2 }), v: id }, { requiredKeys: [] }).map(plain),
);
const items = fc.array(anyItem, { minLength: 1, maxLength: 2 });
const update = fc.oneof(
  items.map((l) => ({ l })),
  items.map((l) => ({ l: [{ ...item(1), l }] })),
);
const place = fc.tuple(
  fc.constantFrom("/l", "/l", "/l/1/l"),
  fc.constantFrom("/0", "/1", "/2", "/17", "/34", "/35", "/36"),
  fc.constantFrom("", "", "", "/id", "/id", "/m", "/m/0", "/v", "/l"),
).map((steps) => steps.join(""));
const operation = fc.record({
  op: fc.constantFrom("add", "add", "replace", "remove", "move", "copy"),
  path: place,
  from: place,
  value: fc.oneof(id, anyItem, id.map((n) => [n])),
});
const step = fc.tuple(fc.array(operation, { maxLength: 3 }), fc.nat(3), update);
const options = fc.record({
  merge: fc.constantFrom("deep", "patch"),
  arrays: fc.constantFrom("union", "union", "append", "replace"),
  itemKey: fc.constantFrom([], ["/id"], ["/m/0"], ["/m/0", "/id"], ["/v", "/id", "/m/0"]),
  invertible: fc.boolean(),
});

/** Applies those operations that fit, and holds the tree to one that has kept nothing. */
function applyChecked(tree, operations) {
  const fresh = OptionsTree.from(plain(tree));
  for (const operation of plain(operations)) {
    try {
      fresh.apply([operation]);
    } catch {
      throws(() => tree.apply([operation]), { code: "patch" });
      continue;
    }
    tree.apply([operation]);
  }
  strictEqual(JSON.stringify(tree), JSON.stringify(fresh));
}

Deno.test("folds between patches give the model's tree, and patches to it and back", () => {
  return check(
    fc.property(fc.array(step, { minLength: 6, maxLength: 14 }), options, (steps, options) => {
      const tree = OptionsTree.from(START, { ...options, expand: false });
      for (const [operations, chance, next] of steps) {
        if (chance > 0) applyChecked(tree, operations);
        else throws(() => tree.apply([...plain(operations), FAILURE]), { code: "patch" });
        const before = plain(tree);
        const expected = JSON.stringify(meet(before, next, options));
        const patch = tree.fold(JSON.stringify(next));
        strictEqual(JSON.stringify(tree), expected);
        strictEqual(JSON.stringify(patched(before, patch)), expected);
        if (options.invertible) deepStrictEqual(patched(tree, invert(patch)), before);
      }
    }),
    400,
  );
});

const at = (op, path, value) => ({ op, path: `/l/${path}`, value });

/** Patches that a table must notice, each with a fold before it, and an item to fold in after it. */
const EDITS = {
  "an item loses a member": [[at("remove", "5/m")], { id: 5 }],
  "an item loses its key": [[at("remove", "5/id")], { id: 6, v: 1 }],
  "an array in an item loses its item": [[at("remove", "5/m/0")], { id: 5, m: [] }],
  "a key gives way to another": [[at("add", "5/m/0", 99)], { m: [99], v: 1 }],
  "a key no longer stands twice": [[at("add", "3", item(7)), at("remove", "8")], { id: 7, v: 1 }],
  "a key is back": [[at("remove", "5/id"), at("add", "5/id", 99)], { id: 99, v: 1 }],
  "an inner array changes": [[at("remove", "1/l/0")], { ...item(1), l: INNER.slice(1) }],
};

for (const [what, [patches, last]] of Object.entries(EDITS)) {
  Deno.test(`a fold finds what is there after ${what}`, () => {
    for (const itemKey of [[], ["/id"], ["/m/0"]]) {
      const options = { itemKey, arrays: "union", expand: false };
      const tree = OptionsTree.from(START, options);
      for (const patch of patches) {
        deepStrictEqual(tree.fold(JSON.stringify({ l: [item(0)] })), []);
        tree.apply([plain(patch)]);
      }
      const expected = meet(plain(tree), { l: [last] }, options);
      tree.fold(JSON.stringify({ l: [last] }));
      deepStrictEqual(plain(tree), expected);
    }
  });
}

Deno.test("a key at an index is another once an item before it goes", () => {
  const tree = OptionsTree.from({ l: range(36, (n) => [0, n, -1 - n]) }, { itemKey: "/1" });
  deepStrictEqual(tree.fold('{"l":[[0,5,-6]]}'), []);
  tree.apply([{ op: "remove", path: "/l/5/0" }]);
  deepStrictEqual(tree.fold('{"l":[[5,-6]]}'), []);
});

Deno.test("a value stays in a union until the last of its copies is gone, in any order", () => {
  return check(fc.property(fc.array(fc.nat(), { minLength: 12, maxLength: 12 }), (places) => {
    const model = range(24, (n) => n < 12 ? n % 3 : "filler");
    const tree = OptionsTree.from({ l: model }, { arrays: "union" });
    places.forEach((place, gone) => {
      deepStrictEqual(tree.fold(JSON.stringify({ l: model })), []);
      const [value] = model.splice(place %= 12 - gone, 1);
      tree.apply([{ op: "remove", path: `/l/${place}` }]);
      const patch = tree.fold(`{"l":[${value}]}`);
      strictEqual(patch.length, model.includes(value) ? 0 : 1);
      if (patch.length > 0) model.push(value);
    });
  }));
});

Deno.test("an array is right after more patches than it has items, with no fold between", () => {
  const tree = OptionsTree.from({ l: range(400, item) }, { itemKey: "/id" });
  const pathOf = (id) => tree.fold(`{"l":[{"id":${id},"v":1}]}`)[0].path;
  strictEqual(pathOf(399), "/l/399/v");
  for (let n = 0; n < 1000; n++) tree.apply([{ op: "move", from: "/l/0", path: "/l/-" }]);
  strictEqual(pathOf(0), "/l/200/v");
  for (let n = 0; n < 360; n++) tree.apply([{ op: "remove", path: "/l/10" }]);
  strictEqual(pathOf(199), "/l/39/v");
});

Deno.test("an update has its item's index after snapshots on the same tree", () => {
  const edit = fc.tuple(fc.constantFrom(0, 20, -2, -1, Infinity), fc.nat(2), fc.nat(2));
  return check(
    fc.property(fc.array(edit, { minLength: 2, maxLength: 4 }), (edits) => {
      const l = range(44, item);
      const tree = OptionsTree.from({ l }, { itemKey: "/id" });
      const snapshots = Folding.plain({ merge: "sync" }, tree);
      let serial = 100;
      for (const [index, gone, added] of edits) {
        l.splice(index, gone, ...range(added, () => ({ id: serial++ })));
        snapshots.write(`${JSON.stringify({ l })}\n`);
        for (const it of l) it.v = serial;
        const patch = tree.fold(JSON.stringify({ l: l.map(({ id }) => ({ id, v: -1 })) }));
        deepStrictEqual(patch.map(({ path }) => path), l.map((_, index) => `/l/${index}/v`));
        tree.fold(JSON.stringify({ l }));
      }
    }),
    100,
  );
});

Deno.test("items are found by index after the kernel has added and removed some", () => {
  const edit = fc.tuple(fc.constantFrom("a", "b"), fc.nat(49), fc.nat(2), fc.nat(2));
  return check(
    fc.property(fc.array(edit, { minLength: 4, maxLength: 8 }), (edits) => {
      const model = { a: range(70, item), b: range(70, item) };
      let serial = 100;
      const steps = edits.flatMap(([name, index, gone, added]) => {
        model[name].splice(index, gone, ...range(added, () => item(serial++)));
        const [line, expected] = [`${JSON.stringify(model)}\n`, plain(model)];
        return [line, (tree) => {
          tree.apply([{ op: "add", path: "/b/20", value: 0 }, { op: "remove", path: "/b/20" }]);
          for (const [name, items] of Object.entries(expected)) {
            items.forEach(({ id }, index) => strictEqual(tree.get(`/${name}/${index}/id`), id));
          }
        }];
      });
      const { inJavaScript, store } = agree(steps, { merge: "sync" });
      ok(inJavaScript === 0 && store.hasOpenedArray);
    }),
    24,
  );
});
