import { Engine } from "../engine/engine.ts";
import { checkOutput, type Output } from "../options/settings.ts";
import { printerFor } from "../patch/outputs.ts";
import { type CreateOutlet, FoldSteps, UNNAMED_SOURCE } from "./fold_steps.ts";
import { keepArraysClosed } from "./look_up.ts";
import { internalsOf, type OptionsTree } from "./options_tree.ts";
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
    this.tree = treeFor(options, ["output", "source"]);
    const output = checkOutput(options.output);
    const pair = pullThrough(
      new FoldSteps(this.tree, options, lineOutlet(this.tree, output, options.source)),
    );
    this.writable = pair.writable;
    this.readable = pair.readable;
  }
}

function lineOutlet(
  tree: OptionsTree,
  output: Output,
  source = UNNAMED_SOURCE,
): CreateOutlet<Uint8Array<ArrayBuffer>> {
  return (store, settings, notices) => {
    const printer = printerFor(store, output, settings);
    const engine = new Engine(store, settings, printer ? [printer] : [], undefined, notices);
    printer?.setSource(source);
    return {
      fold(tape, line) {
        engine.fold(tape, line);
        keepArraysClosed(store, tape.wordCount * 4);
      },
      foldLines(lines, cursor, marker) {
        const start = cursor.at;
        const count = engine.foldLines(lines, cursor, marker);
        keepArraysClosed(store, cursor.at - start);
        return count;
      },
      hasOutput: () => printer !== undefined && printer.out.length > 0,
      take: () => printer!.out.take().slice(),
      final: output === "tree" ? internalsOf(tree).printouts.print() : undefined,
    };
  };
}
