import { nearNames } from "../options/near_names.ts";
import { badValue, DEFAULTS, type OptionsTreeOptions, type Settings } from "../options/settings.ts";
import { quoted } from "../printable.ts";
import { Notices } from "../records/notices.ts";

const TREE_OPTIONS = [...Object.keys(DEFAULTS), "noExpand", "onNotice"];

export function libraryNotices(settings: Settings, say: (message: string) => void): Notices {
  return new Notices(say, settings, "the tree's `merge`, or the option `noExpand` (--no-expand)");
}

/** Gives a notice for each key of `options` that is neither a tree's option nor one of `others`. */
export function noticeUnknownOptions(
  options: object,
  onNotice: OptionsTreeOptions["onNotice"],
  others: readonly string[] = [],
): void {
  if (!onNotice) return;
  if (typeof onNotice !== "function") throw badValue("onNotice", "a function", onNotice);
  const known = [...TREE_OPTIONS, ...others];
  for (const name of Object.keys(options).filter((name) => !known.includes(name))) {
    const near = nearNames(name, known);
    const advice = near.length > 0
      ? `did you mean ${near.map(quoted).join(" or ")}?`
      : `the options are ${known.join(", ")}`;
    onNotice(`the option ${quoted(name)} is unknown, and has no effect; ${advice}`);
  }
}
