import { DEFAULTS, flagName, type Settings } from "../../options/settings.ts";
import { treeOptions } from "../../options/stored_options.ts";
import { quoted } from "../../printable.ts";
import { Failure } from "../../system/failure.ts";
import { Code, hasCode } from "../nats/errors.ts";
import type { Server } from "../nats/server.ts";
import { prefixOf, randomId } from "./names.ts";

const LATEST_VERSION = 2;
/**
 * Release 0.3.0 would ignore these options, and checks only the version. So a tree that uses one has
 * version 2, and any other tree has version 1 and does not mention them.
 */
const OPTIONS_OF_VERSION_2 = ["only", "arraysAt"] as const;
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
  const options = { ...treeOptions(settings) };
  let version = 1;
  for (const option of OPTIONS_OF_VERSION_2) {
    if (settings[option].length > 0) version = 2;
    else delete options[option];
  }
  return { version, name, id: randomId(), partitions, replicas, options };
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
  const obstacle = definition && obstacleIn(definition);
  if (obstacle) throw new Failure(`the tree ${quoted(name)} ${obstacle}; use a later one`);
  return definition;
}

/** Says why this release cannot work on a tree, if it cannot. */
function obstacleIn({ version, options }: Definition): string | undefined {
  if (version !== 1 && version !== LATEST_VERSION) {
    return `is stored in format ${version}, and this release knows only 1 and ${LATEST_VERSION}`;
  }
  const known = treeOptions(DEFAULTS);
  const unknown = Object.keys(options).find((option) => !Object.hasOwn(known, option));
  if (unknown === undefined) return undefined;
  return `has the option ${quoted(flagName(unknown))}, which this release does not know`;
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
