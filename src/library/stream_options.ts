import type { KernelFactory } from "../engine/kernel_factory.ts";
import { BadValue } from "../options/kinds.ts";
import type { Taker } from "../options/option.ts";
import { LIBRARY_WORDING, optionsOf } from "../options/settings.ts";
import type { OptionsTreeOptions } from "../options/table.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { librarySettings } from "./library_notices.ts";
import { KERNELS, libraryPipeline } from "./library_pipeline.ts";
import { internalsOf, OptionsTree } from "./options_tree.ts";
import type { PopulateError } from "./populate_error.ts";

/** Options for {@linkcode PopulateStream}. */
export interface PopulateStreamOptions extends OptionsTreeOptions {
  /** The tree to fold into, instead of a new one. Its options hold unless they are given here. */
  tree?: OptionsTree;
  /** Takes each chunk as a whole line, as `TextLineStream` gives them. */
  lines?: boolean;
  /** Is told of each bad instruction, and the stream goes on. Without it, the stream errors. */
  onError?: (error: PopulateError) => void;
}

/** The tree that a stream folds into, and the pipeline for its options over the tree's. */
export function setUpStream(
  options: PopulateStreamOptions & { [KERNELS]?: KernelFactory },
  takers: readonly Taker[],
): { tree: OptionsTree; pipeline: Pipeline } {
  const given = options.tree ?? undefined;
  if (given !== undefined && !(given instanceof OptionsTree)) {
    throw LIBRARY_WORDING.error("tree", new BadValue("an OptionsTree", given).message);
  }
  const settings = librarySettings(options, takers, given && internalsOf(given).settings);
  const tree = given ??
    new OptionsTree(
      Object.fromEntries(optionsOf(["library"]).map((name) => [name, settings[name]])),
    );
  return { tree, pipeline: libraryPipeline(settings, options[KERNELS]) };
}
