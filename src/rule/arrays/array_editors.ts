import type { Settings } from "../../options/settings.ts";
import type { Tape } from "../../tape/tape.ts";
import { CachedHashes } from "../../tree/indexes/cached_hashes.ts";
import { CachedKeyTable } from "../../tree/indexes/cached_key_table.ts";
import { KeyPointer, stepsOf } from "../../tree/indexes/key_pointer.ts";
import { NodeAliases } from "../../tree/node_aliases.ts";
import type { Store } from "../../tree/store.ts";
import type { ChangeRecorder } from "../change_recorder.ts";
import { Editor } from "../editor.ts";
import type { LeafText } from "../leaf_text.ts";
import { MERGE_MODES } from "../merge_modes.ts";
import { SnapshotEditor } from "../snapshots/snapshot_editor.ts";
import { ArrayExtender } from "./array_extender.ts";
import { ArrayMerger } from "./array_merger.ts";
import { ItemKey } from "./item_key.ts";
import type { KeyListener } from "./key_listener.ts";
import { MatchByKey } from "./match_by_key.ts";
import { PathModes } from "./path_modes.ts";

/** Builds the editor for settings under which an array is not simply replaced. */
export function arrayEditorFor(
  store: Store,
  recorder: ChangeRecorder,
  leafText: LeafText,
  settings: Settings,
  listener: KeyListener | undefined,
): Editor {
  const mode = MERGE_MODES[settings.merge];
  const aliases = new NodeAliases();
  const firstKey = settings.itemKey.reduceRight<ItemKey | undefined>((next, text) => {
    const pointer = new KeyPointer(store, text, stepsOf(text), aliases);
    // A snapshot lists every item anyway, so it gains nothing from cached tables.
    const cached = mode.takesSnapshots ? undefined : new CachedKeyTable(store, pointer);
    return new ItemKey(store, pointer, cached, next);
  }, undefined);
  const byKey = firstKey &&
    new MatchByKey(store, firstKey, mode.takesSnapshots, listener, aliases);
  if (mode.takesSnapshots) {
    const hashes = CachedHashes.of(store);
    const isUnordered = settings.arrays === "unordered";
    return new SnapshotEditor(store, recorder, leafText, mode, hashes, aliases, isUnordered, byKey);
  }
  const extenders: Record<string, ArrayExtender | undefined> = {
    append: new ArrayExtender(store, recorder, false),
    union: new ArrayExtender(store, recorder, true),
  };
  const pathModes = settings.arraysAt.length > 0
    ? new PathModes(store, settings, (name) => extenders[name])
    : undefined;
  const extender = extenders[settings.arrays];
  const merger = new ArrayMerger(store, recorder, mode.nullRemoves, byKey, extender, pathModes);
  if (!pathModes) return new Editor(store, recorder, leafText, mode, merger);
  return new class extends Editor {
    override start(tape: Tape, object: number): void {
      super.start(tape, object);
      pathModes!.beginRecord();
    }
  }(store, recorder, leafText, mode, merger);
}
