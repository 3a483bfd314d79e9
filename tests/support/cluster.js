import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { createHash } from "node:crypto";
import jsonPatch from "fast-json-patch";
import { main } from "../../src/cluster/main.ts";
import { addressOf } from "../../src/cluster/nats/address.ts";
import { pause, Server } from "../../src/cluster/nats/server.ts";
import { SharedTree } from "../../src/cluster/store/shared_tree.ts";
import { callMain } from "./command.js";
import { jsonLines } from "./fold.js";
import { natsServers, SERVER_PROGRAM } from "./nats_servers.js";
import { processTest, ROOT } from "./process.js";

export { pause };
export const DONE = { code: 0, stdout: "", stderr: "" };
const PERMISSIONS = ["--quiet", "--allow-net=127.0.0.1", "-R"];
const DEADLINE_MS = 300_000;

/** A test with servers of its own. It is ignored without `nats-server` or the permissions. */
export function clusterTest(name, body, { servers = 1, needs = [], ...options } = {}) {
  processTest(name, async (box) => {
    const cluster = new Cluster(box, natsServers(box.folder, servers, options));
    const overdue = Promise.withResolvers();
    const timer = setTimeout(() => overdue.reject(new Error("it does not end")), DEADLINE_MS);
    try {
      if (!options.startsItself) await Promise.all(cluster.servers.map((it) => it.start()));
      await Promise.race([body(cluster, box), overdue.promise]);
    } finally {
      clearTimeout(timer);
      await cluster.end();
    }
  }, { needs: [SERVER_PROGRAM, ...needs], usesNet: true });
}

/** Waits for something that takes a request to find out. */
export async function eventually(isDone, seconds = 90) {
  for (const start = Date.now(); !await isDone(); await pause(50)) {
    if (Date.now() - start > seconds * 1000) throw new Error(`still not so: ${isDone}`);
  }
}

/** Lines in which a lost or repeated one shows under `--arrays append`. */
export function numbered(from, to, keys = 20) {
  return Array.from({ length: to - from }, (_, i) => `{"k${(from + i) % keys}":[${from + i}]}\n`)
    .join("");
}

/** Seeded text that does not deflate to much less. */
export function noise(length, seed = 0) {
  return createHash("shake128", { outputLength: length * 3 / 4 }).update(`${seed}`).digest(
    "base64",
  );
}

export function replay(patchLines) {
  return jsonLines(patchLines).reduce(
    (tree, patch) => jsonPatch.applyPatch(tree, patch, true, true, false).newDocument,
    {},
  );
}

class Cluster {
  #running = new Set();
  #connection;

  constructor(box, servers) {
    this.box = box;
    this.servers = servers;
    this.address = ["--server", servers.map(({ url }) => url).join()];
  }

  /** Logs in from now on as a user whose password is `secret`. */
  logIn(user) {
    this.address = [
      "--server",
      this.servers.map(({ url }) => url.replace("//", `//${user}:secret@`)).join(),
    ];
    return this;
  }

  /** Calls the command as a function. Files need their whole paths. */
  call(args, input) {
    const all = [...args, ...this.address];
    return callMain(this.box.folder, (environment) => main(all, environment), input);
  }

  /** The same for a call that must succeed without a message. Gives what it prints. */
  async ok(args, input) {
    const { code, stdout, stderr } = await this.call(args, input);
    deepStrictEqual({ code, stderr }, { code: 0, stderr: "" }, `${args.join(" ")}: ${stderr}`);
    return stdout;
  }

  /** Makes a tree with a replica on each server. */
  create(name, ...flags) {
    return this.ok(["create", name, "--replicas", `${this.servers.length}`, ...flags]);
  }

  /** Starts a process. With a `fault`, it is one that `cluster_fault.js` describes. */
  start(args, { fault, deno = [] } = {}) {
    const script = fault ? [`${ROOT}tests/support/cluster_fault.js`, fault] : [`${ROOT}cluster.ts`];
    const permissions = fault ? [...PERMISSIONS, "--allow-run"] : PERMISSIONS;
    const all = ["run", ...permissions, ...deno, ...script, ...args, ...this.address];
    const running = this.box.spawn(Deno.execPath(), all);
    this.#running.add(running);
    return running;
  }

  work(name, fault) {
    return Object.assign(this.start(["work", name], { fault }), { isWorker: true });
  }

  async status(name) {
    return JSON.parse(await this.ok(["status", name, "--json"]));
  }

  async folded(name) {
    await eventually(async () => {
      for (const running of this.#running) {
        if (running.hasEnded && running.isWorker && (await running.child.status).code === 2) {
          throw new Error(`a worker has failed: ${await running.stderr}`);
        }
      }
      return (await this.status(name)).partitions.every((it) => !it.behind);
    });
  }

  /** Waits until all is folded. The tree and its patches must then be those of `cli.ts`. */
  async matchesCommand(name, flags, input) {
    const expected = await this.box.call([...flags, "--output", "tree"], input);
    await this.folded(name);
    const tree = await this.ok(["tree", name]);
    deepStrictEqual(JSON.parse(tree), JSON.parse(expected.stdout));
    strictEqual(tree.length, expected.stdout.length);
    deepStrictEqual(replay(await this.ok(["patches", name])), JSON.parse(tree));
  }

  /** For looking behind the command. */
  async server() {
    return this.#connection ??= await Server.connect(addressOf([this.address[1]]));
  }

  async tree(name) {
    const server = await this.server();
    const tree = await SharedTree.open(server, name);
    server.checkTreeExists = () => {};
    return tree;
  }

  async streams() {
    const server = await this.server();
    return await server.retry(() => Array.fromAsync(server.manager.streams.list()));
  }

  /** Waits until only receipts are left beside the pieces of large batches. */
  async dropsPieces(name) {
    const { pieces } = await this.tree(name);
    await eventually(async () => !await pieces.find(1, "*.*.*"), 10);
  }

  async storedBytes() {
    return (await this.streams()).reduce((sum, { state }) => sum + state.bytes, 0);
  }

  /** The server decides when a lease runs out, so a test need not wait for the usual time. */
  async shortenLeases(name, seconds) {
    const { server, leaseBucket } = await this.tree(name);
    const [max_age, stream] = [seconds * 1e9, `KV_${leaseBucket}`];
    await server.retry(() =>
      server.manager.streams.update(stream, { max_age, duplicate_window: max_age })
    );
  }

  async end() {
    await this.#connection?.connection.close();
    await Promise.all([...this.#running].map((running) => running.end()));
    await Promise.all(this.servers.map((server) => server.kill()));
  }
}

/** A server's configuration for the user `me`, whose account may store `size`. */
export function accountOf(size) {
  return `accounts { A { jetstream { max_file: ${size} }, users: [{ user: me, password: secret }] } }`;
}
