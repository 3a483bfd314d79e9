import { badValue, type OptionsTreeOptions, settle } from "../options/settings.ts";
import { noticeUnknownOptions } from "./library_notices.ts";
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

/** The tree that a stream folds into. `ownOptions` are those that only this kind of stream has. */
export function treeFor(options: PopulateStreamOptions, ownOptions: string[] = []): OptionsTree {
  const tree = options.tree ?? new OptionsTree({ ...settle(options), onNotice: options.onNotice });
  if (!(tree instanceof OptionsTree)) throw badValue("tree", "an OptionsTree", tree);
  const onNotice = options.onNotice ?? internalsOf(tree).onNotice;
  noticeUnknownOptions(options, onNotice, ["tree", "lines", "onError", ...ownOptions]);
  return tree;
}
