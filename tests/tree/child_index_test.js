import { ok } from "node:assert/strict";
import * as fc from "fast-check";
import { ChildIndex } from "../../src/tree/indexes/child_index.ts";
import { check } from "../support/generators.js";

function has(index, hash, node) {
  let slot = index.firstSlot(hash);
  while (index.nodeAt(slot) !== 0 && index.nodeAt(slot) !== node) slot = index.nextSlot(slot);
  return index.nodeAt(slot) === node && index.hashAt(slot) === hash;
}

/** Near the end of a table of any size, so that runs wrap around before and after it grows. */
const anyCrowdedHash = fc.tuple(fc.nat(15), fc.integer({ min: -4, max: 3 }))
  .map(([sixteens, offset]) => sixteens * 16 + offset);

Deno.test("the index finds every entry as it grows, also where runs wrap around", () =>
  check(
    fc.property(
      fc.array(anyCrowdedHash, { minLength: 12, maxLength: 120, size: "max" }),
      (hashes) => {
        const index = new ChildIndex();
        hashes.forEach((hash, i) => index.add(hash, i + 1));
        ok(hashes.every((hash, i) => has(index, hash, i + 1)));
      },
    ),
  ));

Deno.test("a cleared index has only the later entries, whether it keeps its room or not", () => {
  const index = new ChildIndex();
  let first = 1;
  for (const count of [1000, 900, 1, 1, 40]) {
    const nodes = Array.from({ length: count }, (_, i) => first + i);
    for (const node of nodes) index.add(node, node);
    ok(nodes.every((node) => has(index, node, node)));
    index.clear();
    ok(!nodes.some((node) => has(index, node, node)));
    first += count;
  }
});
