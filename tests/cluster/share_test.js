import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import {
  anonymousSender,
  FoldedBatches,
  MEMORY_MS,
} from "../../src/cluster/store/folded_batches.ts";
import { shareOf } from "../../src/cluster/work/share.ts";
import { check } from "../support/generators.js";

Deno.test("workers settle in two steps on even shares, and only give up what is too much", () =>
  check(
    fc.property(fc.array(fc.nat(6), { minLength: 1, maxLength: 40 }), fc.nat(5), (owners, last) => {
      const partitions = [...owners.keys()];
      const workers = Array.from({ length: last + 1 }, (_, n) => `${n}`);
      const start = new Map(workers.map((it) => [
        it,
        partitions.filter((p) => `${owners[p]}` === it),
      ]));
      const step = (assignments) =>
        new Map(workers.map((it) => [it, shareOf(it, assignments, partitions)]));
      const all = (assignments) => [...assignments.values()].flat().sort((a, b) => a - b);
      const end = step(step(start));
      strictEqual(new Set(all(step(start))).size, all(step(start)).length);
      deepStrictEqual(all(end), partitions);
      deepStrictEqual(step(end), end);
      for (const [worker, share] of end) {
        ok(Math.abs(share.length - partitions.length / workers.length) < 1);
        const kept = share.filter((it) => start.get(worker).includes(it));
        strictEqual(kept.length, Math.min(share.length, start.get(worker).length));
      }
    }),
  ));

Deno.test("a snapshot forgets senders without an ID that are long gone, and no others", () => {
  const [folded, old, recent] = [new FoldedBatches(), anonymousSender(), anonymousSender()];
  folded.add({ sender: "named", number: 7 }, 0);
  folded.add({ sender: old, number: 1 }, 0);
  folded.add({ sender: recent, number: 1 }, 2);
  folded.add({ sender: "other", number: 1 }, MEMORY_MS + 1);
  deepStrictEqual(Object.keys(folded.takeAll()), ["named", recent, "other"]);
  deepStrictEqual([6, 7, 8].map((number) => folded.has({ sender: "named", number })), [
    true,
    true,
    false,
  ]);
});
