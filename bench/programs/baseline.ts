/**
 * What one would write instead of using populate: `JSON.parse` and a recursive merge. It reads only
 * JSON Lines, checks nothing, rounds large numbers and overflows on deep input.
 */

import { printPatches, type Tree } from "./json_lines.ts";
import { merge } from "./merge.ts";

const tree: Tree = {};
printPatches((update) => merge(tree, update, "", []));
