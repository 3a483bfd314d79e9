/**
 * One tree on many machines, through NATS JetStream. `deno run cluster.ts --help` describes it.
 *
 * @module
 */

import { growTreesInOneStep } from "./src/bytes/allocate.ts";
import { main } from "./src/cluster/main.ts";
import { thisProcess } from "./src/system/environment.ts";

if (import.meta.main) {
  growTreesInOneStep();
  Deno.exit(await main(Deno.args, thisProcess()));
}
