import { expandsSubkeys, type Settings } from "../options/settings.ts";
import type { Store } from "../tree/store.ts";
import type { arrayEditorFor } from "./arrays/array_editors.ts";
import type { KeyListener } from "./arrays/key_listener.ts";
import { ChangeRecorder } from "./change_recorder.ts";
import { KEYED_PATH_BYTES } from "./collapse_changes.ts";
import { Editor } from "./editor.ts";
import { LeafText } from "./leaf_text.ts";
import { MERGE_MODES } from "./merge_modes.ts";
import { Rule } from "./rule.ts";

/**
 * Builds a `Rule`. Settings that look inside arrays need `createEditor`, which is passed in so that
 * other runs need not load it.
 */
export function ruleFor(
  store: Store,
  settings: Settings,
  keepsOldValues: boolean,
  createEditor?: typeof arrayEditorFor,
  listener?: KeyListener,
): Rule {
  const { merge, symbols, itemKey, flags } = settings;
  const mode = MERGE_MODES[merge];
  const freePathBytes = itemKey.length > 0 ? KEYED_PATH_BYTES : 0;
  const recorder = new ChangeRecorder(store, keepsOldValues, mode.takesSnapshots, freePathBytes);
  const leafText = new LeafText(symbols === "prefixed");
  const editor = createEditor?.(store, recorder, leafText, settings, listener) ??
    new Editor(store, recorder, leafText, mode);
  return new Rule(editor, expandsSubkeys(settings), flags);
}
