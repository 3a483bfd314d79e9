import type { OutputFormat } from "../options/table.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { type CreateOutlet, FoldSteps, sourceName } from "./fold_steps.ts";
import { keepArraysClosed } from "./look_up.ts";
import { internalsOf, type OptionsTree } from "./options_tree.ts";
import { pullThrough } from "./pull_through.ts";
import { type PopulateStreamOptions, setUpStream } from "./stream_options.ts";

/** Options for {@linkcode PatchLineStream}. */
export interface PatchLineStreamOptions extends PopulateStreamOptions {
  /** What to print, as with `--output`. The default is `"patches"`. */
  output?: OutputFormat;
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
    const { tree, pipeline } = setUpStream(options, ["library", "streams", "PatchLineStream"]);
    this.tree = tree;
    const pair = pullThrough(new FoldSteps(tree, pipeline, lineOutlet(tree, pipeline)));
    this.writable = pair.writable;
    this.readable = pair.readable;
  }
}

function lineOutlet(tree: OptionsTree, pipeline: Pipeline): CreateOutlet<Uint8Array<ArrayBuffer>> {
  return (store, notices) => {
    const { settings, output: { printer: createPrinter, atEnd } } = pipeline;
    const printer = createPrinter?.(store, settings, false);
    const engine = pipeline.engine(store, printer ? [printer] : [], { notices });
    printer?.setSource(sourceName(pipeline));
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
      final: atEnd && internalsOf(tree).printouts.print(() => atEnd(store, settings)),
    };
  };
}
