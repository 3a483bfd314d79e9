import { openStream, type PopulateStreamOptions } from "./open_stream.ts";
import { internalsOf, type OptionsTree } from "./options_tree.ts";
import type { CreateOutput } from "./stream_folder.ts";
import type { Operation } from "./types.ts";
import { OperationPrinter } from "./values/operation_printer.ts";

/**
 * A transform stream from instructions to patches. It takes bytes or text in chunks that may end
 * anywhere, and gives one patch for each instruction that changed the tree.
 *
 * Without `onError`, a bad instruction errors the stream with a {@linkcode PopulateError}. The
 * patches from before that instruction are delivered first.
 *
 * @example Read patches as they are made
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

  /**
   * Makes the stream.
   *
   * @param options How to read and fold the input.
   * @throws {TypeError} If an option has a bad value, or conflicts with another.
   */
  constructor(options: PopulateStreamOptions = {}) {
    const stream = openStream(options, ["library", "streams"], operationOutput);
    this.tree = stream.tree;
    this.writable = stream.writable;
    this.readable = stream.readable;
  }
}

const operationOutput: CreateOutput<Operation[]> = (tree, pipeline, notices) => {
  const { store } = internalsOf(tree);
  const printer = new OperationPrinter(store, pipeline.settings.invertible);
  const engine = pipeline.engine(store, [printer], { notices });
  return {
    fold: (tape, line) => engine.fold(tape, line),
    foldForListeners(tape, line) {
      engine.fold(tape, line);
      return printer.operations;
    },
    hasOutput: () => printer.operations.length > 0,
    take: () => printer.take(),
  };
};
