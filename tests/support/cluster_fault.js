/**
 * Runs `cluster.ts` with a fault at a chosen write. The first argument is `WHAT WHEN KIND N`: at the
 * Nth message whose subject ends in a match of KIND, `before` or `after` it is stored, the process
 * sends itself the signal WHAT. With `timeout`, that message and each Nth one gets no answer.
 */

import { main } from "../../src/cluster/main.ts";
import { TimeoutError } from "../../src/cluster/nats/client.ts";
import { Stream } from "../../src/cluster/nats/stream.ts";
import { thisProcess } from "../../src/system/environment.ts";

const [fault, ...args] = Deno.args;
const [what, when, pattern, nth] = fault.split(" ");
const { tryToAppend } = Stream.prototype;
let count = 0;

function strike() {
  if (what === "timeout") throw new TimeoutError();
  Deno.kill(Deno.pid, what);
}

Stream.prototype.tryToAppend = async function (kind, ...rest) {
  const isDue = new RegExp(`${pattern}$`).test(`${this.subject}.${kind}`) &&
    (what === "timeout" ? ++count % nth === 0 : ++count === Number(nth));
  if (isDue && when === "before") strike();
  const seq = await tryToAppend.call(this, kind, ...rest);
  if (isDue && when === "after") strike();
  return seq;
};

Deno.exit(await main(args, thisProcess()));
