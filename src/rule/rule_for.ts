import { expandsSubkeys, type Settings } from "../options.ts";
import type { Store } from "../tree/store.ts";
import { ArrayMerger } from "./array_merger.ts";
import { ChangeRecorder } from "./change_recorder.ts";
import { Editor } from "./editor.ts";
import { LeafText } from "./leaf_text.ts";
import { MERGE_MODES } from "./merge_modes.ts";
import { Rule } from "./rule.ts";
import { SnapshotEditor } from "./snapshot_editor.ts";

/** Puts the rule together with the parts that the settings call for. */
export function ruleFor(store: Store, settings: Settings, keepsOldValues: boolean): Rule {
  const { merge, symbols, arrays, flags } = settings;
  const mode = MERGE_MODES[merge];
  const expands = expandsSubkeys(settings);
  const recorder = new ChangeRecorder(store, keepsOldValues, mode.takesSnapshots);
  const leafText = new LeafText(symbols === "prefixed");
  const arrayMerger = arrays === "replace"
    ? undefined
    : new ArrayMerger(store, recorder, arrays === "union");
  const editor = mode.takesSnapshots
    ? new SnapshotEditor(store, recorder, leafText)
    : new Editor(store, recorder, leafText, mode, arrayMerger);
  return new Rule(editor, expands, flags);
}
