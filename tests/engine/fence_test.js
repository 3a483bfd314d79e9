import { strictEqual, throws } from "node:assert/strict";
import { LIMITS } from "../../src/engine/limits.ts";
import { OPTIONS } from "../../src/options/table.ts";
import { Kernel } from "../../src/wasm/kernel.ts";
import { agree, Folding } from "../support/engine.js";

const MIB = 2 ** 20;
const TRAP = { name: "RuntimeError" };
const [small] = LIMITS.sizes;
const linesOf = (count, make) => Array.from({ length: count }, (_, n) => `${make(n)}\n`).join("");

/** The text must trap, and the tree must refuse all use from then on. */
function overruns(folding, text) {
  throws(() => folding.write(text), TRAP);
  throws(() => folding.tree.fold(":a"), /broke off in WebAssembly/);
}

Deno.test("an option whose row does not allow the kernel keeps it out", () => {
  const inJavaScript = () => agree([":a\n"], { flags: true }).inJavaScript;
  const { kernel } = OPTIONS.flags;
  strictEqual(inJavaScript(), 0);
  delete OPTIONS.flags.kernel;
  try {
    strictEqual(inJavaScript(), 1);
  } finally {
    OPTIONS.flags.kernel = kernel;
  }
});

const ONE_MIB = "x".repeat(MIB);
const OLD_VALUES = {
  "long values": (n) => `"${n}":"${ONE_MIB}"`,
  "long keys": (n) => `"${n}${ONE_MIB}":{}`,
};
for (const [what, pair] of Object.entries(OLD_VALUES)) {
  for (const [buffer, mebibytes] of [["old values", 14], ["output", 11]]) {
    Deno.test(`an overrun of the buffer for ${buffer} by ${what} traps`, () => {
      const sizes = [{
        ...small,
        bytes: 512 * MIB,
        textWords: 16 * MIB,
        largeTreeWords: 16 * MIB,
        oldValueBytes: 4,
      }];
      const loaded = Folding.plain();
      loaded.write(linesOf(mebibytes, (n) => `{"a":{${pair(n)}}}`));
      // With a wrong size, the tree is admitted although its old values do not fit.
      loaded.store.jsonSize = -1e9;
      const folding = Folding.inKernel({ invertible: true, limits: { sizes } }, loaded.tree);
      overruns(folding, `{"a":"${buffer === "output" ? ONE_MIB : ""}"}\n`);
    });
  }
}

Deno.test("an overrun of the heap traps", () => {
  const sizes = [{ ...small, bytes: 64 * MIB, textWords: 64 * MIB }];
  const folding = Folding.inKernel({ limits: { sizes } });
  overruns(folding, linesOf(200, (n) => `{"${n}":"${"x".repeat(100_000)}"}`));
});

const TAPE_OVERRUNS = [
  ["tokens", { tapeTokenWords: 400 }, `{"a":[${"0,".repeat(100)}0]}`],
  ["text", { tapeTextWords: 400 }, `{"a":"${"x".repeat(1600)}"}`],
  ["tokens by an envelope's keys", { tapeTokenWords: 24 }, '{"a":1}', { key: ["/a", "/a"] }],
];
for (const [what, limits, line, options] of TAPE_OVERRUNS) {
  Deno.test(`an overrun of the tape's ${what} traps`, () => {
    overruns(Folding.inKernel({ ...options, limits }), `${line}\n`);
  });
}

Deno.test("the objects of very many item keys leave the window alone", () => {
  const itemKey = Array.from({ length: 500 }, (_, n) => `/k${n}`);
  const text = linesOf(3, (n) => `{"a":[{"k499":1,"v":${n}},{"k499":2}]}`);
  strictEqual(agree([text], { merge: "sync", itemKey }).inJavaScript, 0);
});

Deno.test("a second instance of a singleton traps", () => {
  const { functions } = Kernel.create(128 * MIB, Folding.build);
  functions.setUp();
  functions.setOutput(0, 0);
  throws(() => functions.setOutput(0, 0), TRAP);
});
