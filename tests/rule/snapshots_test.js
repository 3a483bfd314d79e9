import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { CachedHashes } from "../../src/tree/indexes/cached_hashes.ts";
import { ValueHashes } from "../../src/tree/indexes/value_hashes.ts";
import { Node } from "../../src/tree/store.ts";
import { Folding } from "../support/engine.js";
import { feed, feedOptions } from "../support/feeds.js";
import { check } from "../support/generators.js";

const lineOf = (snapshot, rest = "") => `${JSON.stringify(snapshot)}${rest}\n`;

Deno.test("passing over what a snapshot has not changed gives the patches of building it all", () =>
  check(
    fc.property(feed, feedOptions, (snapshots, options) => {
      const [quick, plain] = [Folding.plain(options), Folding.plain(options)];
      for (const snapshot of snapshots) {
        // A second argument has the whole state built outside the tree.
        strictEqual(quick.write(lineOf(snapshot)), plain.write(lineOf(snapshot, ", {}")));
      }
      deepStrictEqual(quick.state, plain.state);
    }),
    150,
  ));

Deno.test("a kept hash is the one that the value has now", () =>
  check(
    fc.property(feed, feedOptions, (snapshots, options) => {
      const folding = Folding.plain(options);
      const { store } = folding;
      for (const snapshot of snapshots) {
        folding.write(lineOf(snapshot));
        // Only items are hashed, so until there are some the store tells no watcher of its edits.
        if (!store.hasOpenedArray) continue;
        strictEqual(
          CachedHashes.of(store).compute(Node.ROOT),
          new ValueHashes(store).compute(Node.ROOT),
        );
      }
    }),
    50,
  ));

/** How often the store's `method` is called for the last of the snapshots. */
function callsForLast(method, snapshots, options) {
  const folding = Folding.plain({ merge: "sync", ...options });
  for (const snapshot of snapshots.slice(0, -1)) folding.write(lineOf(snapshot));
  const { store } = folding;
  const original = store[method].bind(store);
  let calls = 0;
  store[method] = (...query) => (calls++, original(...query));
  ok(folding.write(lineOf(snapshots.at(-1))).length > 0);
  return calls;
}

Deno.test("only the items that changed are built, also where the tree has another order", () => {
  const items = Array.from({ length: 100 }, (_, id) => ({ id, n: 0 }));
  const reversed = items.toReversed();
  const snapshots = [items, reversed, reversed.with(50, { id: 49, n: 1 })]
    .map((items) => ({ pages: [{ id: 0, items }] }));
  ok(callsForLast("append", snapshots, { itemKey: ["/id"] }) < 10);
});

Deno.test("no node is compared again for each container around it", () => {
  const depth = 200;
  for (const wrap of [(a) => ({ b: {}, a }), (a) => ({ a: [{ b: 0 }, a] })]) {
    const nest = (leaf) => Array.from({ length: depth }).reduce(wrap, leaf);
    ok(callsForLast("find", [0, 1, 2].map(nest)) < depth * 20);
  }
});
