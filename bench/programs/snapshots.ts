/** `--merge sync` on `JSON.parse` and fast-json-patch's `compare`. */

import jsonPatch from "fast-json-patch";
import { printPatches, type Tree } from "./json_lines.ts";

let state: Tree = {};
printPatches((snapshot) => jsonPatch.compare(state, state = snapshot));
