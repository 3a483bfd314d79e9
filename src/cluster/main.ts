import { ExitStatus } from "../system/failure.ts";
import { reportingFailure } from "../cli/main.ts";
import { Reporter } from "../system/reporter.ts";
import { StandardStream } from "../system/standard_stream.ts";
import type { Surroundings } from "../system/surroundings.ts";
import { parseRequest } from "./arguments.ts";
import { COMMANDS } from "./commands.ts";
import { addressOf } from "./nats/address.ts";
import { Server } from "./nats/server.ts";

const DEFAULT_SERVER = "nats://127.0.0.1:4222";

/** Runs a command and returns its exit status. */
export function main(args: string[], surroundings: Surroundings): Promise<number> {
  const reporter = new Reporter(surroundings.stderr);
  const stdout = new StandardStream(surroundings.stdout);
  return reportingFailure(reporter, async () => {
    const request = parseRequest(args);
    if (typeof request === "string") {
      const text = request === "help"
        ? (await import("./help.ts")).HELP
        : `populate ${(await import("../cli/help.ts")).VERSION}\n`;
      stdout.writeText(text);
      return ExitStatus.OK;
    }
    const { verb, all } = request;
    const run = COMMANDS[verb](request);
    const address = addressOf(all.get("server") ?? [DEFAULT_SERVER], all.get("creds")?.[0]);
    await using server = await Server.connect(address);
    const say = (message: string): void => {
      reporter.say(message);
      reporter.flush();
    };
    server.warnOfPermissions(say);
    return await run({ server, stdout, reporter, surroundings, say }) ?? ExitStatus.OK;
  });
}
