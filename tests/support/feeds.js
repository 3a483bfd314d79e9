/** Seeded feeds of snapshots, in which a few values change, come, go or move each time. */

import * as fc from "fast-check";

const KEYS = ["id", "a", "b", "c"];

function feedFrom(seed) {
  const roll = (bound) => ((seed = Math.imul(seed, 1103515245) + 12345 | 0) >>> 8) % bound;
  const some = (most, make) => Array.from({ length: roll(most + 1) }, make);
  const record = (depth) => ({
    id: roll(40),
    ...Object.fromEntries(some(3, () => [KEYS[1 + roll(3)], value(depth - 1)])),
  });
  const makers = [
    () => roll(3),
    () => ["x", "1", null, true][roll(4)],
    record,
    (depth) => some(5, () => record(depth)),
    (depth) => some(4, () => value(depth - 1)),
  ];
  const value = (depth) => makers[roll(depth > 0 ? makers.length : 2)](depth);

  function edit(container) {
    const keys = Object.keys(container);
    const key = keys[roll(keys.length)];
    const old = container[key];
    if (typeof old === "object" && old !== null && roll(4) > 0) return edit(old);
    const [removes, adds] = [roll(3) > 0, roll(4) > 0];
    const added = old !== undefined && roll(2)
      ? structuredClone(old)
      : roll(2)
      ? record(1)
      : value(1);
    if (Array.isArray(container)) {
      if (removes) container.splice(Number(key), 1);
      if (adds) container.splice(roll(container.length + 1), 0, added);
    } else {
      if (removes) delete container[key];
      if (adds) container[key && roll(2) ? key : KEYS[roll(4)]] = added;
    }
  }

  const state = { a: some(8, () => record(3)), b: record(3), c: value(3) };
  return Array.from({ length: 10 }, () => {
    some(3, () => edit(state));
    return structuredClone(state);
  });
}

export const feed = fc.noBias(fc.noShrink(fc.integer())).map(feedFrom);

export const feedOptions = fc.record({
  merge: fc.constant("sync"),
  itemKey: fc.constantFrom([], [], ["/id"], ["/a/0/id", "/id"], ["/0"]),
  arrays: fc.constantFrom("replace", "replace", "unordered"),
  ignore: fc.constantFrom([], [], ["**/b"], ["/a/1", "/a/*/a/0"]),
  invertible: fc.boolean(),
});
