import { settingsFrom, sourcesFrom } from "../cli/arguments.ts";
import { ExitStatus, Failure } from "../system/failure.ts";
import { reportingFailure } from "../cli/main.ts";
import { printJson } from "../cli/destination.ts";
import type { Reporter } from "../system/reporter.ts";
import type { StandardStream } from "../system/standard_stream.ts";
import { storedOptions } from "../options/stored_options.ts";
import type { Surroundings } from "../system/surroundings.ts";
import { loadParts } from "../part.ts";
import { quoted } from "../printable.ts";
import { countOf, type Request, type Verb } from "./arguments.ts";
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
  surroundings: Surroundings;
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

function create(request: Request): Action {
  const settings = settingsFrom(request.all);
  if (settings.merge === "sync" && settings.key.length === 0) {
    throw new Failure(
      "--merge sync needs --key on a cluster: a snapshot of the whole tree cannot be split",
    );
  }
  const shape = {
    partitions: countOf(request, "partitions", 8, 1024),
    replicas: countOf(request, "replicas", 1, 5),
  };
  return ({ server }) => createTree(server, newDefinition(request.name, shape, settings));
}

function send(request: Request): Action {
  const own = sourcesFrom(request);
  const id = request.all.get("sender")?.[0];
  if (id && own.files.includes("-")) {
    throw new Failure("stdin cannot be resumed: name the files, or leave out --sender");
  }
  return async ({ server, reporter, surroundings }) => {
    const tree = await SharedTree.open(server, request.name);
    const settings = settingsOf(tree.definition, own.settings);
    await loadParts(settings);
    try {
      const outbox = id ? await Outbox.open(tree, id, storedOptions(settings)) : undefined;
      const sources = { ...own, settings, resume: outbox !== undefined };
      const sender = new Sender(tree, sources, outbox, reporter, surroundings);
      surroundings.onEndingSignal((status) =>
        reportingFailure(reporter, () => sender.finish(status))
      );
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
  return async ({ server, surroundings, say }) => {
    const tree = await SharedTree.open(server, name);
    await loadParts(settingsOf(tree.definition));
    const worker = new Worker(tree, say);
    surroundings.onEndingSignal((status) => worker.leave().then(() => status));
    await worker.work();
  };
}

function patches({ name, all }: Request): Action {
  return async ({ server, stdout, surroundings, say }) => {
    surroundings.onEndingSignal((status) => status);
    const tree = await SharedTree.open(server, name);
    const print: Print = (json) => printJson(stdout, json);
    await tree.whileItExists(printPatches(tree, all.has("follow"), print, new Lag(tree, say)));
  };
}

function tree({ name, all, words: [pointer = ""] }: Request): Action {
  if (/^[^/]|~(?![01])/.test(pointer)) {
    throw new Failure(`${quoted(pointer)} is no JSON Pointer such as /metadata/name`);
  }
  return async ({ server, stdout, say }) => {
    const tree = await SharedTree.open(server, name);
    const lag = new Lag(tree, say);
    const print: Print = (json) => printJson(stdout, json);
    const isThere = await printTree(tree, pointer, all.has("pretty"), print, lag);
    lag.report();
    if (isThere) return;
    say(`the tree has nothing at ${quoted(pointer)}`);
    return ExitStatus.ABSENT;
  };
}

function status({ name, all }: Request): Action {
  return async ({ server, stdout, say }) => {
    const tree = await SharedTree.open(server, name);
    if (all.has("wait")) await waitUntilFolded(tree, say);
    const status = await statusOf(tree);
    if (!all.has("json")) stdout.writeText(statusTable(status));
    else printJson(stdout, [new TextEncoder().encode(`${JSON.stringify(status)}\n`)]);
  };
}
