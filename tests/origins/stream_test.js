import { rejects, strictEqual } from "node:assert/strict";
import { PatchLineStream } from "../../mod.ts";

const read = (stream) =>
  new Response(ReadableStream.from([":a => 1\n", "oops\n", ":b => 2\n"]).pipeThrough(stream))
    .text();

Deno.test("a stream prints origins, with or without a listener", async () => {
  for (const hasListener of [false, true]) {
    const stream = new PatchLineStream({ output: "origins", source: "app", onError() {} });
    if (hasListener) stream.tree.subscribe("/a", () => {});
    strictEqual(await read(stream), "app:1\t/a\t1\napp:3\t/b\t2\n");
  }
});

Deno.test("a stream gives no origins for a tree that other code has changed", async () => {
  const onError = () => stream.tree.merge({ a: 3 });
  const stream = new PatchLineStream({ output: "origins", onError });
  await rejects(read(stream), /changed from outside the stream/);
});
