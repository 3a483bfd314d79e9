/** `create` and `delete`. */

import { describeChanges, storedOptions } from "../../options/stored_options.ts";
import { quoted } from "../../printable.ts";
import { Failure } from "../../system/failure.ts";
import { Code, hasCode } from "../nats/errors.ts";
import type { Server } from "../nats/server.ts";
import { type Definition, proposeDefinition, readDefinition, settingsOf } from "./definition.ts";
import { Inbox } from "./inbox.ts";
import { Leases } from "./leases.ts";
import { prefixOf } from "./names.ts";
import { noSuchTree, SharedTree } from "./shared_tree.ts";

/** This many streams are made or deleted at a time, since each waits for an election. */
const AT_ONCE = 32;

/** Does nothing if the tree is there with the same options. */
export async function createTree(server: Server, wanted: Definition): Promise<void> {
  const stored = await readDefinition(server, wanted.name) ??
    await build(new SharedTree(server, wanted));
  const changes = describeChanges(choicesIn(stored), choicesIn(wanted));
  if (changes) {
    throw new Failure(
      `the tree ${
        quoted(wanted.name)
      } already exists with other options (${changes}); nothing was changed`,
    );
  }
}

function choicesIn(definition: Definition): Record<string, unknown> {
  const { partitions, replicas } = definition;
  return { partitions, replicas, ...storedOptions(settingsOf(definition)) };
}

/** The definition comes last, so that whoever finds it finds all the rest. */
async function build(tree: SharedTree): Promise<Definition> {
  const { server, definition } = tree;
  const streams = [tree.pieces, tree.reserve, ...tree.partitions.map((it) => tree.output(it))];
  try {
    await runAll([
      () => Leases.create(tree),
      ...streams.map((stream) => () => stream.create()),
      ...tree.partitions.map((partition) => () => new Inbox(tree, partition).create()),
    ]);
    const winner = await proposeDefinition(server, definition);
    if (winner.id !== definition.id) await deleteStreams(server, tree.prefix);
    return winner;
  } catch (error) {
    await undo(tree).catch(() => {});
    throw error;
  }
}

/** A write that got no answer may have stored the definition, and a rival may have stored its own. */
async function undo({ server, definition, prefix }: SharedTree): Promise<void> {
  const stored = await readDefinition(server, definition.name);
  if (stored?.id !== definition.id) await deleteStreams(server, prefix);
  if (!stored) await deleteStream(server, `KV_${prefixOf(definition.name)}`);
}

/** The definition goes first, which ends the workers and senders. A second try finds the rest. */
export async function deleteTree(server: Server, name: string): Promise<void> {
  const prefix = prefixOf(name);
  const definition = await readDefinition(server, name);
  if (definition) await deleteStream(server, `KV_${prefix}`);
  if (await deleteStreams(server, prefix) === 0 && !definition) throw noSuchTree(name);
}

async function deleteStreams(server: Server, prefix: string): Promise<number> {
  const all = await server.retry(() => Array.fromAsync(server.manager.streams.names()));
  const names = all.filter((name) => name.replace(/^KV_/, "").startsWith(prefix));
  await runAll(names.map((name) => () => deleteStream(server, name)));
  return names.length;
}

async function deleteStream(server: Server, name: string): Promise<void> {
  await server.retry(() =>
    server.manager.streams.delete(name).catch((error) =>
      hasCode(error, Code.NO_STREAM) || Promise.reject(error)
    )
  );
}

/** Runs the tasks in groups. If one fails, this throws only once its whole group has ended. */
async function runAll(tasks: (() => Promise<void>)[]): Promise<void> {
  for (let i = 0; i < tasks.length; i += AT_ONCE) {
    for (const result of await Promise.allSettled(tasks.slice(i, i + AT_ONCE).map((it) => it()))) {
      if (result.status === "rejected") throw result.reason;
    }
  }
}
