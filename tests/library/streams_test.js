import { deepStrictEqual, ok, rejects, strictEqual } from "node:assert/strict";
import { OptionsTree, PatchLineStream, PopulateStream, stringify } from "../../mod.ts";
import { cutEvery, fold, jsonLines, utf8 } from "../support/fold.js";
import { manyKeys } from "../support/process.js";

const paths = (patches) => patches.flat().map(({ path }) => path);
const settle = () => new Promise((resolve) => setTimeout(resolve));

function endlessSource() {
  const source = { pulls: 0, cancelledWith: undefined };
  source.stream = new ReadableStream({
    pull: (controller) => controller.enqueue(`:n => ${++source.pulls}\n`),
    cancel: (reason) => void (source.cancelledWith = reason),
  });
  return source;
}

for (const Stream of [PopulateStream, PatchLineStream]) {
  Deno.test(`${Stream.name} reads no further than it is asked to, and passes a cancel upstream`, async () => {
    const source = endlessSource();
    const reader = source.stream.pipeThrough(new Stream()).getReader();
    await reader.read();
    await settle();
    ok(source.pulls < 10);
    await reader.cancel("enough");
    await settle();
    strictEqual(source.cancelledWith, "enough");
  });
}

Deno.test("one huge chunk is folded only as far as patches are asked for", async () => {
  const stream = new PopulateStream();
  const chunk = ":a => 1\n:a => 2\n".repeat(50_000) + ":last\n";
  const reader = ReadableStream.from([chunk]).pipeThrough(stream).getReader();
  await reader.read();
  strictEqual(stream.tree.get("/last"), undefined);
  await reader.cancel();
});

Deno.test("a patch comes when its line ends, and a cancel does not fold half a line", async () => {
  const stream = new PopulateStream();
  const reader = stream.readable.getReader();
  stream.writable.getWriter().write(":a\r:b => 12");
  deepStrictEqual(paths([(await reader.read()).value]), ["/a"]);
  reader.read();
  await settle();
  await reader.cancel();
  await settle();
  deepStrictEqual(stream.tree.toJSON(), { a: {} });
});

Deno.test("a bad instruction errors the stream after the patches before it", async () => {
  const stream = new PopulateStream();
  const patches = [];
  await rejects(async () => {
    for await (const patch of ReadableStream.from([":a\n:b\noops\n:c\n"]).pipeThrough(stream)) {
      patches.push(patch);
      await settle();
    }
  }, { name: "PopulateError", line: 3 });
  deepStrictEqual(paths(patches), ["/a", "/b"]);
  deepStrictEqual(stream.tree.toJSON(), { a: {}, b: {} });
});

Deno.test("an error upstream, in onError or in a chunk's type reaches the reader", async () => {
  const run = (source, options) => Array.fromAsync(source.pipeThrough(new PopulateStream(options)));
  const broken = new ReadableStream({
    pull: (controller) => controller.error(new Error("source")),
  });
  await rejects(run(broken), /source/);
  const onError = () => {
    throw new Error("handler");
  };
  await rejects(run(ReadableStream.from(["oops"]), { onError }), /handler/);
  await rejects(run(ReadableStream.from([7])), TypeError);
});

Deno.test("whole lines fold into a given tree, by that tree's options", async () => {
  const tree = OptionsTree.from({ a: 1 }, { merge: "keep" });
  const lines = [];
  const stream = new PopulateStream({ tree, lines: true, onError: ({ line }) => lines.push(line) });
  const source = ReadableStream.from([":a => 2,", "", ":b => 2", "oops", ":c"]);
  deepStrictEqual(paths(await Array.fromAsync(source.pipeThrough(stream))), ["/b", "/c"]);
  deepStrictEqual([tree.toJSON(), lines], [{ a: 1, b: 2, c: {} }, [4]]);
});

Deno.test("a buffer of several slices can be reused once its write has settled", async () => {
  const { input, patches } = manyKeys(20_000);
  ok((await fold(cutEvery(utf8(input), 131_072))).output === patches);
});

async function mirrorInto(mirror, readable) {
  for await (const piece of readable) {
    const patches = Array.isArray(piece) ? [piece] : jsonLines(new TextDecoder().decode(piece));
    for (const patch of patches) mirror.apply(patch);
  }
}

