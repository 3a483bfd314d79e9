import { filesFrom } from "../files/reading.ts";
import type { Verb } from "../options/option.ts";
import type { Settings } from "../options/settings.ts";
import { storedOptions } from "../options/stored_options.ts";
import { loadModules } from "../pipeline/modules.ts";
import { type Pipeline, pipelineFor } from "../pipeline/pipeline.ts";
import { quoted } from "../printable.ts";
import type { Environment } from "../system/environment.ts";
import { ExitStatus, Failure } from "../system/failure.ts";
import type { Reporter } from "../system/reporter.ts";
import type { StandardStream } from "../system/standard_stream.ts";
import type { Request } from "./arguments.ts";
import { Full } from "./nats/errors.ts";
import type { Server } from "./nats/server.ts";
import { Lag } from "./read/lag.ts";
import { type Print, printPatches } from "./read/patches.ts";
import { statusOf, statusTable, waitUntilFolded } from "./read/status.ts";
import { printTree } from "./read/tree.ts";
import { Outbox } from "./send/outbox.ts";
import { Sender } from "./send/sender.ts";
import { newDefinition, settingsOf } from "./store/definition.ts";
import { createTree, deleteTree } from "./store/lifecycle.ts";
import { SharedTree } from "./store/shared_tree.ts";
import { Worker } from "./work/worker.ts";

interface Context {
  server: Server;
  stdout: StandardStream;
  reporter: Reporter;
  environment: Environment;
  /** Writes to stderr at once. */
  say: (message: string) => void;
}

type Action = (context: Context) => Promise<number | void>;

/** Each checks its request before any server is asked, and gives what is then to be done. */
export const COMMANDS: Record<Verb, (request: Request) => Action> = {
  create,
  send,
  work,
  patches,
  tree,
  status,
  delete: ({ name }) => ({ server }) => deleteTree(server, name),
};

/** It has no kernel, which would gain nothing on single tapes and reserve gigabytes for each partition. */
async function loadPipeline(settings: Settings): Promise<Pipeline> {
  return pipelineFor(settings, await loadModules(settings));
}

function create({ name, settings }: Request): Action {
  if (settings.merge === "sync" && settings.key.length === 0) {
    throw new Failure(
      "--merge sync needs --key on a cluster: a snapshot of the whole tree cannot be split",
    );
  }
  return ({ server }) => createTree(server, newDefinition(name, settings));
}

function send({ name, words, settings: own }: Request): Action {
  const files = filesFrom(words, own);
  const id = own.sender;
  if (id && files.includes("-")) {
    throw new Failure("stdin cannot be resumed: name the files, or leave out --sender");
  }
  return async ({ server, reporter, environment }) => {
    const tree = await SharedTree.open(server, name);
    const settings = settingsOf(tree.definition, { ...own, resume: id !== undefined });
    const pipeline = await loadPipeline(settings);
    try {
      const outbox = id ? await Outbox.open(tree, id, storedOptions(settings)) : undefined;
      const sender = new Sender(tree, pipeline, files, outbox, reporter, environment);
      environment.onEndingSignal((status) => reporter.run(() => sender.finish(status)));
      await tree.whileItExists(sender.sendSources());
      return await sender.finish();
    } catch (error) {
      // An idle worker can make room, but would not find out that it should.
      if (error instanceof Full) await server.announce(tree.fullSubject);
      throw error;
    }
  };
}

function work({ name }: Request): Action {
  return async ({ server, environment, say }) => {
    const tree = await SharedTree.open(server, name);
    const worker = new Worker(tree, await loadPipeline(settingsOf(tree.definition)), say);
    environment.onEndingSignal((status) => worker.leave().then(() => status));
    await worker.work();
  };
}

function patches({ name, settings }: Request): Action {
  return async ({ server, stdout, environment, say }) => {
    environment.onEndingSignal((status) => status);
    const tree = await SharedTree.open(server, name);
    const print: Print = (json) => stdout.writeJson(json);
    await tree.whileItExists(printPatches(tree, settings.follow, print, new Lag(tree, say)));
  };
}

function tree({ name, settings, words: [pointer = ""] }: Request): Action {
  if (/^[^/]|~(?![01])/.test(pointer)) {
    throw new Failure(`${quoted(pointer)} is no JSON Pointer such as /metadata/name`);
  }
  return async ({ server, stdout, say }) => {
    const tree = await SharedTree.open(server, name);
    const lag = new Lag(tree, say);
    const print: Print = (json) => stdout.writeJson(json);
    const isThere = await printTree(tree, pointer, settings.pretty, print, lag);
    lag.report();
    if (isThere) return;
    say(`the tree has nothing at ${quoted(pointer)}`);
    return ExitStatus.ABSENT;
  };
}

function status({ name, settings }: Request): Action {
  return async ({ server, stdout, say }) => {
    const tree = await SharedTree.open(server, name);
    if (settings.wait) await waitUntilFolded(tree, say);
    const status = await statusOf(tree);
    if (!settings.json) stdout.writeText(statusTable(status));
    else stdout.writeJson([new TextEncoder().encode(`${JSON.stringify(status)}\n`)]);
  };
}
