// Each call's quick way is held to the plain one: text, a new reader, and the printed patch.

import { deepStrictEqual, ok, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import { OptionsTree, PatchLineStream, stringify, sym } from "../../mod.ts";
import { internalsOf } from "../../src/library/options_tree.ts";
import { writeInstruction } from "../../src/library/values/write_value.ts";
import { Folding } from "../support/engine.js";
import { anyInstructions, anyOptions, check, document, documents } from "../support/generators.js";

function outcome(call) {
  try {
    return call();
  } catch (error) {
    if (error.name !== "PopulateError") throw error;
    return { ...error, reason: error.message.replace(/^\d+:\d+: /, "") };
  }
}

const key = fc.constantFrom(
  "a",
  "b",
  "__proto__",
  "toString",
  "a/b",
  "~",
  "é",
  'q"',
  "k".repeat(40),
);
const text = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'ab #{"\\\n\0\x7fé😀', "\ud800"), maxLength: 20 }),
  fc.nat(600).map((length) => "x".repeat(length)),
);
const number = fc.constantFrom(
  ..."0 7 -3 -0 1.10 2.5 1e400 1E2 999999999999999 9007199254740991 -9007199254740993".split(" "),
  "0.12345678901234567890",
);
const { object: exactJson } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      number,
      text.map((it) => JSON.stringify(it)),
      fc.constantFrom("true", "false", "null"),
    ),
    fc.array(tie("value"), { maxLength: 4 }).map((items) => `[${items}]`),
    tie("object"),
  ),
  object: fc.array(fc.tuple(key, tie("value")), { maxLength: 4 })
    .map((pairs) => `{${pairs.map(([name, value]) => `${JSON.stringify(name)}:${value}`)}}`),
}));
const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(
      text,
      key.map(sym),
      fc.constantFrom(null, true, -0, 1.5, 1e21, 2n ** 64n, new Date(0)),
    ),
    fc.array(tie("value"), { maxLength: 3 }),
    { weight: 3, arbitrary: fc.dictionary(key, tie("value"), { maxKeys: 3 }) },
  ),
}));

function pointersIn(value, pointer = "") {
  const entries = typeof value === "object" && value ? Object.entries(value) : [];
  const escape = (name) => name.replaceAll("~", "~0").replaceAll("/", "~1");
  return [
    pointer,
    ...entries.flatMap(([name, inner]) => pointersIn(inner, `${pointer}/${escape(name)}`)),
  ];
}

Deno.test("fold gives the operations that are printed", () => {
  return check(
    fc.property(anyInstructions, anyOptions, fc.boolean(), (texts, options, invertible) => {
      const plain = Folding.plain({ ...options, invertible });
      const tree = new OptionsTree({ ...options, invertible });
      for (const text of texts) {
        const line = plain.write(`${text}\n`);
        const patch = outcome(() => tree.fold(text));
        if (plain.errors.splice(0).length > 0) ok(patch.code);
        else deepStrictEqual(patch, JSON.parse(line || "[]"));
      }
    }),
    100,
  );
});

Deno.test("operations and values spell strings and numbers as the printed patch does", () => {
  return check(
    fc.property(fc.array(exactJson, { maxLength: 4 }), (lines) => {
      const plain = Folding.plain({ invertible: true });
      const [tree, mirror] = [new OptionsTree({ invertible: true }), new OptionsTree()];
      for (const line of lines) {
        const patch = tree.fold(line);
        strictEqual(stringify(patch), plain.write(`${line}\n`).trimEnd() || "[]");
        mirror.apply(patch);
      }
      strictEqual(stringify(mirror.toJSON()), stringify(plain.tree));
    }),
    150,
  );
});

Deno.test("a text is read as a new reader would read it among other lines", () => {
  const piece = fc.constantFrom(
    ...['{"a":1}', '{"b":', "2}", ":c", "populate :d => [", "]", ",", "oops", "[", "# note", " "],
    ...[
      "\n",
      "\n",
      "\r",
      "\x1e",
      "\0",
      "\ufeff",
      "\ud800",
      '{"e":"a long one for the limit"}',
    ],
  );
  const texts = fc.array(fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join("")));
  const options = fc.constantFrom({}, {}, { maxBytes: 20 }, { logs: true });
  return check(
    fc.property(texts, options, (texts, options) => {
      const tree = new OptionsTree(options);
      for (const text of texts) {
        const fresh = OptionsTree.from(tree, options);
        deepStrictEqual(outcome(() => tree.fold(text)), outcome(() => fresh.fold(`${text}\n\n`)));
      }
    }),
    150,
  );
});

