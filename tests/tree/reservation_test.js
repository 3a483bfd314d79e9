import { ok, strictEqual } from "node:assert/strict";
import { OptionsTree } from "../../mod.ts";
import { grow, growTreesInOneStep, MAX_WORDS } from "../../src/bytes/allocate.ts";
import { slow } from "../support/effort.js";

const MIB = 2 ** 20;

/** The bytes of the typed arrays that `work` makes, except those that it copies into a larger one. */
function reservedBy(work) {
  const arrays = new Set();
  const types = [Uint8Array, Int32Array];
  for (const Type of types) {
    Type.prototype.constructor = globalThis[Type.name] = new Proxy(Type, {
      construct(Type, parameters) {
        const array = new Type(...parameters);
        if (typeof parameters[0] !== "number") return array;
        arrays.add(array);
        array.set = (source, offset) => {
          if (source.length < array.length) arrays.delete(source);
          Type.prototype.set.call(array, source, offset);
        };
        return array;
      },
    });
  }
  try {
    work();
  } finally {
    for (const Type of types) Type.prototype.constructor = globalThis[Type.name] = Type;
  }
  return [...arrays].reduce((bytes, array) => bytes + array.byteLength, 0);
}

const list = (length, make) => Array.from({ length }, (_, i) => make(i));
const keys = (prefix) => `{${list(70_000, (i) => `"${prefix}${i}":${i}`)}}`;
const records = (offset) => `{"l":[${list(40_000, (i) => `{"id":${i},"size":${i + offset}}`)}]}`;
const lines = list(
  20_000,
  (i) => `:t${i % 99} => [:u${i} => [:quota => ${i}, :roles => [:a, :b]]]`,
);

for (
  const [name, options, texts] of [
    ["short keys", {}, [keys("k")]],
    ["many lines", {}, [lines.join("\n")]],
    ["keys that all go", { merge: "sync", invertible: true }, [keys("j"), keys("k")]],
    ["records in snapshots", { merge: "sync" }, [records(0), records(1)]],
  ]
) {
  slow(Deno.test)(`a tree of 1 MB of ${name} reserves at most 64 MiB`, () => {
    const bytes = reservedBy(() => {
      const tree = new OptionsTree(options);
      for (const text of texts) tree.fold(text);
      strictEqual(Math.round(JSON.stringify(tree).length / 1e6), 1);
    });
    ok(bytes > MIB && bytes <= 64 * MIB, `${bytes / MIB} MiB`);
  });
}

Deno.test("a tree's array is copied for the last time at 8 MiB, until it has 1 GiB", () => {
  const full = new Int32Array(2 * MIB);
  strictEqual(grow(full, full.length + 1, MAX_WORDS).byteLength, 1024 * MIB);
});

// It holds for the rest of this file.
Deno.test("in the cluster, that is at 1 MiB, and other arrays grow as ever", () => {
  growTreesInOneStep();
  const full = new Int32Array(MIB / 4);
  strictEqual(grow(full, full.length + 1, MAX_WORDS).byteLength, 1024 * MIB);
  strictEqual(grow(full, full.length + 1).byteLength, 4 * MIB);
});
