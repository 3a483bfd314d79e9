import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import { OptionsTree } from "../../mod.ts";
import { internalsOf } from "../../src/library/options_tree.ts";
import { ValueHashes } from "../../src/tree/indexes/value_hashes.ts";
import { ValueIds } from "../../src/tree/indexes/value_ids.ts";
import { NodeAliases } from "../../src/tree/node_aliases.ts";
import { openArray } from "../../src/tree/open_array.ts";
import { Node } from "../../src/tree/store.ts";
import { check } from "../support/generators.js";

class CollidingHashes extends ValueHashes {
  compute() {
    return 0;
  }
}

function childrenOf(store, node) {
  const children = [];
  for (let child = store.firstChild(node); child !== Node.NONE; child = store.nextSibling(child)) {
    children.push(child);
  }
  return children;
}

/** A store with the two values of `json`, and their nodes. */
function load(json) {
  const { store } = internalsOf(OptionsTree.from(json));
  return [store, ...childrenOf(store, Node.ROOT)];
}

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, "0", "1", null, "null"),
    fc.array(tie("value"), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom("a", "b"), tie("value"), { noNullPrototype: true }),
  ),
}));

for (const Hashes of [ValueHashes, CollidingHashes]) {
  Deno.test(`with ${Hashes.name}, items share a number exactly when they are equal`, () =>
    check(fc.property(fc.array(value), fc.array(value), (a, b) => {
      const [store, ...arrays] = load(JSON.stringify({ a, b }));
      const numbers = new ValueIds(store, new Hashes(store), new NodeAliases());
      numbers.assign(...arrays);
      const found = arrays.flatMap((array) => childrenOf(store, array)).map((n) => numbers.of(n));
      const values = [...a, ...b];
      deepStrictEqual(
        found.map((number) => found.indexOf(number)),
        values.map((value) => values.findIndex((other) => isDeepStrictEqual(value, other))),
      );
    })));
}

Deno.test("a difference in type is not cancelled by one in the text", () => {
  const digits = [...Array(10).keys()];
  const [store, array] = load(JSON.stringify({ a: [...digits, ...digits.map(String)] }));
  openArray(store, array);
  const hashes = new Set(childrenOf(store, array).map((n) => new ValueHashes(store).compute(n)));
  strictEqual(hashes.size, digits.length * 2);
});
