/** Runs stdin through the library: as `values`, as `lines`, or as a `trickle` of 1 KiB pieces. */

import { PatchLineStream, PopulateStream } from "../../mod.ts";

async function* inPieces(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += 1024) yield chunk.subarray(at, at + 1024);
  }
}

const [mode] = Deno.args;
const input = mode === "trickle"
  ? ReadableStream.from(inPieces(Deno.stdin.readable))
  : Deno.stdin.readable;

if (mode === "values") {
  let operations = 0;
  for await (const patch of input.pipeThrough(new PopulateStream())) operations += patch.length;
  console.log(operations);
} else {
  await input.pipeThrough(new PatchLineStream()).pipeTo(Deno.stdout.writable);
}
