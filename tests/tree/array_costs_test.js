// A step that touches one item must not cost more in a longer array. Work is counted, not timed.

import { ok, strictEqual, throws } from "node:assert/strict";
import { OptionsTree, PatchLineStream, PopulateStream } from "../../mod.ts";
import { Nodes } from "../../src/tree/nodes.ts";
import { Folding } from "../support/engine.js";

const [SHORT, LONG] = [300, 3000];
/** The first steps may open the array and index it. */
const [FIRST_STEPS, STEPS] = [40, 30];

/** What each call of these counts for: nodes that are read, bytes searched, and words moved. */
const METERS = [
  ...["type", "parent", "nextSibling", "previousSibling"].map((
    name,
  ) => [Nodes.prototype, name, () => 1]),
  [DataView.prototype, "getUint8", () => 1],
  [Object.getPrototypeOf(Int32Array.prototype), "copyWithin", (_, from, to) => (to - from) / 16],
];

async function workOf(run) {
  let work = 0;
  const originals = METERS.map(([owner, name]) => owner[name]);
  METERS.forEach(([owner, name, weigh], i) => {
    owner[name] = function (...values) {
      work += weigh(...values);
      return originals[i].apply(this, values);
    };
  });
  try {
    await run();
  } finally {
    METERS.forEach(([owner, name], i) => owner[name] = originals[i]);
  }
  return work;
}

/** `prepare` takes a length, and returns the function that takes the step with a given number. */
function costTest(name, prepare) {
  Deno.test(`the length of an array adds no work: ${name}`, async () => {
    const works = [];
    for (const length of [SHORT, LONG]) {
      const step = prepare(length);
      const take = async (from, to) => {
        for (let n = from; n < to; n++) await step(n);
      };
      await take(0, FIRST_STEPS);
      works.push(await workOf(() => take(FIRST_STEPS, FIRST_STEPS + STEPS)));
    }
    ok(works[0] > 0 && works[1] < works[0] * 1.5, `${works.join(" became ")}`);
  });
}

const item = (id) => ({ id, email: `e${id}`, v: { n: 0 } });
const items = (length) => Array.from({ length }, (_, id) => item(id));
const fold = (tree, ...l) => tree.fold(JSON.stringify({ l }));
const TWO_KEYS = { itemKey: ["/email", "/id"], expand: false };
const MODES = {
  itemKey: { itemKey: "/id" },
  "two keys and old values": { ...TWO_KEYS, invertible: true, merge: "patch" },
  union: { arrays: "union" },
  "union and old values": { arrays: "union", invertible: true },
};

for (const [where, share] of [["first", 0], ["in the middle", 0.5], ["last", 1]]) {
  costTest(`updates of the first key, which the item ${where} lacks`, (length) => {
    const l = items(length).toSpliced(length * share, 0, { id: -1 });
    const tree = OptionsTree.from({ l }, TWO_KEYS);
    return (id) => strictEqual(fold(tree, { id, email: `new${id}` })[0].op, "replace");
  });
}

costTest("an item without the first key comes and goes", (length) => {
  const tree = OptionsTree.from({ l: items(length) }, { ...TWO_KEYS, merge: "patch" });
  return (n) => {
    fold(tree, { id: 200, email: n % 2 ? "back" : null });
    fold(tree, { id: n, email: `e${n}`, v: n });
  };
});

costTest("updates go by each key in turn, and change the other", (length) => {
  const tree = OptionsTree.from({ l: items(length) }, TWO_KEYS);
  return (n) => {
    fold(tree, { email: `e${n}`, id: -1 - n });
    strictEqual(fold(tree, { id: -1 - n, v: 1 })[0].path, `/l/${n}/v`);
  };
});

costTest("all items have one key and value, and the first goes", (length) => {
  const l = items(length).fill(item(0));
  const tree = OptionsTree.from({ l }, { itemKey: "/id", arrays: "union" });
  return () => {
    strictEqual(fold(tree, item(0)).length, 0);
    tree.apply([{ op: "remove", path: "/l/0" }]);
  };
});

