import { deepStrictEqual, match, ok, rejects, strictEqual } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { unpack } from "../../src/files/sources/unpack.ts";
import { cutAt, cutEvery, jsonLines, latin1, utf16le } from "../support/fold.js";
import { check, cuts, script } from "../support/generators.js";
import { addLine, manyKeys, processTest } from "../support/process.js";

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
    deepStrictEqual(await box.run(["missing", "log.zst", "good"], "", ["-R"]), {
      code: 2,
      stdout: addLine("a"),
      stderr: "populate: cannot read missing: no such file or folder; check the path\n" +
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

const LINES = manyKeys(3000).input;

function withZeros(bytes, start, end) {
  return Buffer.from(bytes).fill(0, bytes.length + start, bytes.length + end);
}

for (
  const [name, damage, complaint] of [
    ["junk", (zipped) => [zipped, "junk\n"], /followed by something else/],
    ["junk after padding", (zipped) => [zipped, "\0\0:b\n"], /followed by something else/],
    ["a bad checksum", (zipped) => [withZeros(zipped, -8, -4)], /checksum/],
    ["a bad length", (zipped) => [withZeros(zipped, -4, 0)], /checksum/],
    ["a cut trailer", (zipped) => [zipped.subarray(0, -3)], /cut off/],
    ["a cut second header", (zipped) => [zipped, zipped.subarray(0, 5)], /cut off/],
    ["a damaged second header", (zipped) => [zipped, latin1("\x1f\x8b\x07\0")], /header/],
    ["damaged data", (zipped) => [zipped, zipped.subarray(0, 10), "\x07"], /is damaged/],
  ]
) {
  Deno.test(`gzip with ${name} gives every line, and then an error`, () =>
    check(
      fc.asyncProperty(cuts, async (positions) => {
        const bytes = Buffer.concat(damage(gzipSync(LINES)).map((part) => Buffer.from(part)));
        const received = [];
        await rejects(unpacked(cutAt(bytes, positions), received), complaint);
        ok(Buffer.concat(received).toString() === LINES);
      }),
      8,
    ));
}

Deno.test("gzip may have every optional field, and zeros after its last member", async () => {
  const zipped = gzipSync(":a\n");
  const header = latin1("\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x03\0x\0zname\0comment\0\x42\x42");
  const bytes = Buffer.concat([header, zipped.subarray(10), zipped, Buffer.alloc(700)]);
  strictEqual(await unpacked([bytes]), ":a\n:a\n");
  strictEqual(await unpacked(cutEvery(bytes, 1)), ":a\n:a\n");
});

processTest("a last line without its end counts if its gzip member is whole", async (box) => {
  const zipped = gzipSync(":a\n:b => 12");
  const whole = await box.run([], Buffer.concat([zipped, Buffer.from("junk")]));
  deepStrictEqual([whole.code, whole.stdout], [2, addLine("a") + addLine("b", 12)]);
  strictEqual((await box.run([], zipped.subarray(0, -10))).stdout, addLine("a"));
});

Deno.test("bzip2 is recognised at every level, and when it is empty", async () => {
  for (const start of ["BZh11AY&SY", "BZh51AY&SY", "BZh9\x17rE8P\x90"]) {
    await rejects(unpacked([latin1(`${start}....`)]), /bzip2 -dc/);
  }
});

processTest(
  "a pattern that is read out of name order gets one notice, unless it is a log's",
  async (box) => {
    for (const [age, name] of ["20.json", "10.json", "05.json"].entries()) {
      box.write(name, `{"a":"${name}"}\n`);
      Deno.utimeSync(`${box.folder}/${name}`, 1e9 + age, 1e9 + age);
    }
    deepStrictEqual(await box.call(["*.json", "*0.json", "--output", "tree"]), {
      code: 0,
      stdout: '{"a":"10.json"}\n',
      stderr: "populate: *.json is read oldest first, so 20.json before 10.json; " +
        "leave the pattern unquoted to read its files in the order of their names\n",
    });
    for (
      const args of [["*.json", "--scan"], ["*.json", "--resume", "--journal", "j"], ["2*.json"]]
    ) {
      deepStrictEqual((await box.call(args)).stderr, "");
    }
  },
);
