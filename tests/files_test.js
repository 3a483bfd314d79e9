import { deepStrictEqual, match, ok, rejects, strictEqual } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { unpack } from "../src/cli/unpack.ts";
import { cutAt, jsonLines, latin1, utf16le } from "./support/fold.js";
import { check, cuts, script } from "./support/generators.js";
import { addLine, manyKeys, processTest } from "./support/process.js";

processTest(
  "files and stdin fold into one tree, each with its own name, lines and encoding",
  async (box) => {
    box.write("a.gz", gzipSync(utf16le("\ufeff:a\r\n:cut => [")));
    box.write("c\x1b.rb", "\n\n:a, :c\noops");
    const { code, stdout, stderr } = await box.run(
      ["--output=events", "a.gz", "-", "c\x1b.rb"],
      "\n:b",
      ["-R"],
    );
    deepStrictEqual(
      jsonLines(stdout).map(({ source, line, patch }) => [
        source,
        line,
        patch.map(({ path }) => path),
      ]),
      [["a.gz", 1, ["/a"]], ["stdin", 2, ["/b"]], ["c\x1b.rb", 3, ["/c"]]],
    );
    match(stderr, /^a\.gz:2:1: unfinished.*\nc\\u001b\.rb:4:1: /s);
    strictEqual(code, 1);
  },
);

processTest(
  "a file that cannot be read gets one line, and the others are still read",
  async (box) => {
    box.write("good", ":a");
    box.write("log.zst", latin1("\x28\xb5\x2f\xfd...."));
    deepStrictEqual(await box.run(["missing", ".", "log.zst", "good"], "", ["-R"]), {
      code: 2,
      stdout: addLine("a"),
      stderr: "populate: cannot read missing: no such file or folder; check the path\n" +
        "populate: cannot read .: it is a folder; name a file instead\n" +
        "populate: cannot read log.zst: it is compressed with zstd; pipe it through `zstd -dc`\n",
    });
    const denied = await box.run(["good"]);
    strictEqual(denied.code, 2);
    match(denied.stderr, /^populate: cannot read good: run Deno with --allow-read.*\n$/);
  },
);

processTest("a cut-off gzip gives its whole lines and then an error", async (box) => {
  const { input, patches } = manyKeys(20_000);
  const zipped = gzipSync(input);
  const { code, stdout, stderr } = await box.run([], zipped.subarray(0, zipped.length / 2));
  ok(patches.startsWith(stdout) && stdout.length > patches.length * 0.45);
  match(stderr, /^populate: cannot read all of stdin: the gzip data is cut off.*\n$/);
  strictEqual(code, 2);
});

async function unpacked(chunks, received = []) {
  async function* source() {
    yield* chunks;
  }
  for await (const chunk of unpack("test", source())) received.push(Buffer.from(chunk));
  return Buffer.concat(received).toString();
}

Deno.test("gzip members, cut anywhere, unzip to the same text", () =>
  check(
    fc.asyncProperty(script, script, cuts, async (first, second, positions) => {
      const zipped = Buffer.concat([gzipSync(first), gzipSync(second)]);
      strictEqual(await unpacked(cutAt(zipped, [1, ...positions])), first + second);
    }),
    50,
  ));

Deno.test("damage to gzip data, or text after it, is an error after the good part", async () => {
  const zipped = gzipSync(":a\n");
  const badChecksum = Buffer.from(zipped).fill(0, zipped.length - 8, zipped.length - 4);
  for (
    const tail of [badChecksum, zipped.subarray(0, 5), Buffer.from(":b\n"), Buffer.from("\0:b\n")]
  ) {
    const received = [];
    await rejects(unpacked([zipped, tail], received), /the gzip data/);
    match(Buffer.concat(received).toString(), /^:a\n/);
  }
});
