import { deepStrictEqual, ok, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import { pack } from "../../src/bytes/packed_text.ts";
import { Partitioner } from "../../src/cluster/send/partitioner.ts";
import { partitionOf } from "../../src/cluster/store/batch_format.ts";
import { deflate, inflate } from "../../src/cluster/store/deflate.ts";
import { readBatch } from "../../src/cluster/work/read_batch.ts";
import { expandsSubkeys } from "../../src/options/settings.ts";
import { PatchPrinter } from "../../src/patch/patch_printer.ts";
import { Store } from "../../src/tree/store.ts";
import { replay } from "../support/cluster.js";
import { fold, utf8 } from "../support/fold.js";
import { anyInstructions, anyOptions, check } from "../support/generators.js";
import { pipelineOf } from "../support/pipeline.js";

function split(text, options, partitions) {
  const pipeline = pipelineOf(options);
  const partitioner = new Partitioner(partitions, expandsSubkeys(pipeline.settings));
  const input = pipeline.input({ accept: (tape) => partitioner.add(tape), reject() {} });
  input.write(utf8(text));
  input.end();
  return partitioner.take();
}

/** The patches of each partition, whose worker knows nothing of how the sender has read. */
function foldApart(text, options, partitions) {
  const batches = split(text, options, partitions);
  return Array.from({ length: partitions }, (_, number) => {
    const store = new Store();
    const printer = new PatchPrinter(store);
    const engine = pipelineOf({ ...options, scan: false }).engine(store, [printer]);
    for (const { bytes } of batches.filter(({ partition }) => partition === number)) {
      readBatch(bytes, (tape) => engine.fold(tape, 0));
    }
    return new TextDecoder().decode(printer.out.take());
  });
}

const splittable = fc.tuple(
  anyOptions,
  fc.constantFrom(
    ...[{}, {}, {}, { scan: true }, { under: "u" }, { ignore: "**/a" }, { key: ["/a", "/b"] }],
    { take: "/*" },
    { take: "/a/*", key: "../b" },
    { take: ["/a", "/b"], key: "/c", deleteWhen: "/c=true" },
    { key: "/a", deleteWhen: "/b=0", under: "u" },
  ),
).map(([rule, records]) => ({ ...rule, ...records }))
  .map((options) => options.merge === "sync" ? { key: "/a", ...options } : options);

Deno.test("one partition prints the command's very patches", () =>
  check(
    fc.asyncProperty(anyInstructions, splittable, async (lines, options) => {
      const text = lines.join("\n");
      strictEqual(foldApart(text, options, 1)[0], (await fold(text, options)).output);
    }),
    2000,
  ));

Deno.test("partitions share no key, and together have the command's tree", () =>
  check(
    fc.asyncProperty(anyInstructions, splittable, fc.nat(6), async (lines, options, more) => {
      const text = lines.join("\n");
      const trees = foldApart(text, options, 2 + more).map(replay);
      const expected = JSON.parse((await fold(text, options)).tree);
      deepStrictEqual(Object.assign({}, ...trees), expected);
      strictEqual(trees.flatMap(Object.keys).length, Object.keys(expected).length);
    }),
    1000,
  ));

Deno.test("long values, deep nesting and many batches pass", async () => {
  const sizes = [253, 254, 255, 256, 70_000, 600_000, 600_000, 1];
  const text = sizes.map((size) => `{"a":"${"x".repeat(size)}"}\n`).join("") +
    `${'{"d":'.repeat(100_000)}[1]${"}".repeat(100_000)}`;
  ok(split(text, {}, 1).length > 2);
  strictEqual(foldApart(text, {}, 1)[0], (await fold(text)).output);
});

Deno.test("what is ignored, or outside the record, is not sent", () => {
  const line = '{"token":"secret","row":{"id":1,"password":"secret","list":["secret","kept"]}}';
  const [{ bytes }] = split(
    line,
    { take: "/row", key: "/id", ignore: ["/password", "/list/0"] },
    1,
  );
  const text = new TextDecoder().decode(inflate(bytes));
  ok(text.includes("kept") && !text.includes("secret"), text);
});

Deno.test("a batch that is cut short is refused", () => {
  const [{ bytes }] = split('{"a":{"b":["text"]}}', {}, 1);
  for (const [whole, store] of [[bytes, (it) => it], [inflate(bytes), deflate]]) {
    for (let length = 1; length < whole.length; length++) {
      throws(() => readBatch(store(whole.subarray(0, length)), () => {}), /damaged/);
    }
  }
});

Deno.test("keys that differ little are spread evenly", () => {
  for (const spell of [(n) => `${n}`, (n) => `pod-${n}`, (n) => `${n * 8}x`]) {
    for (const partitions of [3, 8, 16]) {
      const counts = Array(partitions).fill(0);
      for (let n = 0; n < 500 * partitions; n++) {
        counts[partitionOf(pack(spell(n)), 0, spell(n).length, partitions)]++;
      }
      ok(Math.max(...counts) < 600, `${counts}`);
    }
  }
});
