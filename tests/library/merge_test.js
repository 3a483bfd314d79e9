import { deepStrictEqual, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import { OptionsTree, stringify, sym } from "../../mod.ts";
import { check } from "../support/generators.js";

Deno.test("merge keeps arrays, where populate would take them for subkeys", () => {
  const tree = new OptionsTree({ symbols: "prefixed" });
  const data = { servers: [{ host: "a" }, { host: "b" }], none: [], id: 2n ** 60n };
  strictEqual(tree.merge(data).length, 3);
  deepStrictEqual(tree.merge({ names: [sym("a")] }, [{ at: new Date(0) }]), [
    { op: "add", path: "/names", value: ["a"] },
    { op: "add", path: "/at", value: "1970-01-01T00:00:00.000Z" },
  ]);
  deepStrictEqual(tree.merge(), []);
  deepStrictEqual(tree.toJSON(), { ...data, names: ["a"], at: "1970-01-01T00:00:00.000Z" });
});

Deno.test("merge takes all of its values or none", () => {
  const tree = new OptionsTree({ maxDepth: 2, scan: true });
  for (
    const [value, code] of [
      ["a", "argument"],
      [null, "argument"],
      [[1], "argument"],
      [{ f() {} }, "value"],
      [{ a: { b: {} } }, "max-depth"],
    ]
  ) {
    throws(() => tree.merge(value), { code, line: 0 });
    throws(() => tree.merge({ fine: 1 }, value), { code, line: 0 });
  }
  deepStrictEqual(tree.toJSON(), {});
});

const key = fc.constantFrom("a", "b", "id", "#{x}");
const { object, value } = fc.letrec((tie) => ({
  object: fc.dictionary(key, tie("value"), { maxKeys: 3 }),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, false, 1, "x"),
    tie("object"),
    fc.array(tie("value"), { maxLength: 3 }),
  ),
}));
const options = fc.constantFrom(
  {},
  { merge: "sync", itemKey: "/id" },
  { merge: "patch", arrays: "union" },
  { merge: "keep", flags: true },
  { key: "/id", ignore: "/a" },
  { take: "/a" },
  { under: "u" },
);

Deno.test("merge does what folding the values' JSON text does", async () => {
  const calls = fc.array(fc.array(fc.oneof(object, object, value), { maxLength: 2 }), {
    maxLength: 4,
  });
  await check(fc.property(options, calls, (options, calls) => {
    const [merged, folded] = [new OptionsTree(options), new OptionsTree(options)];
    const attempt = (work) => {
      try {
        return stringify(work());
      } catch ({ name }) {
        return name;
      }
    };
    for (const values of calls) {
      strictEqual(
        attempt(() => merged.merge(...values)),
        attempt(() => folded.fold(values.map((it) => JSON.stringify(it)).join("\n"))),
      );
    }
    strictEqual(stringify(merged), stringify(folded));
  }));
});
