import { deepStrictEqual, ok, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import jsonPatch from "fast-json-patch";
import { OptionsTree, stringify } from "../../mod.ts";
import { internalsOf } from "../../src/library/options_tree.ts";
import { utf8 } from "../support/fold.js";
import { check, document } from "../support/generators.js";

const START = '{"a":{"n":1.0,"l":[1,{"x":2,"y":3}]},"z":0}';

for (
  const [operation, tree] of [
    [{ op: "add", path: "/a/l/-", value: [] }, '{"a":{"n":1.0,"l":[1,{"x":2,"y":3},[]]},"z":0}'],
    [{ op: "move", from: "/a/l/0", path: "/a/l/1" }, '{"a":{"n":1.0,"l":[{"x":2,"y":3},1]},"z":0}'],
    [{ op: "move", from: "/a/l/1", path: "" }, '{"x":2,"y":3}'],
    [{ op: "move", from: "/a/n", path: "/a" }, '{"a":1.0,"z":0}'],
    [{ op: "move", from: "/a", path: "/a" }, START],
    [{ op: "copy", from: "", path: "/a" }, `{"a":${START},"z":0}`],
    [{ op: "replace", path: "", value: { b: 1 } }, '{"b":1}'],
    [{ op: "test", path: "/a", value: { l: [1, { y: 3, x: 2 }], n: 1 } }, START],
  ]
) {
  Deno.test(`apply: ${JSON.stringify(operation)}`, () => {
    const patched = OptionsTree.from(START);
    patched.apply([operation]);
    strictEqual(stringify(patched), tree);
  });
}

for (
  const [operation, message] of [
    [{ op: "delete", path: "/a" }, /no operation `delete`/],
    [{ op: "add", path: "/a/x" }, /no "value"/],
    [{ op: "copy", path: "/a/x" }, /no string "from"/],
    [{ op: "add", path: "", value: [] }, /must stay an object/],
    [{ op: "remove", path: "" }, /whole tree/],
    [{ op: "add", path: "a", value: 1 }, /must start with/],
    [{ op: "add", path: "/x/y", value: 1 }, /`\/x\/y` does not exist/],
    [{ op: "replace", path: "/a/x", value: 1 }, /does not exist/],
    ...["3", "01", "-1", "x", ""].map((
      index,
    ) => [{ op: "add", path: `/a/l/${index}`, value: 1 }, /cannot be added/]),
    [{ op: "remove", path: "/a/l/-" }, /does not exist/],
    [{ op: "add", path: "/a/n/x", value: 1 }, /cannot be added/],
    [{ op: "move", from: "/a", path: "/a/b" }, /into itself/],
    [{ op: "test", path: "/a/n", value: "1.0" }, /does not hold/],
    [7, /must be an object/],
  ]
) {
  Deno.test(`apply refuses ${JSON.stringify(operation)}`, () => {
    const tree = OptionsTree.from(START);
    throws(() => tree.apply([{ op: "move", from: "/z", path: "/y" }, operation]), {
      code: "patch",
      message,
    });
    strictEqual(stringify(tree), START);
  });
}

Deno.test("apply refuses a patch that is no array", () => {
  throws(() => new OptionsTree().apply({}), { code: "patch", message: /array/ });
});

Deno.test("test compares numbers by their exact value", () => {
  const test = (a, b) =>
    OptionsTree.from(`{"n":${a}}`).apply(`[{"op":"test","path":"/n","value":${b}}]`);
  for (const pair of [["100", "1e2"], ["0.50", "5E-1"], ["-0", "0.0e7"]]) test(...pair);
  for (const pair of [["9007199254740993", "9007199254740992"], ["1e400", "1e401"], ["1", "-1"]]) {
    throws(() => test(...pair), { code: "patch" });
  }
});

Deno.test("copies that would double the tree again and again are refused", () => {
  const tree = OptionsTree.from({ a: "x".repeat(1000) });
  const doublings = Array.from({ length: 60 }, (_, n) => ({ op: "copy", from: "", path: `/${n}` }));
  throws(() => tree.apply(doublings), { code: "patch", message: /16 MiB/ });
  deepStrictEqual(Object.keys(tree.toJSON()), ["a"]);
  tree.apply(doublings.slice(0, 10));
  ok(stringify(tree).length > 1e6);
});

function pointersIn(value, pointer = "") {
  if (!(value instanceof Object)) return [pointer];
  const below = Object.entries(value).flatMap(([key, item]) =>
    pointersIn(item, `${pointer}/${jsonPatch.escapePathComponent(key)}`)
  );
  return [pointer, ...below];
}

const step = fc.tuple(
  fc.constantFrom("add", "remove", "replace", "move", "copy", "test"),
  fc.nat(),
  fc.nat(),
  document,
);

/** An operation that fits `object`, made from dice. */
function operationFor(object, [op, a, b, value]) {
  const pointers = pointersIn(object).slice(1);
  if (pointers.length === 0) return { op: "add", path: "/new", value };
  const [path, from] = [a, b].map((n) => pointers[n % pointers.length]);
  // A move shifts the items behind its source, which could take the target away.
  if (op === "move") return { op, from, path: `/moved${a}` };
  return {
    op,
    path,
    from,
    value: op === "test" ? jsonPatch.getValueByPointer(object, path) : value,
  };
}

Deno.test("any patch does what fast-json-patch does, or if its end fails, nothing", () =>
  check(
    fc.property(document, fc.array(step, { maxLength: 12 }), (start, steps) => {
      start = { ...start, long: [...Array(20).keys()] };
      const [tree, expected] = [OptionsTree.from(start), structuredClone(start)];
      const patch = steps.map((dice) => {
        const operation = structuredClone(operationFor(expected, dice));
        jsonPatch.applyOperation(expected, structuredClone(operation));
        return operation;
      });
      throws(() => tree.apply([...patch, { op: "remove", path: "/no such key" }]), /no such key/);
      strictEqual(stringify(tree), JSON.stringify(start));
      tree.apply(patch);
      for (const pointer of pointersIn(expected)) {
        deepStrictEqual(tree.get(pointer), jsonPatch.getValueByPointer(expected, pointer));
      }
      strictEqual(internalsOf(tree).store.jsonSize, utf8(stringify(tree)).length);
    }),
    600,
  ));
