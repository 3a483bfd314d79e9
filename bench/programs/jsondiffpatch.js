/** `--merge sync --item-key /id` on jsondiffpatch. */

import { printPatches } from "./json_lines.ts";

// Imported by a name that checking the project does not follow, as it is fetched only on request.
const PACKAGE = "npm:jsondiffpatch@0.7.3";
const { create } = await import(PACKAGE);
const { format } = await import(`${PACKAGE}/formatters/jsonpatch`);

const differ = create({ objectHash: (item) => item.id });
let state = {};
printPatches((snapshot) => format(differ.diff(state, state = snapshot)) ?? []);
