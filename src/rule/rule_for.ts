import { expandsSubkeys, type Settings } from "../options.ts";
import { ItemNumbers } from "../tree/item_numbers.ts";
import type { Store } from "../tree/store.ts";
import { ArrayExtender } from "./array_extender.ts";
import { ArrayMerger } from "./array_merger.ts";
import { ChangeRecorder } from "./change_recorder.ts";
import { KEYED_PATH_BYTES } from "./collapse_changes.ts";
import { Editor } from "./editor.ts";
import type { KeyListener } from "./key_listener.ts";
import { LeafText } from "./leaf_text.ts";
import { MatchByKey } from "./match_by_key.ts";
import { MatchByValue } from "./match_by_value.ts";
import { MatchUnordered } from "./match_unordered.ts";
import { MERGE_MODES } from "./merge_modes.ts";
import { Rule } from "./rule.ts";
import { SnapshotEditor } from "./snapshot_editor.ts";
import { Synchroniser } from "./synchroniser.ts";

/** Puts the rule together with the parts that the settings call for. */
export function ruleFor(
  store: Store,
  settings: Settings,
  keepsOldValues: boolean,
  listener?: KeyListener,
): Rule {
  const { merge, symbols, itemKey, flags } = settings;
  const mode = MERGE_MODES[merge];
  const freePathBytes = itemKey.length > 0 ? KEYED_PATH_BYTES : 0;
  const recorder = new ChangeRecorder(store, keepsOldValues, mode.takesSnapshots, freePathBytes);
  const leafText = new LeafText(symbols === "prefixed");
  const byKey = itemKey.length > 0
    ? new MatchByKey(store, itemKey, mode.takesSnapshots, listener)
    : undefined;
  const editor = mode.takesSnapshots
    ? new SnapshotEditor(
      store,
      recorder,
      leafText,
      synchroniserFor(store, recorder, settings, byKey),
      byKey,
    )
    : new Editor(store, recorder, leafText, mode, mergerFor(store, recorder, settings, byKey));
  return new Rule(editor, expandsSubkeys(settings), flags);
}

function synchroniserFor(
  store: Store,
  recorder: ChangeRecorder,
  { arrays }: Settings,
  byKey: MatchByKey | undefined,
): Synchroniser {
  const numbers = new ItemNumbers(store);
  const unkeyed = arrays === "unordered"
    ? new MatchUnordered(store, numbers)
    : new MatchByValue(store, numbers);
  return new Synchroniser(store, recorder, byKey ? [byKey, unkeyed] : [unkeyed]);
}

function mergerFor(
  store: Store,
  recorder: ChangeRecorder,
  { arrays, merge }: Settings,
  byKey: MatchByKey | undefined,
): ArrayMerger | undefined {
  const extender = arrays === "replace"
    ? undefined
    : new ArrayExtender(store, recorder, arrays === "union");
  if (!byKey && !extender) return undefined;
  return new ArrayMerger(store, recorder, MERGE_MODES[merge].nullRemoves, byKey, extender);
}
