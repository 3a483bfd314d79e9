/** Checks options against the table, and answers what follows from them. */

import { BadValue } from "./kinds.ts";
import type { KernelUse, ModuleName, Option, Taker } from "./option.ts";
import { OPTIONS, type Settings } from "./table.ts";

export type { Settings };
export type OptionName = keyof Settings;
export type Limits = Pick<Settings, "maxDepth" | "maxBytes">;

export const ROWS = Object.entries(OPTIONS) as [OptionName, Option<unknown, Settings>][];
export const DEFAULTS = Object.fromEntries(
  ROWS.map(([name, { kind }]) => [name, kind.initial]),
) as Settings;

export function flagName(option: string): string {
  if (option === "arraysAt") return "--arrays";
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function optionsOf(takers: readonly Taker[]): OptionName[] {
  return ROWS.filter(([, { takenBy }]) => takenBy.some((it) => takers.includes(it))).map(([name]) =>
    name
  );
}

/** How a complaint is put to whoever gave the options. */
export interface Wording {
  name(option: OptionName): string;
  error(option: OptionName, complaint: string): Error;
}

export const LIBRARY_WORDING: Wording = {
  name: (option) => `\`${option}\``,
  error: (option, complaint) => new TypeError(`Cannot use the option ${option}: it ${complaint}`),
};

/** Puts the options that `takers` have over `base`, and throws if any is bad or they conflict. */
export function settingsFrom(
  options: object,
  takers: readonly Taker[] = ["library"],
  base: Settings = DEFAULTS,
  wording: Wording = LIBRARY_WORDING,
): Settings {
  const values: Record<OptionName, unknown> = { ...base };
  const given: Partial<Record<OptionName, unknown>> = splitArrays(options);
  const names = optionsOf(takers);
  for (const name of names.includes("arrays") ? [...names, "arraysAt" as const] : names) {
    const value = name === "arrays" || name === "arraysAt"
      ? given[name]
      : (options as Partial<Settings>)[name];
    try {
      if (value !== undefined && value !== null) values[name] = OPTIONS[name].kind.check(value);
    } catch (error) {
      throw error instanceof BadValue
        ? wording.error(name === "arraysAt" ? "arrays" : name, error.message)
        : error;
    }
  }
  values.expand &&= !values.noExpand;
  values.noExpand = false;
  const settings = values as Settings;
  for (const [name, row] of rowsInUse(settings)) {
    const complaint = row.conflict?.(settings, wording.name);
    if (complaint) throw wording.error(name, complaint);
  }
  if (settings.arraysAt.length > 0 && settings.merge !== "deep" && settings.merge !== "patch") {
    throw wording.error("arrays", `with a path needs ${wording.name("merge")} deep or patch`);
  }
  return settings;
}

/** One option gives two settings: the last plain mode, and the modes that have a path. */
function splitArrays({ arrays }: { arrays?: unknown }): { arrays?: unknown; arraysAt?: unknown } {
  const values = [arrays ?? []].flat();
  const arraysAt = values.filter((value) => String(value).includes("="));
  return {
    arrays: values.findLast((it) => !arraysAt.includes(it)),
    arraysAt: arraysAt.length > 0 ? arraysAt : undefined,
  };
}

/** The rows whose options do not have their defaults. */
function rowsInUse(settings: Settings): typeof ROWS {
  return ROWS.filter(([name, { kind }]) => {
    const value = settings[name];
    return Array.isArray(value) ? value.length > 0 : value !== kind.initial;
  });
}

export function modulesFor(settings: Settings): Set<ModuleName> {
  return new Set(rowsInUse(settings).flatMap(([, row]) => row.module?.(settings) || []));
}

/** The most that every option in use allows. */
export function kernelUseFor(settings: Settings): KernelUse {
  const uses = rowsInUse(settings).map(([, row]) => row.affects ? row.kernel?.(settings) : "lines");
  return uses.every(Boolean) && (uses.includes("tapes") ? "tapes" : "lines");
}

export function hasEnvelopes({ take, deleteWhen }: Settings): boolean {
  return take.length + deleteWhen.length > 0;
}

/** What `scan` finds was not written as an instruction, so it is all data. */
export function expandsSubkeys({ expand, scan }: Settings): boolean {
  return expand && !scan;
}

/** Whether something other than each whole instruction is folded, or elsewhere than at the root. */
export function needsUnwrapper(settings: Settings): boolean {
  const { key, only, ignore, under } = settings;
  return hasEnvelopes(settings) || key.length + only.length + ignore.length > 0 ||
    under !== undefined;
}
