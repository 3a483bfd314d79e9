import type { Settings } from "../../options/settings.ts";
import { KeptHashes } from "../../tree/indexes/kept_hashes.ts";
import { KeptKeyTable } from "../../tree/indexes/kept_key_table.ts";
import { KeyPointer, stepsOf } from "../../tree/indexes/key_pointer.ts";
import { NodeAliases } from "../../tree/node_aliases.ts";
import type { Store } from "../../tree/store.ts";
import { ArrayExtender } from "./array_extender.ts";
import { ArrayMerger } from "./array_merger.ts";
import type { ChangeRecorder } from "../change_recorder.ts";
import { Editor } from "../editor.ts";
import { ItemKey } from "./item_key.ts";
import type { KeyListener } from "./key_listener.ts";
import type { LeafText } from "../leaf_text.ts";
import { MatchByKey } from "./match_by_key.ts";
import { MERGE_MODES } from "../merge_modes.ts";
import { SnapshotEditor } from "../snapshots/snapshot_editor.ts";

/** Puts together an editor for settings under which an array is not simply replaced. */
export function arrayEditorFor(
  store: Store,
  recorder: ChangeRecorder,
  leafText: LeafText,
  settings: Settings,
  listener: KeyListener | undefined,
): Editor {
  const mode = MERGE_MODES[settings.merge];
  const aliases = new NodeAliases();
  const firstKey = itemKeysFor(store, settings, aliases);
  const byKey = firstKey &&
    new MatchByKey(store, firstKey, mode.takesSnapshots, listener, aliases);
  return mode.takesSnapshots
    ? new SnapshotEditor(
      store,
      recorder,
      leafText,
      mode,
      KeptHashes.of(store),
      aliases,
      settings.arrays === "unordered",
      byKey,
    )
    : new Editor(store, recorder, leafText, mode, mergerFor(store, recorder, settings, byKey));
}

/** A snapshot names every item anyway, so it gains nothing from tables that are kept. */
function itemKeysFor(store: Store, settings: Settings, aliases: NodeAliases): ItemKey | undefined {
  return settings.itemKey.reduceRight<ItemKey | undefined>((next, text) => {
    const pointer = new KeyPointer(store, text, stepsOf(text), aliases);
    const kept = MERGE_MODES[settings.merge].takesSnapshots
      ? undefined
      : new KeptKeyTable(store, pointer);
    return new ItemKey(store, pointer, kept, next);
  }, undefined);
}

function mergerFor(
  store: Store,
  recorder: ChangeRecorder,
  { arrays, merge }: Settings,
  byKey: MatchByKey | undefined,
): ArrayMerger {
  const extender = arrays === "replace"
    ? undefined
    : new ArrayExtender(store, recorder, arrays === "union");
  return new ArrayMerger(store, recorder, MERGE_MODES[merge].nullRemoves, byKey, extender);
}
