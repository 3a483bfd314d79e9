import { KernelFactory } from "../engine/kernel_factory.ts";
import type { State } from "../files/journal/restore.ts";
import { loadModules } from "../pipeline/modules.ts";
import { pipelineFor } from "../pipeline/pipeline.ts";
import type { Environment } from "../system/environment.ts";
import { ExitStatus } from "../system/failure.ts";
import { Reporter } from "../system/reporter.ts";
import { StandardStream } from "../system/standard_stream.ts";
import { Store } from "../tree/store.ts";
import { type Command, parseCommand } from "./arguments.ts";
import { Run } from "./run.ts";

/** Runs the command and returns its exit status. */
export function main(args: string[], environment: Environment): Promise<number> {
  return runCommand(parseCommand(args), environment);
}

export function runCommand(parsed: Promise<Command>, environment: Environment): Promise<number> {
  const reporter = new Reporter(environment.stderr);
  return reporter.run(async () => {
    const { settings, files, isHelpShort } = await parsed;
    if (settings.help || settings.version) {
      const { HELP, SHORT_HELP, VERSION } = await import("./help.ts");
      const text = !settings.help ? `populate ${VERSION}\n` : isHelpShort ? SHORT_HELP : HELP;
      new StandardStream(environment.stdout).writeText(text);
      return ExitStatus.OK;
    }
    const pipeline = pipelineFor(settings, await loadModules(settings), new KernelFactory());
    const store = new Store();
    // Most runs keep no state, and load no code for it.
    const state: State = settings.from || settings.journal
      ? await (await import("../files/journal/restore.ts")).restore(
        settings,
        store,
        environment.stdin,
        (message) => reporter.say(message),
      )
      : {};
    using journal = state.journal;
    reporter.flush();
    const run = new Run(pipeline, files, store, state, reporter, environment);
    environment.onEndingSignal((status) => {
      try {
        return run.finish(status);
      } catch (error) {
        return reporter.fail(error);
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