costTest("keyed arrays in keyed items", (length) => {
  const l = items(length).with(5, { id: 5, l: items(length) });
  const tree = OptionsTree.from({ l }, { itemKey: "/id" });
  return (n) => {
    tree.apply([{ op: "remove", path: "/l/5/l/0" }, { op: "move", from: "/l/5", path: "/l/6" }]);
    strictEqual(fold(tree, { id: 5, l: [{ id: 200, v: n }] })[0].path, `/l/6/l/${199 - n}/v`);
    tree.apply([{ op: "move", from: "/l/6", path: "/l/5" }]);
  };
});

/** Each takes the pointers of two items, and a number that no item has. */
const PATCHES = {
  add: (path, _, n) => [{ op: "add", path, value: item(n) }],
  remove: (path) => [{ op: "remove", path }],
  replace: (path, _, n) => [{ op: "replace", path, value: item(n) }],
  move: (path, from) => [{ op: "move", from, path }],
  copy: (path, from) => [{ op: "copy", from, path }, { op: "remove", path }],
  "a change inside": (path, _, n) => [{ op: "add", path: `${path}/v/n`, value: n }],
  "a new key": (path, _, n) => [{ op: "replace", path: `${path}/id`, value: n }],
};

for (const [mode, options] of Object.entries(MODES)) {
  for (const [what, patchFor] of Object.entries(PATCHES)) {
    costTest(`${mode}, after ${what} anywhere, also undone`, (length) => {
      const tree = OptionsTree.from({ l: items(length) }, options);
      const places = [0, length / 2, length - 1].map((index) => `/l/${index}`);
      return (n) => {
        const patch = patchFor(places[n % 3], places[(n + 1) % 3], -1 - n);
        throws(() => tree.apply([...patch, { op: "remove", path: "/none" }]), /none/);
        fold(tree, item(length + n));
        tree.apply(patch);
        fold(tree, item(length - 100));
      };
    });
  }
}

function live(Stream, options) {
  const stream = new Stream(options);
  const [writer, reader] = [stream.writable.getWriter(), stream.readable.getReader()];
  return (line) => (writer.write(line), reader.read());
}

function inKernel(options, tree) {
  const folding = Folding.inKernel(options, tree);
  return (line) => {
    folding.write(line);
    // Only with snapshots does the kernel go on once an array is open.
    if (options.merge === "sync") strictEqual(folding.inJavaScript, 0);
  };
}

const STREAMS = {
  PatchLineStream: (tree) => live(PatchLineStream, { tree }),
  PopulateStream: (tree) => live(PopulateStream, { tree }),
  "the kernel": (tree) => inKernel({}, tree),
  "the kernel with snapshots": (tree) => inKernel({ merge: "sync", key: "/k" }, tree),
};
const CALLS = {
  get: (tree, path) => ok(tree.get(`${path}/id`) > 0),
  apply: (tree, from) => tree.apply([{ op: "move", from, path: "/l/20" }]),
};

for (const [stream, open] of Object.entries(STREAMS)) {
  for (const [name, call] of Object.entries(CALLS)) {
    costTest(`${name} beside ${stream}`, (length) => {
      const tree = OptionsTree.from({ l: items(length) });
      const write = open(tree);
      return async (n) => {
        await write(`{"k":"other","n":${n}}\n`);
        call(tree, `/l/${length / 2}`);
      };
    });
  }
}

costTest("get takes turns between it and an array that keeps being replaced", (length) => {
  const tree = OptionsTree.from({ l: items(length * 10) });
  const step = (n) => {
    tree.fold(`{"short":["${"x".repeat(2048)}",${n}]}`);
    strictEqual(tree.get("/short/1"), n);
    strictEqual(tree.get(`/l/${length * 5}/id`), length * 5);
  };
  // Opening the short one again and again puts off the opening of the long one, but not for good.
  for (let n = 0; n < 60; n++) step(n);
  return step;
});

costTest("two streams with different keys change each other's", (length) => {
  const tree = OptionsTree.from({ l: items(length) });
  const byId = live(PatchLineStream, { tree, itemKey: "/id" });
  const byEmail = live(PopulateStream, { tree, itemKey: "/email" });
  return async (n) => {
    await byId(`{"l":[{"id":${n},"email":"new${n}"}]}\n`);
    const { value } = await byEmail(`{"l":[{"email":"new${n}","id":${-1 - n}}]}\n`);
    strictEqual(value[0].path, `/l/${n}/id`);
  };
});
