import { DEFAULTS, type Settings } from "../../options/settings.ts";
import { treeOptions } from "../../options/stored_options.ts";
import { quoted } from "../../printable.ts";
import { Failure } from "../../system/failure.ts";
import { Code, hasCode } from "../nats/errors.ts";
import type { Server } from "../nats/server.ts";
import { prefixOf, randomId } from "./names.ts";

const VERSION = 1;
const KEY = "definition";

/** What `create` stores for all who join. It never changes. */
export interface Definition {
  partitions: number;
  replicas: number;
  version: number;
  name: string;
  /** Part of each stream's name, so that nobody who knew a deleted tree can write to its namesake. */
  id: string;
  options: Partial<Settings>;
}

export function newDefinition(name: string, settings: Settings): Definition {
  const { partitions, replicas } = settings;
  return {
    version: VERSION,
    name,
    id: randomId(),
    partitions,
    replicas,
    options: treeOptions(settings),
  };
}

/** `own` gives the options that are not the tree's. */
export function settingsOf({ options }: Definition, own: Settings = DEFAULTS): Settings {
  return { ...own, ...options };
}

/** One attempt. */
export async function tryToReadDefinition(
  server: Server,
  name: string,
): Promise<Definition | undefined> {
  // Only the leader is sure to have it.
  const bucket = await server.buckets.open(prefixOf(name), { allow_direct: false });
  const entry = await bucket.get(KEY).catch((error) =>
    hasCode(error, Code.NO_STREAM) ? null : Promise.reject(error)
  );
  const definition = entry?.json<Definition>();
  if (!definition || definition.version === VERSION) return definition;
  throw new Failure(
    `the tree ${
      quoted(name)
    } is stored in format ${definition.version}, and this release knows only ${VERSION}; use a later one`,
  );
}

export function readDefinition(server: Server, name: string): Promise<Definition | undefined> {
  return server.retry(() => tryToReadDefinition(server, name));
}

/** Stores a definition unless the tree has one, and returns the one that counts. */
export function proposeDefinition(server: Server, definition: Definition): Promise<Definition> {
  const { name, replicas } = definition;
  return server.retry(async () => {
    for (;;) {
      try {
        const bucket = await server.buckets.create(prefixOf(name), { replicas });
        await bucket.create(KEY, JSON.stringify(definition));
        return definition;
      } catch (error) {
        if (!hasCode(error, Code.NAME_IN_USE, Code.WRONG_LAST_SEQUENCE)) throw error;
      }
      const earlier = await tryToReadDefinition(server, name);
      if (earlier) return earlier;
    }
  });
}
