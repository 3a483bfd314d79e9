import { badValue, type OptionsTreeOptions } from "../options.ts";
import { OptionsTree } from "./options_tree.ts";
import type { PopulateError } from "./populate_error.ts";

/** Options for {@linkcode PopulateStream}. */
export interface PopulateStreamOptions extends OptionsTreeOptions {
  /** The tree to fold into, instead of a new one. Its options hold unless they are given here. */
  tree?: OptionsTree;
  /** Takes each chunk as a whole line, as `TextLineStream` gives them. */
  lines?: boolean;
  /** Is told of each bad instruction, and the stream goes on. Without it, the stream errors. */
  onError?: (error: PopulateError) => void;
  /** Is told what the command prints as a notice, such as how many hashes `scan` has skipped. */
  onNotice?: (message: string) => void;
}

export function treeFor(options: PopulateStreamOptions): OptionsTree {
  const tree = options.tree ?? new OptionsTree(options);
  if (tree instanceof OptionsTree) return tree;
  throw badValue("tree", "an OptionsTree", tree);
}
