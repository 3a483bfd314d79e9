import { nearNames } from "../options/near_names.ts";
import type { Taker } from "../options/option.ts";
import { withDotForWhole } from "../options/paths.ts";
import { optionsOf, type Settings, settingsFrom } from "../options/settings.ts";
import type { OptionsTreeOptions } from "../options/table.ts";
import { quoted } from "../printable.ts";
import { Notices } from "../records/notices.ts";

/** Makes a `Notices` whose advice names the library's methods and options. */
export function libraryNotices(settings: Settings, say: (message: string) => void): Notices {
  return new Notices(say, settings, "the tree's `merge`, or the option `noExpand` (--no-expand)");
}

export type OnNotice = ((message: string) => void) | undefined;

/** Checks a constructor's options, and gives a notice for each unknown one. */
export function librarySettings(
  options: object,
  takers: readonly Taker[],
  base?: Settings,
): Settings {
  const settings = settingsFrom(options, takers, base);
  const onNotice = settings.onNotice as OnNotice;
  if (!onNotice) return settings;
  const known: string[] = optionsOf(takers);
  for (const name of Object.keys(options).filter((name) => !known.includes(name))) {
    const near = nearNames(name, known);
    const advice = near.length > 0
      ? `did you mean ${near.map(quoted).join(" or ")}?`
      : `the options are ${known.join(", ")}`;
    onNotice(`the option ${quoted(name)} is unknown, and has no effect; ${advice}`);
  }
  return settings;
}

/** The options that give a new tree the same settings, as far as a tree has them. */
export function treeOptionsOf(settings: Settings): OptionsTreeOptions {
  const options = optionsOf(["library"]).map((name) => [name, settings[name]]);
  return {
    ...Object.fromEntries(options),
    only: settings.only.map(withDotForWhole),
    arrays: [settings.arrays, ...settings.arraysAt.map(withDotForWhole)],
  };
}
