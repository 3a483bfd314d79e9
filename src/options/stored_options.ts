import { DEFAULTS, flagName, ROWS, type Settings } from "./settings.ts";

export type StoredOptions = Record<string, unknown>;

function pick(options: StoredOptions, steps: string[]): StoredOptions {
  const rows = ROWS.filter(([name, { affects }]) => steps.includes(affects!) && name in options);
  return Object.fromEntries(rows.map(([name]) => [name, options[name]]));
}

/** The options that decide what the journal gets, as JSON has them. */
export function storedOptions(settings: Settings): StoredOptions {
  const options = pick(settings, ["reading", "records", "folding"]);
  return JSON.parse(JSON.stringify(options, (_, value) => value ?? null));
}

/** An earlier release stored no value for the options that came later. They had their defaults. */
export function withNewOptions(stored: StoredOptions): StoredOptions {
  return { ...storedOptions(DEFAULTS), ...stored };
}

/** Those that decide what counts as one instruction. */
export function readingOptions(options: StoredOptions): StoredOptions {
  return pick(options, ["reading", "records"]);
}

/** Those that a cluster's tree keeps for all who join it. */
export function treeOptions(settings: Settings): Partial<Settings> {
  return pick(settings, ["records", "folding"]);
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
