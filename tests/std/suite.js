// Needs JSR, so it runs only as `deno task test:std`: its name keeps `deno test` from finding it.

import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { JsonParseStream, JsonStringifyStream } from "@std/json";
import { LimitedTransformStream, TextLineStream, toJson, toText } from "@std/streams";
import { PatchLineStream, PopulateError, PopulateStream } from "../../mod.ts";
import { processTest, ROOT } from "../support/process.js";

const add = (path, value) => [{ op: "add", path, value }];

Deno.test("TextLineStream feeds PopulateStream, and JsonStringifyStream prints it", async () => {
  const text = ReadableStream.from(["populate :a => [\n  :b]\r\npopu", "late :c"])
    .pipeThrough(new TextLineStream())
    .pipeThrough(new PopulateStream({ lines: true }))
    .pipeThrough(new JsonStringifyStream());
  const patches = [add("/a", { b: {} }), add("/c", {})];
  assertEquals(await toText(text), patches.map((patch) => `${JSON.stringify(patch)}\n`).join(""));
});

Deno.test("JsonStringifyStream feeds PatchLineStream, and JsonParseStream reads it", async () => {
  const patches = ReadableStream.from([{ a: [{ b: 1 }] }, { c: null }])
    .pipeThrough(new JsonStringifyStream())
    .pipeThrough(new PatchLineStream())
    .pipeThrough(new TextDecoderStream())
    .pipeThrough(new TextLineStream())
    .pipeThrough(new JsonParseStream());
  assertEquals(await Array.fromAsync(patches), [add("/a", [{ b: 1 }]), add("/c", null)]);
});

Deno.test("LimitedTransformStream ends an endless source", async () => {
  let n = 0;
  const patches = new ReadableStream({ pull: (controller) => controller.enqueue(`:k${n++}\n`) })
    .pipeThrough(new PopulateStream())
    .pipeThrough(new LimitedTransformStream(2));
  assertEquals(await Array.fromAsync(patches), [add("/k0", {}), add("/k1", {})]);
});

Deno.test("toJson gives the tree, or rejects with the PopulateError", async () => {
  const treeOf = (text) =>
    toJson(ReadableStream.from([text]).pipeThrough(new PatchLineStream({ output: "tree" })));
  assertEquals(await treeOf(":a => [:b]"), { a: { b: {} } });
  await assertRejects(() => treeOf(":a => oops"), PopulateError, "1:7");
});

/** Extra flags for the examples, such as the `--import-map` that this suite itself runs under. */
const DENO_FLAGS = Deno.env.get("EXAMPLE_DENO_FLAGS") ?? "";
const example = (name) => `deno run -RW --quiet ${DENO_FLAGS} "$ROOT/examples/${name}"`;

processTest("std_pipeline.ts leaves out passwords", async (box) => {
  const result = await box.shell(example("std_pipeline.ts"), {
    input: ':a\n:password => "x"\n:b => 1',
  });
  assertEquals(result, { code: 0, stdout: '{"a":{},"b":1}\n', stderr: "" });
});

processTest("std_follow.ts mirrors a log once", async (box) => {
  const flags = `--once --after 'Parameters: ' --mirror tree.json '${ROOT}examples/production.log'`;
  assertEquals((await box.shell(`${example("std_follow.ts")} ${flags}`)).stderr, "");
  assertStringIncludes(
    box.read("tree.json"),
    '{"post":{"title":"Summer","tag_ids":["3"]},"id":"17"',
  );
});

processTest("std_follow.ts follows a log that grows", async (box) => {
  box.write("log", "x populate :a\n");
  await box.shell(`
    ${example("std_follow.ts")} --mirror tree.json log &
    await() { for _ in $(seq 300); do grep -qs "$1" tree.json && return; sleep 0.1; done; }
    await '"a"'; echo 'x populate :b' >>log; await '"b"'; kill $!`);
  assertEquals(box.read("tree.json"), '{"a":{},"b":{}}\n');
});
