import type { KernelFactory } from "../engine/kernel_factory.ts";
import { BadValue } from "../options/kinds.ts";
import type { Taker } from "../options/option.ts";
import { LIBRARY_WORDING } from "../options/settings.ts";
import type { OptionsTreeOptions } from "../options/table.ts";
import { librarySettings, treeOptionsOf } from "./library_notices.ts";
import { KERNELS, libraryPipeline } from "./library_pipeline.ts";
import { internalsOf, OptionsTree } from "./options_tree.ts";
import type { PopulateError } from "./populate_error.ts";
import { pullThrough } from "./pull_through.ts";
import { type Chunk, type CreateOutput, StreamFolder } from "./stream_folder.ts";

/**
 * Options for {@linkcode PopulateStream}.
 *
 * @example Skip bad instructions
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { PopulateStream, type PopulateStreamOptions } from "@populate/populate";
 *
 * const codes: string[] = [];
 * const options: PopulateStreamOptions = { lines: true, onError: (e) => codes.push(e.code) };
 * const stream = new PopulateStream(options);
 * await Array.fromAsync(ReadableStream.from(["populate 42", ":a"]).pipeThrough(stream));
 * deepStrictEqual([codes, stream.tree.toJSON()], [["argument"], { a: {} }]);
 * ```
 */
export interface PopulateStreamOptions extends OptionsTreeOptions {
  /** The tree to fold into, instead of a new one. Its options apply unless they are given here. */
  tree?: OptionsTree;
  /** Takes each chunk as a whole line, as `TextLineStream` gives them. */
  lines?: boolean;
  /** Is called for each bad instruction, and the stream goes on. Without it, the stream errors. */
  onError?: (error: PopulateError) => void;
}

/**
 * Checks a stream's options, and makes its two sides and, unless one is given, its tree. The
 * stream's options override those of a given tree.
 */
export function openStream<O>(
  options: PopulateStreamOptions & { [KERNELS]?: KernelFactory },
  takers: readonly Taker[],
  createOutput: CreateOutput<O>,
): ReadableWritablePair<O, Chunk> & { tree: OptionsTree } {
  const given = options.tree ?? undefined;
  if (given !== undefined && !(given instanceof OptionsTree)) {
    throw LIBRARY_WORDING.error("tree", new BadValue("an OptionsTree", given).message);
  }
  const settings = librarySettings(options, takers, given && internalsOf(given).settings);
  const tree = given ?? new OptionsTree(treeOptionsOf(settings));
  const pipeline = libraryPipeline(settings, options[KERNELS]);
  return { tree, ...pullThrough(new StreamFolder(tree, pipeline, createOutput)) };
}
