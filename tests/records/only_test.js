import { deepStrictEqual, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { OptionsTree } from "../../mod.ts";
import { keyAt, meet } from "../rule/item_keys_model.js";
import { fold, foldInKernel } from "../support/fold.js";
import { check, instruction } from "../support/generators.js";

const plain = (value) => JSON.parse(JSON.stringify(value));
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const partsOf = (pointer) => pointer.split("/").slice(1);
const below = (paths, key) =>
  paths.filter(([first]) => first === "*" || first === `${key}`).map((path) => path.slice(1));

/** `--only` on plain values. It gives `undefined` for what is dropped. */
function keep(value, paths, itemKey = []) {
  if (paths.length === 0) return undefined;
  if (value === null || paths.some((path) => path.length === 0)) return value;
  if (typeof value !== "object") return undefined;
  if (isObject(value)) {
    const entries = Object.entries(value)
      .map(([key, child]) => [key, keep(child, below(paths, key), itemKey)])
      .filter(([, child]) => child !== undefined);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }
  return value.map((item, index) => {
    const rest = below(paths, index);
    if (rest.length === 0 || !isObject(item)) return keep(item, rest, itemKey);
    const keys = itemKey.filter((it) => keyAt(item, it) !== undefined).map(partsOf);
    return keep(item, [...rest, ...keys], itemKey) ?? {};
  }).filter((item) => item !== undefined);
}

function drop(value, paths) {
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value)
    .filter(([key]) => below(paths, key).every((path) => path.length > 0))
    .map(([key, child]) => [key, drop(child, below(paths, key))]);
  return isObject(value) ? Object.fromEntries(entries) : entries.map(([, item]) => item);
}

const { object, array } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 4 }, fc.constantFrom(1, 2, "x", null), tie("object"), tie("array")),
  object: fc.dictionary(fc.constantFrom("a", "b", "id"), tie("value"), { maxKeys: 3 }).map(plain),
  array: fc.array(fc.oneof(tie("object"), tie("value")), { maxLength: 3 }),
}));
const pointer = fc.array(fc.constantFrom("/a", "/a", "/b", "/*", "/*", "/0", "/1"), {
  minLength: 1,
  maxLength: 4,
}).map((parts) => parts.join(""));
const pointers = fc.array(pointer, { minLength: 1, maxLength: 3 });

/** Each gives its options, the document for a record, and the keys that the record goes under. */
const PLACES = [
  [{}, (record) => record, []],
  [{ under: "u" }, (record) => record, ["u"]],
  [{ take: "/r", key: "../k" }, (r) => ({ k: "n", r }), ["n"]],
  [{ take: "/r", key: "../k", under: "u" }, (r) => ({ k: "n", r }), ["u", "n"]],
];

Deno.test("only and then ignore give the model's tree, wherever the record goes", () => {
  const options = fc.record({
    only: pointers,
    ignore: fc.array(pointer, { maxLength: 1 }),
    itemKey: fc.constantFrom([], ["/id"], ["/b/id", "/id"]),
    merge: fc.constantFrom("deep", "patch"),
  });
  const records = fc.array(fc.oneof(object, object, array), { maxLength: 3 });
  const property = (records, options, [place, documentFor, keys]) => {
    const { only, ignore, itemKey } = options;
    const tree = new OptionsTree({ ...options, ...place });
    let model = {};
    for (const record of records) {
      if (Array.isArray(record) ? keys.length === 0 : Object.keys(record).length === 0) continue;
      tree.fold(JSON.stringify(documentFor(record)));
      const kept = drop(keep(record, only.map(partsOf), itemKey) ?? {}, ignore.map(partsOf));
      model = meet(model, keys.reduceRight((value, key) => ({ [key]: value }), kept), options);
      strictEqual(JSON.stringify(tree), JSON.stringify(model));
    }
  };
  return check(fc.property(records, options, fc.constantFrom(...PLACES), property), 1500);
});

Deno.test("a snapshot leaves just what is kept, in JavaScript and in the kernel", () => {
  const snapshots = fc.array(object, { minLength: 1, maxLength: 4 });
  const property = async (snapshots, only) => {
    const input = snapshots.map((it) => `${JSON.stringify(it)}\n`).join("");
    const result = await fold(input, { merge: "sync", only });
    deepStrictEqual(JSON.parse(result.tree), keep(snapshots.at(-1), only.map(partsOf)) ?? {});
    deepStrictEqual(await foldInKernel(input, { merge: "sync", only }), result);
  };
  return check(fc.asyncProperty(snapshots, pointers, property), 60);
});

