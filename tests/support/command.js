import { Buffer } from "node:buffer";
import { resolve } from "node:path";
import { parseCommand } from "../../src/cli/arguments.ts";
import { runCommand } from "../../src/cli/main.ts";
import { Stop } from "../../src/system/failure.ts";

/** A clock that a test can put forward, so that nothing has to wait. A follower ends at its first pause. */
export class TestClock {
  skipped = 0;
  wokenAt = 0;
  now = () => Date.now() + this.skipped;
  pause = () => Promise.reject(new Stop());
}

function collector() {
  const chunks = [];
  return {
    isTerminal: () => false,
    writeSync: (bytes) => chunks.push(Buffer.from(bytes)) && bytes.length,
    text: () => Buffer.concat(chunks).toString(),
  };
}

/** Calls the command as a function, and gives what a process in `folder` would. */
export function callCommand(folder, args, input, clock, variables = {}) {
  // Tests run side by side in one process, which has one working folder.
  const at = (path) =>
    path === "." ? `${folder}/.` : path && path !== "-" ? resolve(folder, path) : path;
  const command = parseCommand(args).then(({ settings, files }) => ({
    files: files.map(at),
    settings: {
      ...settings,
      from: at(settings.from),
      base: at(settings.base),
      journal: at(settings.journal),
    },
  }));
  const main = (environment) => runCommand(command, { ...environment, variables: () => variables });
  return callMain(folder, main, input, clock);
}

/** `main` takes the environment, and gives a status. */
export async function callMain(folder, main, input = "", clock = new TestClock()) {
  let unread = Buffer.from(input);
  const stdin = {
    isTerminal: () => false,
    read(buffer) {
      const count = unread.copy(buffer);
      unread = unread.subarray(count);
      return Promise.resolve(count || null);
    },
  };
  const [stdout, stderr] = [collector(), collector()];
  const code = await main({ stdin, stdout, stderr, clock, onEndingSignal() {} });
  const shown = (stream) => stream.text().replaceAll(`${folder}/`, "");
  return { code, stdout: shown(stdout), stderr: shown(stderr) };
}
