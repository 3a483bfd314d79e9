import type { Plan } from "./translate/translator.ts";

const ARRAYS = "kernel/assembly/bytes/arrays.ts";
const BUFFER = "kernel/assembly/bytes/byte_buffer.ts";
const TEXT = "kernel/assembly/bytes/packed_text.ts";
const COLLAPSE = "kernel/assembly/collapse_changes.ts";
const WATCHERS = "kernel/assembly/watchers.ts";

/** What the kernel takes from `src/`. The table of options keeps it from what is left out. */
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
    { by: ARRAYS, names: ["Int32Array", "Uint8Array", "DataView"] },
    { by: ARRAYS, in: "src/bytes/allocate.ts", names: ["grow", "doubled"] },
    { by: ARRAYS, in: "src/bytes/packed_text.ts", names: ["viewOf"] },
    { by: TEXT, in: "src/bytes/packed_text.ts", names: ["HASH_SEED", "MULTIPLIER", "pack"] },
    { by: TEXT, in: "src/bytes/packed_text.ts", names: ["sameText", "copyWords", "copyText"] },
    { by: TEXT, in: "src/patch/path_printer.ts", names: ["copyAgain"] },
    { by: BUFFER, in: "src/bytes/byte_buffer.ts", names: ["ByteBuffer"] },
    { by: COLLAPSE, in: "src/rule/collapse_changes.ts", names: ["collapseChanges"] },
    { by: WATCHERS, in: "src/tree/watchers.ts", names: ["Watchers"] },
    { by: WATCHERS, in: "src/tree/indexes/item_lists.ts", names: ["ItemLists"] },
  ],
  singletons: [
    ...["Tape", "Entries", "Rule", "Editor", "LeafText", "ChangeRecorder", "Changes", "UndoLog"],
    ...["Store", "Nodes", "TextHeap", "ChangePrinter", "PatchPrinter", "PathPrinter"],
    ...[
      "DiffPrinter",
      "PruningEditor",
      "SnapshotEditor",
      "Synchroniser",
      "SnapshotBuilder",
      "TapeComparer",
    ],
    ...["ItemGuesser", "ValueIds", "NodeAliases", "ValueHashes", "CachedHashes", "MatchByValue"],
    ...["MatchByKey", "MatchUnordered", "Aligner", "Matches", "Tasks"],
  ],
  sharesSingleton: [
    // These start with an empty tape, which they never read.
    ...["Entries.tape", "Editor.tape", "TapeComparer.tape"],
    // A line is checked before it is folded, so the check can use the rule's `Entries`.
    "entries",
  ],
  leftOut: [
    // The kernel does not append arrays or form their union.
    ...["constructor", "addsUp", "merge", "admit"].map((name) => `ArrayMerger.${name}`),
    // The kernel applies no patches.
    "sameNumber",
  ],
  staysBehind: [
    // Each side has its own limit, and makes its own view.
    ...["Nodes.#maxWords", "TextHeap.#maxWords", "TextHeap.view"],
    // It is used only during a compaction.
    "TextHeap.#gathered",
    // Only JavaScript has them. A flag in each array's node says whether its list still counts.
    "Store.#lists",
    // A damaged tree does not go to the kernel.
    "Store.damage",
  ],
};
