import { CapacityError } from "../bytes/allocate.ts";
import { Store } from "../tree/store.ts";
import { type Command, parseCommand } from "./arguments.ts";
import { ExitStatus, explain, Failure, Stop } from "./failure.ts";
import { HELP, VERSION } from "./help.ts";
import type { Journal } from "./state/journal.ts";
import { StandardStream } from "./output/standard_stream.ts";
import { Reporter } from "./output/reporter.ts";
import { Run } from "./run.ts";
import { listenFor, onEndingSignal } from "./signals.ts";

/** Runs the command and returns its exit status. */
export function main(args: string[]): Promise<number> {
  const reporter = new Reporter();
  return reportingFailure(reporter, async () => {
    const command = await parseCommand(args);
    if (command.help || command.version) {
      new StandardStream(Deno.stdout).writeText(command.help ? HELP : `populate ${VERSION}\n`);
      return ExitStatus.OK;
    }
    // Without a listener, a limit on file size kills the process instead of failing the write.
    listenFor("SIGXFSZ", () => {});
    const store = new Store();
    const journal = await restore(command, store, reporter);
    reporter.flush();
    const run = new Run(command, store, journal, reporter);
    onEndingSignal(async (signalStatus) => {
      const status = await reportingFailure(reporter, () => {
        journal?.sync();
        return run.finish();
      });
      Deno.exit(status === ExitStatus.FAILED ? status : signalStatus);
    });
    try {
      await run.readSources();
    } finally {
      journal?.sync();
    }
    return run.finish();
  });
}

async function reportingFailure(
  reporter: Reporter,
  work: () => number | Promise<number>,
): Promise<number> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Stop || error instanceof Deno.errors.BrokenPipe) return ExitStatus.OK;
    if (error instanceof Failure) reporter.say(error.message);
    else if (error instanceof CapacityError) {
      reporter.say(`${error.message}; split the input by top-level key`);
    } else reporter.say(`stopped by an unexpected error: ${explain(error)}`);
    return ExitStatus.FAILED;
  } finally {
    reporter.clearStatus();
    reporter.flush();
  }
}

/** Fills the store from `--journal` or `--from`. Most runs use neither, and load no code for them. */
async function restore(
  { from, journal: path }: Command,
  store: Store,
  reporter: Reporter,
): Promise<Journal | undefined> {
  const journal = path ? new (await import("./state/journal.ts")).Journal(path, store) : undefined;
  const warning = await journal?.replay();
  if (warning) reporter.say(warning);
  if (from && journal && !journal.isEmpty) {
    reporter.say(`--from ${from} is not read, because the journal ${path} already holds a tree`);
  } else if (from) {
    await (await import("./state/load_state.ts")).loadState(store, from);
    journal?.appendTree();
  }
  return journal;
}
