import type { Output, Settings } from "./options/settings.ts";

type Needs = (settings: Settings, output?: Output) => boolean;

const loaders: ((settings: Settings, output?: Output) => Promise<void>)[] = [];

/**
 * A module that most runs do without. Deno takes a third of a millisecond for each file, so the
 * command loads only the parts that its flags call for. The library cannot wait, and provides all.
 */
export class Part<Module> {
  readonly #isNeeded: Needs;
  #module: Module | undefined;

  constructor(load: () => Promise<Module>, isNeeded: Needs) {
    this.#isNeeded = isNeeded;
    loaders.push(async (settings, output) => {
      if (isNeeded(settings, output)) this.provide(await load());
    });
  }

  provide(module: Module): void {
    this.#module = module;
  }

  /** The module, if these options call for it. */
  for(settings: Settings, output?: Output): Module | undefined {
    if (!this.#isNeeded(settings, output)) return undefined;
    if (!this.#module) throw new Error(`a part has not been loaded for ${this.#isNeeded}`);
    return this.#module;
  }
}

export async function loadParts(settings: Settings, output?: Output): Promise<void> {
  await Promise.all(loaders.map((load) => load(settings, output)));
}
