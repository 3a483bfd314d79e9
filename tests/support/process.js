import { fileURLToPath } from "node:url";
import { callCommand } from "./command.js";
import { utf8 } from "./fold.js";
import { pathOf } from "./programs.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = `${ROOT}cli.ts`;

const isPermitted = ["run", "read", "write", "env"]
  .every((name) => Deno.permissions.querySync({ name }).state === "granted");
const hasLoopback =
  Deno.permissions.querySync({ name: "net", host: "127.0.0.1" }).state === "granted";

/**
 * A test that starts processes, in a folder of its own. A bare `deno test` lacks the permissions
 * and skips it, as does a machine without the programs that it `needs`.
 */
export function processTest(name, body, { needs = [], usesNet = false } = {}) {
  const ignore = !isPermitted || (usesNet && !hasLoopback) || Deno.build.os === "windows" ||
    !needs.every(pathOf);
  Deno.test({ name, ignore }, async () => {
    const folder = await Deno.makeTempDir();
    try {
      await body(new Sandbox(folder));
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  });
}

class Sandbox {
  constructor(folder) {
    this.folder = folder;
  }

  write(name, contents) {
    // A new file each time, which no earlier lock can cling to.
    Deno.writeFileSync(`${this.folder}/incoming`, toBytes(contents));
    Deno.renameSync(`${this.folder}/incoming`, `${this.folder}/${name}`);
  }

  read(name) {
    return Deno.readTextFileSync(`${this.folder}/${name}`);
  }

  append(name, contents) {
    Deno.writeFileSync(`${this.folder}/${name}`, toBytes(contents), { append: true });
  }

  rename(from, to) {
    Deno.renameSync(`${this.folder}/${from}`, `${this.folder}/${to}`);
  }

  list() {
    return [...Deno.readDirSync(this.folder)].map(({ name }) => name).sort();
  }

  /** Starts the command, with no permissions but the `deno` flags given. */
  start(args = [], deno = []) {
    return this.spawn(Deno.execPath(), ["run", ...deno, CLI, ...args]);
  }

  run(args, input = "", deno = []) {
    return this.start(args, deno).finish(input);
  }

  /** The same without a process, for where that is not the subject. */
  call(args, input, clock) {
    return callCommand(this.folder, args, input, clock);
  }

  /** Runs a shell script in which `deno` is this Deno, and `$CLI` the command's path. */
  shell(script, { input = "", env = {} } = {}) {
    const PATH = `${Deno.execPath().replace(/\/[^/]*$/, "")}:${Deno.env.get("PATH")}:/usr/sbin`;
    return this.spawn("bash", ["-c", script], { CLI, ROOT, PATH, ...env }).finish(input);
  }

  spawn(program, args, env = {}) {
    const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" };
    env = { DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1", ...env };
    return new Running(
      new Deno.Command(program, { args, cwd: this.folder, env, ...pipes }).spawn(),
    );
  }
}

const toBytes = (contents) => typeof contents === "string" ? utf8(contents) : contents;

class Running {
  stdout = "";
  hasEnded = false;

  constructor(child) {
    this.child = child;
    this.writer = child.stdin.getWriter();
    this.reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
    this.stderr = new Response(child.stderr).text();
    child.status.then(() => this.hasEnded = true);
  }

  /** The process may rightly end before it has read everything. */
  send(input) {
    return this.writer.write(toBytes(input)).catch(() => {});
  }

  /** Reads until stdout so far passes `isEnough`, or ends. */
  async readUntil(isEnough) {
    for (let next; !isEnough(this.stdout) && !(next = await this.reader.read()).done;) {
      this.stdout += next.value;
    }
    return this.stdout;
  }

  readLines(count) {
    return this.readUntil((text) => text.split("\n").length > count);
  }

  async finish(input = "") {
    const closing = this.send(input).then(() => this.writer.close()).catch(() => {});
    const result = await this.#result();
    await closing;
    return result;
  }

  /** Sends a signal while stdin is still open. */
  async kill(signal) {
    this.child.kill(signal);
    const result = await this.#result();
    await this.writer.abort().catch(() => {});
    return result;
  }

  /** Ends it, if it has not ended. */
  async end() {
    if (!this.hasEnded) this.child.kill("SIGKILL");
    await this.#result();
    await this.writer.abort().catch(() => {});
  }

  async #result() {
    const stdout = await this.readUntil(() => false);
    return { code: (await this.child.status).code, stdout, stderr: await this.stderr };
  }
}

export async function until(isDone) {
  for (let tries = 0; !isDone(); tries++) {
    if (tries === 6000) throw new Error(`still not so: ${isDone}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

export const addLine = (key, value = "{}") => `[{"op":"add","path":"/${key}","value":${value}}]\n`;

/** `count` instructions that each add a key, and the patches they give. */
export function manyKeys(count) {
  const numbers = Array.from({ length: count }, (_, n) => n);
  return {
    input: numbers.map((n) => `populate :key_${n} => ${n}\n`).join(""),
    patches: numbers.map((n) => addLine(`key_${n}`, n)).join(""),
  };
}

/** A git repository of the working tree's published files, so that uncommitted work is tested too. */
export const MAKE_REPOSITORY = `
  mkdir origin && cp -R "$ROOT"/{cli.ts,cluster.ts,layers.ts,mod.ts,deno.json,deno.lock,README.md,LICENSE,src,tests} origin
  git -C origin init -q && git -C origin add -A
  git -C origin -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false commit -qm test`;

/** Serves the project, and notes any other request as `strays`. */
export function serveProject() {
  const strays = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const path = new URL(request.url).pathname.slice(1);
    if (!path.endsWith(".ts")) return strays.push(path), new Response(null, { status: 404 });
    const source = await Deno.readFile(ROOT + path);
    return new Response(source, { headers: { "content-type": "application/typescript" } });
  });
  const url = `http://127.0.0.1:${server.addr.port}`;
  return { url, strays, [Symbol.asyncDispose]: () => server.shutdown() };
}
