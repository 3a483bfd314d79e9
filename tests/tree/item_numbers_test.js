import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import * as fc from "fast-check";
import { OptionsTree } from "../../mod.ts";
import { internalsOf } from "../../src/library/options_tree.ts";
import { ItemNumbers } from "../../src/tree/item_numbers.ts";
import { Node } from "../../src/tree/store.ts";
import { ValueHashes } from "../../src/tree/value_hashes.ts";
import { check } from "../support/generators.js";

class CollidingHashes extends ValueHashes {
  compute(top, visitItem) {
    super.compute(top, (item) => visitItem(item, 0));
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
      const numbers = new ItemNumbers(store, new Hashes(store));
      numbers.assign(...arrays);
      const found = arrays.flatMap((array) => childrenOf(store, array)).map((n) => numbers.of(n));
      const values = [...a, ...b];
      deepStrictEqual(
        found.map((number) => found.indexOf(number)),
        values.map((value) => values.findIndex((other) => isDeepStrictEqual(value, other))),
      );
    })));
}

Deno.test("numbering compares no node again for each array around it", () => {
  const depth = 500;
  const nest = `${'[{"a":'.repeat(depth)}0${"}]".repeat(depth)}`;
  const [store, a, b] = load(`{"a":${nest},"b":${nest}}`);
  const find = store.find.bind(store);
  let searches = 0;
  store.find = (...query) => (searches++, find(...query));
  const numbers = new ItemNumbers(store);
  numbers.assign(a, b);
  strictEqual(numbers.of(store.firstChild(a)), numbers.of(store.firstChild(b)));
  ok(searches < depth * 2);
});

Deno.test("a difference in type is not cancelled by one in the text", () => {
  const digits = [...Array(10).keys()];
  const [store, array] = load(JSON.stringify({ a: [...digits, ...digits.map(String)] }));
  const hashes = new Set();
  new ValueHashes(store).compute(array, (_item, hash) => hashes.add(hash));
  strictEqual(hashes.size, digits.length * 2);
});
