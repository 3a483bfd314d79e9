import { FoldSteps } from "./fold_steps.ts";
import type { OptionsTree } from "./options_tree.ts";
import { pullThrough } from "./pull_through.ts";
import { type PopulateStreamOptions, treeFor } from "./stream_options.ts";

/** Options for {@linkcode PatchLineStream}. */
export interface PatchLineStreamOptions extends PopulateStreamOptions {
  /** What to print, as with `--output`. The default is `"patches"`. */
  output?: "patches" | "ops" | "events" | "diff" | "tree";
  /** What events, diffs and notices call the source. The default is `"stream"`. */
  source?: string;
}

/**
 * The command's fast path: instructions in, the bytes that the command prints out. It makes no
 * JavaScript values, and each chunk of patches is whole lines.
 *
 * ```ts
 * import { strictEqual } from "node:assert/strict";
 * import { PatchLineStream } from "@populate/populate";
 *
 * const lines = new Blob(["populate :a\n"]).stream().pipeThrough(new PatchLineStream());
 * strictEqual(await new Response(lines).text(), '[{"op":"add","path":"/a","value":{}}]\n');
 * ```
 */
export class PatchLineStream
  implements TransformStream<Uint8Array | string, Uint8Array<ArrayBuffer>> {
  /** Takes the instructions. */
  readonly writable: WritableStream<Uint8Array | string>;
  /** Gives the output as UTF-8. */
  readonly readable: ReadableStream<Uint8Array<ArrayBuffer>>;
  /** The tree that is folded into. It changes as lines are read, and no sooner. */
  readonly tree: OptionsTree;

  /** Makes the stream. Throws a `TypeError` for an option's bad value. */
  constructor(options: PatchLineStreamOptions = {}) {
    this.tree = treeFor(options);
    const pair = pullThrough(
      new FoldSteps(this.tree, options, {
        joinsPatches: true,
        convert: (lines) => lines.slice(),
      }),
    );
    this.writable = pair.writable;
    this.readable = pair.readable;
  }
}
