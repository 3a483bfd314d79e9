/** Runs stdin through the library: as `values` or as `lines`. */

import { PatchLineStream, PopulateStream } from "../../mod.ts";

const [mode] = Deno.args;
const input = Deno.stdin.readable;

if (mode === "values") {
  let operations = 0;
  for await (const patch of input.pipeThrough(new PopulateStream())) operations += patch.length;
  console.log(operations);
} else {
  await input.pipeThrough(new PatchLineStream()).pipeTo(Deno.stdout.writable);
}
