// Keeps a plain object in step with the patches, using another RFC 6902 library.
//   deno run examples/mirror_patches.ts < examples/options.rb

import jsonPatch from "fast-json-patch";
import { PopulateStream } from "../mod.ts";

const mirror = {};
for await (const patch of Deno.stdin.readable.pipeThrough(new PopulateStream())) {
  jsonPatch.applyPatch(mirror, patch);
}
console.log(JSON.stringify(mirror));
