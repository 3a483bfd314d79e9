import type { ModuleName } from "../options/option.ts";
import { modulesFor, type Settings } from "../options/settings.ts";

const LOADERS = {
  logs: () => import("../readers/logs/log_input.ts"),
  steps: () => import("../records/steps.ts"),
  arrays: () => import("./array_module.ts"),
  outputs: () => import("./outputs.ts"),
  origins: () => import("../origins/tracker.ts"),
} satisfies Record<ModuleName, () => Promise<unknown>>;

export type Modules = { [Name in ModuleName]?: Awaited<ReturnType<typeof LOADERS[Name]>> };

/** Loads only what the settings need, since Deno takes a third of a millisecond for each file. */
export async function loadModules(settings: Settings): Promise<Modules> {
  const names = [...modulesFor(settings)];
  return Object.fromEntries(
    await Promise.all(names.map(async (name) => [name, await LOADERS[name]()])),
  );
}
