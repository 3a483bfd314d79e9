// Follows a log as it grows, and keeps a JSON file that mirrors its tree.
//   deno run -RW examples/std_follow.ts --after 'Parameters: ' --mirror tree.json examples/production.log
// With --once it stops at the end of the log.

import { parseArgs } from "@std/cli/parse-args";
import { PatchLineStream, stringify } from "../mod.ts";

const { after, mirror, once, _: [log] } = parseArgs(Deno.args, {
  string: ["after", "mirror", "_"],
  boolean: ["once"],
});
if (log === undefined || !mirror) {
  console.error("Usage: std_follow.ts [--after TEXT] [--once] --mirror FILE LOG");
  Deno.exit(2);
}

async function* follow(path: string): AsyncGenerator<Uint8Array> {
  using file = await Deno.open(path);
  for (;;) {
    const chunk = new Uint8Array(65_536);
    const count = await file.read(chunk);
    if (count !== null) yield chunk.subarray(0, count);
    else if (once) return;
    else await new Promise((resolve) => setTimeout(resolve, 200));
  }
}

const patches = new PatchLineStream({
  logs: true,
  after,
  onError: (error) => console.error(error.message),
});

for await (const _lines of ReadableStream.from(follow(String(log))).pipeThrough(patches)) {
  // Renaming is atomic, so a reader never sees half a tree.
  await Deno.writeTextFile(`${mirror}.new`, `${stringify(patches.tree)}\n`);
  await Deno.rename(`${mirror}.new`, mirror);
}
