import { deepStrictEqual } from "node:assert/strict";
import { findLineEnd, LineBuffer, SLICE } from "../../src/input/lines.ts";

Deno.test("a long line is previewed only if it is unusually long, or its input pauses", () => {
  const seen = [];
  const lines = new LineBuffer({
    readLine: ({ bytes }, start) => findLineEnd(bytes, start),
    previewLine: ({ length }, line) => seen.push([line, length / SLICE]),
  });
  for (const sizes of [[1, 1], [1, 1], [1, 0.5], [1, 1, 1, 1]]) {
    for (const size of sizes) lines.write(new Uint8Array(size * SLICE).fill(32));
    lines.write(Uint8Array.of(10));
  }
  deepStrictEqual(seen, [[1, 1], [1, 2], [3, 1.5], [4, 4]]);
});
