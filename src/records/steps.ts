import { needsUnwrapper, type Settings } from "../options/settings.ts";
import { ArrayPathSearch } from "./array_path_search.ts";
import { ItemKeySearch } from "./item_key_search.ts";
import type { Notices } from "./notices.ts";
import type { TapeStep } from "./tape_step.ts";
import { Unwrapper } from "./unwrapper.ts";

/** The steps that the settings call for, in their order. */
export function stepsFor(settings: Settings, notices: Notices | undefined): TapeStep[] {
  return [
    needsUnwrapper(settings) && new Unwrapper(settings, notices),
    notices && settings.itemKey.length > 0 &&
    new ItemKeySearch(settings, notices.matchedPointers.itemKey),
    notices && settings.arraysAt.length > 0 &&
    new ArrayPathSearch(settings, notices.matchedPointers.arraysAt),
  ].filter((step) => !!step);
}
