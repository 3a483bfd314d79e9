import { parseCommand } from "../../src/cli/arguments.ts";
import { Run } from "../../src/cli/run.ts";
import { KernelFactory } from "../../src/engine/kernel_factory.ts";
import { restore } from "../../src/files/journal/restore.ts";
import { libraryPipeline } from "../../src/library/library_pipeline.ts";
import { treeChunks } from "../../src/tree/print_json.ts";
import { Store } from "../../src/tree/store.ts";
import { TestClock } from "./command.js";

class Ended extends Error {}

/**
 * Runs the command up to its output, so that its tree can be seen on the way. A follower calls
 * `onPause(tree, isIdle)` in place of each wait, where `isIdle` says that it has read all there is.
 * It goes on until that returns "stop", which ends it in order, or "kill", which saves nothing.
 */
export async function track(args, clock = new TestClock(), onPause = () => "stop") {
  const messages = [];
  let isIdle = false;
  const reporter = {
    say: (message) => messages.push(message),
    reject: (source, { line, reason }) => messages.push(`${source}:${line}: ${reason}`),
    flush() {},
  };
  const { settings, files } = await parseCommand([...args, "--output=tree"]);
  const store = new Store();
  const state = settings.journal ? await restore(settings, store, undefined, reporter.say) : {};
  const environment = { clock, stdout: { isTerminal: () => false } };
  let ending = "stop";
  clock.pause = async () => {
    if ((ending = await onPause(treeOf.bind(null, store), isIdle))) throw new Ended();
    isIdle = false;
  };
  try {
    const pipeline = libraryPipeline(settings, new KernelFactory());
    const run = new Run(pipeline, files, store, state, reporter, environment);
    run.beforeWaiting = () => {
      Run.prototype.beforeWaiting.call(run);
      isIdle = true;
    };
    await run.foldSources().catch((error) => {
      if (!(error instanceof Ended)) throw error;
    });
    if (ending === "stop") state.progress?.finish();
  } finally {
    state.journal?.[Symbol.dispose]();
  }
  return { tree: treeOf(store), messages };
}

function treeOf(store) {
  const decoder = new TextDecoder();
  let json = "";
  for (const chunk of treeChunks(store)) json += decoder.decode(chunk, { stream: true });
  return JSON.parse(json);
}
