import type { Settings } from "../options.ts";
import { ItemNumbers } from "../tree/item_numbers.ts";
import { KeptHashes } from "../tree/kept_hashes.ts";
import { StandIns } from "../tree/stand_ins.ts";
import type { Store } from "../tree/store.ts";
import { ArrayExtender } from "./array_extender.ts";
import { ArrayMerger } from "./array_merger.ts";
import type { ChangeRecorder } from "./change_recorder.ts";
import { Draft } from "./draft.ts";
import { Editor } from "./editor.ts";
import { ItemGuesser } from "./item_guesser.ts";
import type { KeyListener } from "./key_listener.ts";
import type { LeafText } from "./leaf_text.ts";
import { MatchByKey } from "./match_by_key.ts";
import { MatchByValue } from "./match_by_value.ts";
import { MatchUnordered } from "./match_unordered.ts";
import { MERGE_MODES } from "./merge_modes.ts";
import { SnapshotEditor } from "./snapshot_editor.ts";
import { Synchroniser } from "./synchroniser.ts";
import { TapeComparer } from "./tape_comparer.ts";

/** Puts together an editor for settings under which an array is not simply replaced. */
export function arrayEditorFor(
  store: Store,
  recorder: ChangeRecorder,
  leafText: LeafText,
  settings: Settings,
  listener: KeyListener | undefined,
): Editor {
  const mode = MERGE_MODES[settings.merge];
  const standIns = new StandIns();
  const byKey = settings.itemKey.length > 0
    ? new MatchByKey(store, settings.itemKey, mode.takesSnapshots, listener, standIns)
    : undefined;
  return mode.takesSnapshots
    ? snapshotEditorFor(store, recorder, leafText, settings, byKey, standIns)
    : new Editor(store, recorder, leafText, mode, mergerFor(store, recorder, settings, byKey));
}

function snapshotEditorFor(
  store: Store,
  recorder: ChangeRecorder,
  leafText: LeafText,
  { arrays }: Settings,
  byKey: MatchByKey | undefined,
  standIns: StandIns,
): SnapshotEditor {
  const hashes = KeptHashes.of(store);
  const numbers = new ItemNumbers(store, hashes, standIns);
  const unkeyed = arrays === "unordered"
    ? new MatchUnordered(store, numbers)
    : new MatchByValue(store, numbers, standIns);
  const matchers = byKey ? [byKey, unkeyed] : [unkeyed];
  const comparer = new TapeComparer(store, leafText, byKey);
  const guesser = new ItemGuesser(store, hashes, byKey);
  const draft = new Draft(store, comparer, leafText, standIns, hashes, guesser);
  const synchroniser = new Synchroniser(store, recorder, draft, matchers);
  return new SnapshotEditor(store, recorder, leafText, synchroniser, comparer, byKey);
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
