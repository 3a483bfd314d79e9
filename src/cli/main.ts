import { CapacityError } from "../bytes/allocate.ts";
import { loadParts } from "../part.ts";
import { Store } from "../tree/store.ts";
import { type Command, parseCommand } from "./arguments.ts";
import { ExitStatus, explain, Failure, Stop } from "../system/failure.ts";
import { StandardStream } from "../system/standard_stream.ts";
import { Reporter } from "../system/reporter.ts";
import type { State } from "../files/journal/restore.ts";
import { Run } from "./run.ts";
import type { Surroundings } from "../system/surroundings.ts";

/** Runs the command and returns its exit status. */
export function main(args: string[], surroundings: Surroundings): Promise<number> {
  return runCommand(parseCommand(args), surroundings);
}

export function runCommand(parsed: Promise<Command>, surroundings: Surroundings): Promise<number> {
  const reporter = new Reporter(surroundings.stderr);
  return reportingFailure(reporter, async () => {
    const command = await parsed;
    if (command.help || command.version) {
      const { HELP, VERSION } = await import("./help.ts");
      const text = command.help ? HELP : `populate ${VERSION}\n`;
      new StandardStream(surroundings.stdout).writeText(text);
      return ExitStatus.OK;
    }
    await loadParts(command.settings, command.output);
    const store = new Store();
    // Most runs keep no state, and load no code for it.
    const state: State = command.from || command.journal
      ? await (await import("../files/journal/restore.ts")).restore(
        command,
        store,
        surroundings.stdin,
        (message) => reporter.say(message),
      )
      : {};
    using journal = state.journal;
    reporter.flush();
    const run = new Run(command, store, state, reporter, surroundings);
    surroundings.onEndingSignal((status) => {
      try {
        return run.finish(status);
      } catch (error) {
        return reportFailure(reporter, error);
      } finally {
        reporter.finish();
      }
    });
    try {
      await run.foldSources();
    } finally {
      journal?.sync();
    }
    return run.finish();
  });
}

export async function reportingFailure(
  reporter: Reporter,
  work: () => number | Promise<number>,
): Promise<number> {
  try {
    return await work();
  } catch (error) {
    return reportFailure(reporter, error);
  } finally {
    reporter.finish();
  }
}

/** Returns the exit status. */
function reportFailure(reporter: Reporter, error: unknown): number {
  if (error instanceof Stop || error instanceof Deno.errors.BrokenPipe) return ExitStatus.OK;
  if (error instanceof Failure) reporter.say(error.message);
  else if (error instanceof CapacityError) {
    reporter.say(`${error.message}; split the input by top-level key, as cluster.ts does`);
  } else reporter.say(`stopped by an unexpected error: ${explain(error)}`);
  return ExitStatus.FAILED;
}