for (const Stream of [PopulateStream, PatchLineStream]) {
  const feed = (text, options) => ReadableStream.from([text]).pipeThrough(new Stream(options));

  Deno.test(`${Stream.name}: two on one tree hand out patches in the order of the changes`, async () => {
    const [tree, mirror] = [new OptionsTree(), new OptionsTree()];
    const texts = [":x\n:y\n:a => 1\n", ":a => 2\n"];
    await Promise.all(texts.map((text) => mirrorInto(mirror, feed(text, { tree }))));
    deepStrictEqual(mirror.toJSON(), tree.toJSON());
  });

  Deno.test(`${Stream.name}: onError runs after the patches before it, and before the rest`, async () => {
    const [tree, mirror] = [new OptionsTree(), new OptionsTree()];
    const onError = () => mirror.apply(tree.fold(":a => 2, :b => 2"));
    await mirrorInto(mirror, feed(":x\n:a => 1\noops\n:b => 3\n", { tree, onError }));
    deepStrictEqual([tree.toJSON(), mirror.toJSON()], Array(2).fill({ x: {}, a: 2, b: 3 }));
  });

  Deno.test(`${Stream.name}: a bad end rejects the writer too`, async () => {
    for (const start of ["", ":a\n:b\n", manyKeys(9000).input]) {
      for (const [end, code] of [[":z => [", "unfinished"], ["oops\n", "syntax"]]) {
        const { readable, writable, tree } = new Stream();
        const mirror = new OptionsTree();
        await Promise.all([
          rejects(ReadableStream.from([start + end]).pipeTo(writable), { code }),
          rejects(mirrorInto(mirror, readable), { code }),
        ]);
        deepStrictEqual(mirror.toJSON(), tree.toJSON());
        strictEqual(Object.keys(tree.toJSON()).length, start.split("\n").length - 1);
      }
    }
  });
}

Deno.test("a writer can close before the last patches are read", async () => {
  const { readable, writable } = new PopulateStream();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const first = reader.read();
  await writer.write(":a\n:b\n:c");
  await writer.close();
  reader.releaseLock();
  deepStrictEqual(paths([(await first).value, ...await Array.fromAsync(readable)]), [
    "/a",
    "/b",
    "/c",
  ]);
});

for (const Stream of [PopulateStream, PatchLineStream]) {
  Deno.test(`${Stream.name}: after a cancel from a handler, nothing more is folded or reported`, async () => {
    for (const rest of [":b => 2\nworse\n:c\n", manyKeys(9000).input]) {
      let calls = 0;
      const stream = new Stream({ onError: () => void (calls++, reader.cancel()) });
      const reader = ReadableStream.from([`bad\n${rest}`]).pipeThrough(stream).getReader();
      ok((await reader.read()).done);
      await settle();
      deepStrictEqual([calls, stream.tree.toJSON()], [1, {}]);
    }
  });

  Deno.test(`${Stream.name}: a read from a handler is served in its turn`, async () => {
    const reads = [];
    const stream = new Stream({ onError: () => void reads.push(reader.read()) });
    const reader = stream.readable.getReader();
    reads.push(reader.read());
    await settle();
    const writer = stream.writable.getWriter();
    await writer.write("bad\n:a\n");
    await writer.write(":b\n");
    const pieces = (await Promise.all(reads)).map(({ value }) => value);
    const mirror = new OptionsTree();
    await mirrorInto(mirror, pieces);
    deepStrictEqual([pieces.length, mirror.toJSON()], [2, { a: {}, b: {} }]);
    await reader.cancel();
  });
}

const manyJobs = Array.from({ length: 30_000 }, (_, n) => [`k${n}`, { v: `value ${n}` }]);
for (
  const [name, change] of Object.entries({
    fold: (tree) => tree.fold('{"jobs":null}'),
    merge: (tree) => tree.merge({ jobs: 1, more: { a: {} } }),
    populate: (tree) => tree.populate({ jobs: null }),
    apply: (tree) => tree.apply([{ op: "move", from: "/jobs", path: "/moved" }]),
    "another stream": (tree) => fold(`{"jobs":null}\n${manyKeys(2000).input}`, { tree }),
  })
) {
  Deno.test(`a tree is printed as it was when printing began, in spite of ${name}`, async () => {
    const tree = OptionsTree.from({ jobs: Object.fromEntries(manyJobs) }, { merge: "patch" });
    const before = stringify(tree);
    const chunks = [];
    const printing = new PatchLineStream({ tree, output: "tree" });
    for await (const chunk of ReadableStream.from([]).pipeThrough(printing)) {
      if (chunks.push(chunk) === 1) await change(tree);
    }
    ok(chunks.length > 2 && stringify(tree) !== before);
    ok(await new Blob(chunks).text() === `${before}\n`);
  });
}
