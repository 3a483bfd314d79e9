// Puts a filter of its own between the lines and the fold: lines that name a password are left out.
//   deno run examples/std_pipeline.ts < examples/options.rb

import { TextLineStream, toText } from "@std/streams";
import { PatchLineStream } from "../mod.ts";

const withoutPasswords = new TransformStream<string, string>({
  transform(line, controller) {
    // A blank line in its place keeps the line numbers in errors right.
    controller.enqueue(/password/i.test(line) ? "" : line);
  },
});

const tree = Deno.stdin.readable
  .pipeThrough(new TextDecoderStream("utf-8", { fatal: true }))
  .pipeThrough(new TextLineStream())
  .pipeThrough(withoutPasswords)
  .pipeThrough(new PatchLineStream({ lines: true, output: "tree" }));

console.log((await toText(tree)).trimEnd());
