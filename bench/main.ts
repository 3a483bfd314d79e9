/** Prints the tables of docs/performance.md. Arguments pick sections, some with `=ARGUMENT`. */

import { cluster } from "./cluster.ts";
import { cleanUp } from "./harness.ts";
import { layers } from "./layers.ts";
import { library } from "./library.ts";
import { manyFiles } from "./many_files.ts";
import { growth } from "./scale.ts";
import { againstJsondiffpatch, snapshots } from "./snapshots.ts";
import { againstOthers, ownFile, speed } from "./speed.ts";
import { state } from "./state.ts";

const SECTIONS = new Map<string, (argument?: string) => Promise<void> | void>([
  ["speed", speed],
  ["snapshots", snapshots],
  ["library", library],
  ["jsondiffpatch", againstJsondiffpatch],
  ["file", ownFile],
  ["others", againstOthers],
  ["layers", layers],
  ["state", state],
  ["cluster", cluster],
  ["scale", async (only) => {
    await growth(only);
    await manyFiles(only);
  }],
]);

try {
  for (const argument of Deno.args.length > 0 ? Deno.args : ["speed", "snapshots", "library"]) {
    const [name = "", only] = argument.split(/=(.*)/);
    const section = SECTIONS.get(name);
    if (!section) {
      throw new Error(`The sections are ${[...SECTIONS.keys()].join(", ")}, not ${name}`);
    }
    await section(only);
  }
} finally {
  cleanUp();
}