/** Whether one object gets a key from two hashes or bare keys, so that its value may be replaced. */
function repeatsKeys(items) {
  const flat = items.flatMap((item) => item.items ?? [item]);
  const nameOf = (key) => key.symbol ?? key.string ?? (key.literal === "null" ? "" : key.literal);
  const names = flat.flatMap((
    it,
  ) => [...new Set(it.pairs?.map(([key]) => key).map(nameOf) ?? [nameOf(it)])]);
  return new Set(names).size < names.length ||
    flat.some(({ pairs = [] }) => pairs.some(([, { items }]) => items && repeatsKeys(items)));
}

Deno.test("a Ruby instruction keeps what its own tree would", () => {
  const rule = fc.record({ flags: fc.boolean(), expand: fc.boolean() });
  const property = ({ args, text }, only, rule) => {
    fc.pre(!repeatsKeys(args));
    const [whole, part] = [new OptionsTree(rule), new OptionsTree({ ...rule, only })];
    whole.fold(text);
    part.fold(text);
    deepStrictEqual(plain(part), keep(plain(whole), only.map(partsOf)) ?? {});
  };
  return check(fc.property(instruction, pointers, rule, property));
});

const EXAMPLES = [
  [{ only: "a.x" }, '{"a":{"y":1},"b":2}', {}],
  [{ only: "a.x" }, '{"a":5}', {}],
  [{ only: "a.x" }, '{"a":null}', { a: null }],
  [{ only: "a.x", merge: "patch" }, '{"a":{"x":1}}\n{"a":null}', {}],
  [{ only: "a.x", ignore: "a.x" }, '{"a":{"x":1}}', { a: {} }],
  [{ only: "a.b" }, "populate :c, :a => [:b, :c, :d => 1]", { a: { b: {} } }],
  [{ only: "l[1]" }, '{"l":[5,6,7]}', { l: [6] }],
  [{ only: "l[*].v" }, '{"l":[{"v":1,"w":2},{"w":3},4,null]}', { l: [{ v: 1 }, {}, null] }],
  [{ only: "l[*].v", itemKey: "id" }, '{"l":[{"id":1,"w":2}]}', { l: [{ id: 1 }] }],
  [{ only: "l[*].v", itemKey: "k[1]" }, '{"l":[{"k":[1,2],"w":2}]}', { l: [{ k: [1, 2] }] }],
  [{ only: "v", key: "id" }, '{"id":"a","v":1}\n{"id":"b"}', { a: { v: 1 }, b: {} }],
  [{ only: "v", key: "../id", take: "r" }, '{"id":"a","r":5}', { a: {} }],
  [{ only: "v", key: "id", take: "l[*]" }, '{"l":[{"id":1,"v":2},{"id":3}]}', {
    1: { v: 2 },
    3: {},
  }],
  [{ only: "v", key: "id", deleteWhen: "op=d" }, '{"id":1,"v":2}\n{"id":1,"op":"d"}', {}],
];

Deno.test("only: what is on the way, and records that keep nothing", async () => {
  for (const [options, input, expected] of EXAMPLES) {
    const { tree, errors } = await fold(input, options);
    deepStrictEqual([JSON.parse(tree), errors], [expected, []], JSON.stringify(options));
  }
});

Deno.test("each pointer of only that matched nothing gets a notice", async () => {
  const notices = [];
  const only = ["a", "a.x", "a.typo", "n.x", "l[*].v"];
  await fold('{"a":{"x":1},"n":null}\n{"l":[{"v":1}]}', {
    only,
    onNotice: (it) => notices.push(it),
  });
  deepStrictEqual(notices, ["--only `/a/typo` matched nothing", "--only `/n/x` matched nothing"]);
});

Deno.test("a dot keeps the whole record", () => {
  const tree = new OptionsTree({ only: [".", "a"] });
  tree.fold("populate :a, :b => [:c]");
  deepStrictEqual(plain(tree), { a: {}, b: { c: {} } });
});
