import { flagName, type Settings } from "./settings.ts";

export type StoredOptions = Record<string, unknown>;

/** These decide what an instruction does. The others also decide where instructions are found. */
const FOLDING = ["merge", "arrays", "itemKey", "ignore", "flags", "expand", "symbols"];

/** The options that decide what the journal gets. */
export function storedOptions({ invertible: _, ...settings }: Settings): StoredOptions {
  return JSON.parse(JSON.stringify(settings, (_, value) => value ?? null));
}

export function readingOptions(options: StoredOptions): StoredOptions {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !FOLDING.includes(name)));
}

/** Names the flags that had other values, if any. */
export function describeChanges(before: StoredOptions, now: StoredOptions): string {
  return Object.entries(before)
    .filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(now[name]))
    .map(([name, value]) => `${flagName(name)} was ${JSON.stringify(value)}`).join(", ");
}

export function newOptionsNotice(changes: string): string {
  return `the options differ from the last run's (${changes}); they apply to new lines only`;
}
