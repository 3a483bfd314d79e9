import { VERSION } from "../options/help.ts";
import type { Environment } from "../system/environment.ts";
import { ExitStatus } from "../system/failure.ts";
import { Reporter } from "../system/reporter.ts";
import { StandardStream } from "../system/standard_stream.ts";
import { parseRequest } from "./arguments.ts";
import { COMMANDS } from "./commands.ts";
import { HELP } from "./help.ts";
import { addressOf } from "./nats/address.ts";
import { Server } from "./nats/server.ts";

/** Runs a command and returns its exit status. */
export function main(args: string[], environment: Environment): Promise<number> {
  const reporter = new Reporter(environment.stderr);
  const stdout = new StandardStream(environment.stdout);
  return reporter.run(async () => {
    const request = parseRequest(args);
    if (typeof request === "string") {
      stdout.writeText(request === "help" ? HELP : `populate ${VERSION}\n`);
      return ExitStatus.OK;
    }
    const { verb, settings } = request;
    const run = COMMANDS[verb](request);
    const address = addressOf(settings.server, settings.creds);
    await using server = await Server.connect(address);
    const say = (message: string): void => {
      reporter.say(message);
      reporter.flush();
    };
    server.warnOfPermissions(say);
    return await run({ server, stdout, reporter, environment, say }) ?? ExitStatus.OK;
  });
}
