import type { Pipeline } from "../pipeline/pipeline.ts";
import { type CreateOutlet, FoldSteps } from "./fold_steps.ts";
import { OperationPrinter } from "./values/operation_printer.ts";
import type { OptionsTree } from "./options_tree.ts";
import { pullThrough } from "./pull_through.ts";
import { type PopulateStreamOptions, setUpStream } from "./stream_options.ts";
import type { Operation } from "./types.ts";

/**
 * Takes instructions as bytes or text, cut anywhere, and gives one patch for each that changed the
 * tree. If it errors, the patches from before the bad instruction are delivered first.
 *
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { PopulateStream } from "@populate/populate";
 *
 * const text = ReadableStream.from(["populate :a => 1\npopu", "late :a => 2\n"]);
 * deepStrictEqual(await Array.fromAsync(text.pipeThrough(new PopulateStream())), [
 *   [{ op: "add", path: "/a", value: 1 }],
 *   [{ op: "replace", path: "/a", value: 2 }],
 * ]);
 * ```
 */
export class PopulateStream implements TransformStream<Uint8Array | string, Operation[]> {
  /** Takes the instructions. */
  readonly writable: WritableStream<Uint8Array | string>;
  /** Gives the patches. */
  readonly readable: ReadableStream<Operation[]>;
  /** The tree that is folded into. It changes as patches are read, and no sooner. */
  readonly tree: OptionsTree;

  /** Makes the stream. Throws a `TypeError` for an option's bad value. */
  constructor(options: PopulateStreamOptions = {}) {
    const { tree, pipeline } = setUpStream(options, ["library", "streams"]);
    this.tree = tree;
    const pair = pullThrough(new FoldSteps(tree, pipeline, operationOutlet(pipeline)));
    this.writable = pair.writable;
    this.readable = pair.readable;
  }
}

function operationOutlet(pipeline: Pipeline): CreateOutlet<Operation[]> {
  return (store, notices) => {
    const printer = new OperationPrinter(store, pipeline.settings.invertible);
    const engine = pipeline.engine(store, [printer], { notices });
    return {
      fold: (tape, line) => engine.fold(tape, line),
      hasOutput: () => printer.hasOutput,
      take: () => printer.take(),
    };
  };
}
