/**
 * The `populate` command. `deno run cli.ts --help` describes it.
 *
 * @module
 */

import { main } from "./src/cli/main.ts";
import { thisProcess } from "./src/system/environment.ts";

if (import.meta.main) Deno.exit(await main(Deno.args, thisProcess()));
