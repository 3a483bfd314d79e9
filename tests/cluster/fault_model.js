/**
 * Seeded schedules of what happens to servers: each is killed or restarted in turn, and stores fill
 * up, with and without a backlog. In the end the tree must be the command's.
 */

import { deepStrictEqual, match } from "node:assert/strict";
import { accountOf, clusterTest, DONE, eventually, noise, pause } from "../support/cluster.js";

const APPEND = ["--arrays", "append"];
const SEED = Number(Deno.args[0] ?? 2901041);
const [ROOMY, TIGHT] = ["1GB", "3MB"];

class Story {
  #seed;
  #lines = 0;
  #turn = 0;
  #worker;
  #size = ROOMY;

  constructor(cluster, box, seed, limit) {
    Object.assign(this, { cluster, box, limit });
    this.#seed = seed;
  }

  roll(bound) {
    return ((this.#seed = Math.imul(this.#seed, 1103515245) + 12345 | 0) >>> 8) % bound;
  }

  async begin() {
    for (const server of this.cluster.servers) this.limit(server, ROOMY);
    await Promise.all(this.cluster.servers.map((server) => server.start()));
    await this.cluster.logIn("me").create("t", "--partitions", "3", ...APPEND);
    await this.cluster.shortenLeases("t", 3);
    this.box.write("log", "");
  }

  /** Many lines call for snapshots, and fill a tight store. */
  async send(count = [5, 50, 2500][this.roll(3)]) {
    const line = (n) => `{"k${n % 30}":{"n":[${n}],"pad":"${noise(2000, n)}"}}\n`;
    this.box.append("log", Array.from({ length: count }, () => line(this.#lines++)).join(""));
    const result = await this.cluster.call([
      "send",
      "t",
      "--sender",
      "s",
      `${this.box.folder}/log`,
    ]);
    if (result.code === 0 || this.#size === ROOMY) deepStrictEqual(result, DONE);
    else match(result.stderr, /is full/);
  }

  /** Starts a worker, or ends it so that a backlog grows. */
  async toggleWorker() {
    const worker = this.#worker;
    this.#worker = worker ? undefined : this.cluster.work("t");
    if (!worker) return await pause(1500);
    worker.isWorker = false;
    const { stderr } = worker.hasEnded ? await worker.finish() : await worker.kill(this.#signal());
    match(stderr, /^$|is full/);
  }

  /** The others stay up, and it has caught up before anything else happens to a server. */
  async restartServer(meanwhile = this.cluster.servers.length > 1 && this.roll(2) > 0) {
    const { cluster } = this;
    const server = cluster.servers[this.#turn++ % cluster.servers.length];
    await server.kill(this.#signal());
    if (meanwhile) await this.send(5);
    await server.start();
    await eventually(async () =>
      (await cluster.streams()).filter(({ cluster: group }) =>
        group?.replicas?.every(({ current }) => current) ?? cluster.servers.length === 1
      ).length >= 10
    );
  }

  async resize(size = this.#size === ROOMY ? TIGHT : ROOMY) {
    for (const server of this.cluster.servers) this.limit(server, size);
    for (const _ of this.cluster.servers) await this.restartServer(false);
    this.#size = size;
  }

  async end() {
    if (this.#worker) await this.toggleWorker();
    if (this.#size !== ROOMY) await this.resize();
    await this.send(5);
    await this.toggleWorker();
    await this.cluster.matchesCommand("t", APPEND, this.box.read("log"));
  }

  #signal() {
    return this.roll(4) > 0 ? "SIGKILL" : "SIGTERM";
  }
}

const limitAccount = (server, size) => server.config = accountOf(size);
const limitServer = (server, size) =>
  Object.assign(server, { config: accountOf(-1), jetstream: `max_file_store: ${size}` });
const USUAL = [
  "send",
  "send",
  "send",
  "toggleWorker",
  "toggleWorker",
  "restartServer",
  "restartServer",
];

for (
  const [name, servers, limit, events, length] of [
    ["one server, whose account fills up", 1, limitAccount, [...USUAL, "resize"], 20],
    ["one server, which fills up", 1, limitServer, [...USUAL, "resize"], 20],
    ["three servers, whose account fills up", 3, limitAccount, [...USUAL, "resize"], 14],
  ]
) {
  clusterTest(`a schedule of faults on ${name}`, async (cluster, box) => {
    const story = new Story(cluster, box, SEED + length + name.length, limit);
    const schedule = Array.from({ length }, () => events[story.roll(events.length)]);
    await story.begin();
    let done = 0;
    try {
      for (const event of schedule) await story[event](), done++;
      await story.end();
    } catch (cause) {
      throw new Error(`seed ${SEED}, after ${done} of: ${schedule.join(" ")}`, { cause });
    }
  }, { servers, startsItself: true });
}
