import { fileURLToPath } from "node:url";
import { type NatsServer, natsServers } from "../tests/support/nats_servers.js";
import { pause, scratchFile } from "./harness.ts";

const CLUSTER = fileURLToPath(new URL("../cluster.ts", import.meta.url));

export interface Shape {
  replicas?: number;
  partitions?: number;
}

/** A tree on servers of its own, one for each replica, and the processes that use it. */
export class Site {
  readonly #folder = scratchFile();
  readonly servers: NatsServer[];
  readonly #partitions: number;
  readonly #children = new Set<Deno.ChildProcess>();

  constructor({ replicas = 1, partitions = 8 }: Shape = {}) {
    this.servers = natsServers(this.#folder, replicas);
    this.#partitions = partitions;
  }

  /** Starts the servers, makes the tree, and gives workers that have settled on their shares. */
  async open(workers: number): Promise<Deno.ChildProcess[]> {
    Deno.mkdirSync(this.#folder);
    await Promise.all(this.servers.map((server) => server.start()));
    await this.run(
      "create",
      `--replicas=${this.servers.length}`,
      `--partitions=${this.#partitions}`,
    );
    const children = Array.from({ length: workers }, () => this.start("work"));
    for (let tries = 0; await this.#busyWorkers() !== workers; tries++) {
      if (tries === 100) throw new Error("the workers have not settled");
    }
    await pause(1000);
    return children;
  }

  /** The shell words for a command. */
  line(verb: string): string {
    return [Deno.execPath(), ...this.#args(verb)].map((word) => `'${word}'`).join(" ");
  }

  start(verb: string, ...flags: string[]): Deno.ChildProcess {
    const args = [...this.#args(verb), ...flags];
    const child = new Deno.Command(Deno.execPath(), { args, stdin: "piped", stdout: "piped" })
      .spawn();
    this.#children.add(child);
    child.status.then(() => this.#children.delete(child));
    return child;
  }

  async run(verb: string, ...flags: string[]): Promise<string> {
    const child = this.start(verb, ...flags);
    const output = await new Response(child.stdout).text();
    if (!(await child.status).success) throw new Error(`${verb} has failed`);
    return output;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const child of this.#children) child.kill("SIGKILL");
    await Promise.all([...this.#children].map(({ status }) => status));
    await Promise.all(this.servers.map((server) => server.kill()));
  }

  /** How many have a partition, or 0 if a partition has none. */
  async #busyWorkers(): Promise<number> {
    const { partitions } = JSON.parse(await this.run("status", "--json"));
    const owners = new Set(partitions.map(({ worker }: { worker: string }) => worker));
    return owners.has(null) ? 0 : owners.size;
  }

  #args(verb: string): string[] {
    const urls = this.servers.map(({ url }) => url).join();
    return ["run", "-R", "--allow-net=127.0.0.1", CLUSTER, verb, "t", "--server", urls];
  }
}