Deno.test("populate does what fold does with the values as text", () => {
  const calls = fc.array(fc.array(anyValue, { maxLength: 2 }), { maxLength: 4 });
  const limits = fc.constantFrom({}, {}, { maxDepth: 2 }, { maxBytes: 60 }, { under: "u" });
  const placeless = { line: 0, column: 0, excerpt: "" };
  return check(
    fc.property(calls, anyOptions, limits, (calls, options, limits) => {
      const [tree, plain] = [0, 1].map(() => new OptionsTree({ ...options, ...limits }));
      for (const values of calls) {
        const actual = outcome(() => tree.populate(...values));
        const expected = outcome(() => plain.fold(writeInstruction(values)));
        if (!expected.code) deepStrictEqual(actual, expected);
        else deepStrictEqual(actual, { ...expected, ...placeless, reason: actual.reason });
      }
      strictEqual(stringify(tree), stringify(plain));
    }),
    200,
  );
});

Deno.test("a patch does what the text of each of its operations does, or nothing", () => {
  const op = fc.constantFrom(..."replace replace replace add add remove move copy test".split(" "));
  const value = fc.oneof(fc.constantFrom(1, "text", null), fc.constantFrom([1, 2], { a: 1 }));
  const steps = fc.array(fc.tuple(op, fc.nat(2), fc.nat(), value), { minLength: 2, maxLength: 6 });
  return check(
    fc.property(document, steps, (start, steps) => {
      const [tree, plain] = [0, 1].map(() =>
        OptionsTree.from({ ...start, e: { a: 1, b: [2, 3] } })
      );
      const before = stringify(tree);
      const patch = [];
      let [place, error] = [0];
      for (const [op, stride, source, value] of steps) {
        // Neighbours in this list share their parents, as the operations of a fold do.
        const pointers = pointersIn(plain.toJSON()).slice(1).concat("/new");
        const path = pointers[(place += stride) % pointers.length];
        const from = pointers[source % pointers.length];
        patch.push(op === "move" || op === "copy" ? { op, from, path } : { op, path, value });
        if ((error = outcome(() => plain.apply(stringify(patch.slice(-1)))))) break;
      }
      strictEqual(outcome(() => tree.apply(patch))?.reason, error?.reason);
      strictEqual(stringify(tree), error ? before : stringify(plain));
      strictEqual(internalsOf(tree).store.jsonSize, new Blob([stringify(tree)]).size);
    }),
    200,
  );
});

Deno.test("get finds the same in the text of an array as in its nodes", () => {
  const json = fc.oneof(exactJson, documents.map((list) => JSON.stringify(list)));
  return check(
    fc.property(json, (json) => {
      const [closed, open] = [0, 1].map(() => OptionsTree.from(`{"list":[1,${json}]}`));
      open.apply([{ op: "test", path: "/list/0", value: 1 }]);
      for (const pointer of pointersIn(open.get("/list"), "/list").slice(0, 12)) {
        for (const end of ["", "/0", "/-", "/a", "/01", "/none/~"]) {
          const [actual, expected] = [closed, open].map((it) =>
            outcome(() => it.get(pointer + end))
          );
          deepStrictEqual(actual, expected);
        }
      }
    }),
    60,
  );
});

Deno.test("get opens a long array that is read often, but not while a stream folds much", async () => {
  const tree = OptionsTree.from({ list: Array.from({ length: 1000 }, (_, n) => n) });
  const { store } = internalsOf(tree);
  const line = (_, n) => `{"n":${n},"text":"${"x".repeat(1000)}"}\n`;
  const lines = ReadableStream.from(Array.from({ length: 50 }, line));
  for await (const _ of lines.pipeThrough(new PatchLineStream({ tree }))) {
    strictEqual(tree.get("/list/999"), 999);
  }
  ok(!store.hasOpenedArray);
  for (let n = 0; n < 50; n++) strictEqual(tree.get(`/list/${n}`), n);
  ok(store.hasOpenedArray);
});

Deno.test("more strings than are decoded at once all reach their places", () => {
  const value = Object.fromEntries(
    Array.from({ length: 900 }, (_, n) => [`k${n}`, `${n}`.padEnd(99)]),
  );
  deepStrictEqual(new OptionsTree().populate({ value })[0].value, value);
});

Deno.test("a value's toJSON may call the library", () => {
  const tree = new OptionsTree();
  tree.populate({ a: 1, b: { toJSON: () => tree.populate({ c: 3 }).length } });
  strictEqual(stringify(tree), '{"c":3,"a":1,"b":1}');
});

Deno.test("a cycle is found at any depth, and a value that is only repeated is none", () => {
  const nest = (value, depth) => depth === 0 ? value : nest([value], depth - 1);
  for (const depth of [0, 14, 15, 16, 30]) {
    const [ring, shared] = [[], nest({}, depth)];
    ring.push(nest(ring, depth));
    throws(() => stringify(ring), { code: "value", message: /^a cycle/ });
    strictEqual(stringify([shared, shared]), JSON.stringify([shared, shared]));
  }
});

Deno.test("a value without a JSON form is named by its place in the patch", () => {
  const patch = [{ op: "remove", path: "/none" }, { op: "add", path: "/a", value: [NaN] }];
  throws(() => new OptionsTree().apply(patch), { code: "value", message: /\/1\/value\/0/ });
});
