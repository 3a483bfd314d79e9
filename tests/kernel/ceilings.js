import { ok, throws } from "node:assert/strict";
import { compileChecked } from "../../kernel/compile.ts";
import { LIMITS } from "../../src/engine/limits.ts";
import { agree, Folding } from "../support/engine.js";

// The ceilings and the range of a sum shrink alike. What one call adds does not shrink, so a sum
// that grows in step with the tree and fits here has more room at full size.
const SPARED_BITS = 8;
const shrunk = (limit) => Math.ceil(limit / 2 ** SPARED_BITS);

const [small, large] = LIMITS.sizes;
const CEILINGS = {
  nodeWords: shrunk(large.nodeWords),
  textWords: shrunk(large.textWords),
  jsonSize: shrunk(LIMITS.jsonSize),
};
const checkedBuild = new WebAssembly.Module(await compileChecked(32 - SPARED_BITS));

/** `body` gets the options for a checked kernel with these ceilings. */
function test(name, body) {
  Deno.test(name, () => {
    const { jsonSize, nodeWords, textWords } = CEILINGS;
    const largeTreeWords = nodeWords + large.largeTreeWords - large.nodeWords;
    const sizes = [small, {
      bytes: small.bytes + shrunk(large.bytes),
      largeTreeWords,
      nodeWords,
      textWords,
    }];
    body({ build: checkedBuild, limits: { jsonSize, sizes } });
  });
}

const linesOf = (count, make) => Array.from({ length: count }, (_, n) => `${make(n)}\n`).join("");
const sharedKeys = (count) => linesOf(count, (n) => `{"${n}":{"${"k".repeat(63)}":0}}`);
const hundredKeys = (n) =>
  Array.from({ length: 100 }, (_, i) => `"${(n * 100 + i).toString(36)}":{}`);

const FILLINGS = {
  // Short keys without values, all of them in the index.
  nodeWords: [({ end }) => end, () => linesOf(1900, (n) => `{${hundredKeys(n)}}`)],
  // Values that keep growing leave garbage, so the text is compacted on the way.
  textWords: [
    ({ textPeak }) => textPeak,
    () => linesOf(1500, (n) => `{"${n % 100}":"${"x".repeat(4096 + n * 6)}"}`),
  ],
  jsonSize: [({ jsonSize }) => jsonSize, () => sharedKeys(60_000)],
};

for (const [ceiling, [measure, fill]] of Object.entries(FILLINGS)) {
  test(`no sum overflows up to the ceiling of ${ceiling}, where JavaScript takes over`, (checked) => {
    const { store, inJavaScript } = agree([fill()], checked);
    for (const [other, [sizeOf]] of Object.entries(FILLINGS)) {
      ok(other === ceiling || sizeOf(store) < CEILINGS[other], `${other} came first`);
    }
    ok(measure(store) >= CEILINGS[ceiling] && inJavaScript > 0);
    ok(store.words.buffer.byteLength > small.bytes);
  });
}

for (const options of [{}, { arrays: "unordered" }, { itemKey: "/id" }]) {
  test(`nor while snapshots with ${JSON.stringify(options)} open arrays up to their ceiling`, ({ build, limits }) => {
    limits.openWords = shrunk(LIMITS.openWords);
    const items = (n) => Array.from({ length: 20 }, (_, i) => ({ id: (n + i * 3) % 23, v: [i] }));
    const round = (n) => linesOf(400, (id) => JSON.stringify({ id, items: items(n * id) }));
    const steps = [round(0), round(1), round(2)];
    const { store, inJavaScript } = agree(steps, {
      merge: "sync",
      key: "/id",
      ...options,
      build,
      limits,
    });
    ok(store.end >= limits.openWords && inJavaScript > 400 && inJavaScript < 800);
  });
}

test("a ceiling that is too high makes the checked build trap", ({ build, limits }) => {
  const folding = Folding.inKernel({ build, limits: { ...limits, jsonSize: Infinity } });
  folding.store.jsonSize = shrunk(2 ** 31) - 1000;
  folding.write(sharedKeys(10));
  throws(() => folding.write(sharedKeys(20)), WebAssembly.RuntimeError);
});
