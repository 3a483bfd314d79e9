/** Prints the tables of docs/performance.md. Arguments pick sections; the default is all. */

import { cleanUp } from "./harness.ts";
import { growth } from "./scale.ts";
import { againstBaseline, againstOthers, startUpAndLogs } from "./speed.ts";

const SECTIONS = new Map([
  ["speed", againstBaseline],
  ["others", againstOthers],
  ["startup", startUpAndLogs],
  ["scale", growth],
]);

try {
  for (const name of Deno.args.length > 0 ? Deno.args : SECTIONS.keys()) {
    const section = SECTIONS.get(name);
    if (!section) {
      throw new Error(`The sections are ${[...SECTIONS.keys()].join(", ")}, not ${name}`);
    }
    await section();
  }
} finally {
  cleanUp();
}
