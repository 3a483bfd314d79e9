/** Prints the tables of docs/performance.md. Arguments pick sections; the default is all. */

import { cleanUp } from "./harness.ts";
import { growth } from "./scale.ts";
import { againstBaseline, againstOthers, snapshots, startUpAndLogs } from "./speed.ts";
import { state } from "./state.ts";

const SECTIONS = new Map<string, (only?: string) => Promise<void>>([
  ["speed", againstBaseline],
  ["sync", snapshots],
  ["others", againstOthers],
  ["startup", startUpAndLogs],
  ["state", state],
  ["scale", growth],
]);

try {
  for (const argument of Deno.args.length > 0 ? Deno.args : SECTIONS.keys()) {
    const [name = "", only] = argument.split("=");
    const section = SECTIONS.get(name);
    if (!section) {
      throw new Error(`The sections are ${[...SECTIONS.keys()].join(", ")}, not ${name}`);
    }
    await section(only);
  }
} finally {
  cleanUp();
}
