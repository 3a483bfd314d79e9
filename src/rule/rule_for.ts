import { expandsSubkeys, type Settings } from "../options/settings.ts";
import { Part } from "../part.ts";
import type { Store } from "../tree/store.ts";
import { ChangeRecorder } from "./change_recorder.ts";
import { KEYED_PATH_BYTES } from "./collapse_changes.ts";
import { Editor } from "./editor.ts";
import type { KeyListener } from "./arrays/key_listener.ts";
import { LeafText } from "./leaf_text.ts";
import { MERGE_MODES } from "./merge_modes.ts";
import { Rule } from "./rule.ts";

export const ARRAY_EDITORS = new Part(
  () => import("./arrays/array_editors.ts"),
  ({ merge, arrays, itemKey }) =>
    MERGE_MODES[merge].takesSnapshots || arrays !== "replace" || itemKey.length > 0,
);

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
  const editor =
    ARRAY_EDITORS.for(settings)?.arrayEditorFor(store, recorder, leafText, settings, listener) ??
      new Editor(store, recorder, leafText, mode);
  return new Rule(editor, expandsSubkeys(settings), flags);
}
