/** The same job on fast-json-patch, which is only asked to compare the keys that a line names. */

import jsonPatch from "fast-json-patch";
import { isTree, printPatches, type Tree } from "./json_lines.ts";

function namedPart(tree: Tree, update: Tree): Tree {
  const part: Tree = {};
  for (const key in update) {
    const [before, value] = [tree[key], update[key]];
    if (before !== undefined) {
      part[key] = isTree(before) && isTree(value) ? namedPart(before, value) : before;
    }
  }
  return part;
}

const tree: Tree = {};
printPatches((update) => {
  const patch = jsonPatch.compare(namedPart(tree, update), update);
  jsonPatch.applyPatch(tree, patch);
  return patch;
});
