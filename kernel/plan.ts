import type { Plan } from "./translate/translator.ts";

/** What the kernel takes from `src/`. `suitsKernel` in `src/engine` keeps it from what is left out. */
export const PLAN: Plan = {
  entries: [
    "kernel/assembly/envelope.ts",
    "kernel/assembly/fold.ts",
    "kernel/assembly/item_keys.ts",
    "kernel/assembly/markers.ts",
    "kernel/assembly/paths.ts",
    "kernel/assembly/snapshots.ts",
    "kernel/assembly/tree_cells.ts",
  ],
  replacements: [
    "kernel/assembly/bytes/arrays.ts",
    "kernel/assembly/bytes/byte_buffer.ts",
    "kernel/assembly/bytes/packed_text.ts",
    "kernel/assembly/collapse_changes.ts",
    "kernel/assembly/look_ups.ts",
  ],
  singletons: [
    ...["Tape", "Entries", "Rule", "Editor", "LeafText", "ChangeRecorder", "Changes", "UndoLog"],
    ...["Store", "Nodes", "TextHeap", "ChangePrinter", "PatchPrinter", "PathPrinter"],
    ...["DiffPrinter", "PruningEditor", "SnapshotEditor", "Synchroniser", "Draft", "TapeComparer"],
    ...["ItemGuesser", "ItemNumbers", "NodeAliases", "ValueHashes", "KeptHashes", "MatchByValue"],
    ...["MatchByKey", "MatchUnordered", "Aligner", "Matches", "Tasks"],
  ],
  leftOut: [
    // No arrays add up.
    ...["constructor", "addsUp", "merge", "admit"].map((name) => `ArrayMerger.${name}`),
    // No patch is applied.
    "sameNumber",
  ],
  staysBehind: [
    // Each side has its own limit, and makes its own view.
    ...["Nodes.#maxWords", "TextHeap.#maxWords", "TextHeap.view"],
    // It counts only during a compaction.
    "TextHeap.#gathered",
    // Only JavaScript has them. A flag in each array's node says whether its list still counts.
    "Store.#lists",
    // A damaged tree does not go to the kernel.
    "Store.damage",
  ],
};
