/** Real NATS servers on free loopback ports, for tests and the benchmark. */

import { pathOf } from "./programs.js";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** `NATS_SERVER` picks another release than the one on the PATH. */
export const SERVER_PROGRAM = (Deno.permissions.querySync({ name: "env" }).state === "granted" &&
  Deno.env.get("NATS_SERVER")) || "nats-server";

/** Below those that the system gives to clients, so that a restart finds it free. */
export function freePort() {
  for (;;) {
    const port = 10_000 + Math.floor(Math.random() * 22_000);
    try {
      Deno.listen({ hostname: "127.0.0.1", port }).close();
      return port;
    } catch (error) {
      if (!(error instanceof Deno.errors.AddrInUse)) throw error;
    }
  }
}

export class NatsServer {
  port = freePort();
  url = `nats://127.0.0.1:${this.port}`;

  /** `config` is added to the configuration file, and `jetstream` to its block, unless it is false. */
  constructor(folder, { config = "", jetstream = "", cluster = "" } = {}) {
    this.name = `server${this.port}`;
    this.path = `${folder}/${this.name}`;
    this.cluster = cluster;
    this.config = config;
    this.jetstream = jetstream;
  }

  get log() {
    return Deno.readTextFileSync(`${this.path}.log`);
  }

  async start() {
    const { path, name, port, config, jetstream, cluster } = this;
    const storage = jetstream === false ? "" : `jetstream { store_dir: "${path}"\n${jetstream} }`;
    Deno.writeTextFileSync(`${path}.log`, "");
    Deno.writeTextFileSync(
      `${path}.conf`,
      `listen: 127.0.0.1:${port}\nserver_name: ${name}\nlog_file: "${path}.log"\n${storage}\n${cluster}\n${config}`,
    );
    const args = ["-c", `${path}.conf`];
    this.child = new Deno.Command(pathOf(SERVER_PROGRAM), { args, stdout: "null" }).spawn();
    for (let tries = 0; !this.log.includes("Server is ready"); tries++) {
      if (tries === 3000) throw new Error(`nats-server did not start: ${this.log}`);
      await pause(10);
    }
  }

  async kill(signal = "SIGKILL") {
    const { child } = this;
    this.child = undefined;
    child?.kill(signal);
    await child?.status;
  }
}

/** They are not started yet. */
export function natsServers(folder, count, options = {}) {
  const ports = Array.from({ length: count }, freePort);
  const routes = ports.map((port) => `"nats://127.0.0.1:${port}"`);
  return ports.map((port) => {
    const cluster = `cluster { name: test, listen: 127.0.0.1:${port}, routes: [${routes}] }`;
    return new NatsServer(folder, count > 1 ? { ...options, cluster } : options);
  });
}
