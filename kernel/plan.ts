import type { Plan } from "./translate/translator.ts";

/** What the kernel takes from `src/`. `suitsKernel` in `src/engine` keeps it from what is left out. */
export const PLAN: Plan = {
  entries: [
    "kernel/assembly/envelope.ts",
    "kernel/assembly/fold.ts",
    "kernel/assembly/markers.ts",
    "kernel/assembly/snapshots.ts",
    "kernel/assembly/tree_cells.ts",
  ],
  replacements: [
    "kernel/assembly/bytes/arrays.ts",
    "kernel/assembly/bytes/byte_buffer.ts",
    "kernel/assembly/bytes/packed_text.ts",
    "kernel/assembly/paths.ts",
  ],
  singletons: [
    ...["Tape", "Entries", "Rule", "Editor", "LeafText", "ChangeRecorder", "Changes", "UndoLog"],
    ...["Store", "Nodes", "TextHeap", "ChildIndex", "ChangePrinter", "PatchPrinter", "PathPrinter"],
    ...["DiffPrinter", "PruningEditor"],
  ],
  leftOut: [
    // No array is opened.
    "openArray",
    ...["constructor", "addsUp", "merge", "admit"].map((name) => `ArrayMerger.${name}`),
    ...["ItemLists.linked", "ItemLists.unlinked", "ItemLists.forget"],
    ...["linked", "unlinked", "edited", "freed", "forget"].map((name) => `Watchers.${name}`),
    // No patch is applied.
    "sameNumber",
  ],
  staysBehind: [
    // Each side has its own limit, and makes its own view.
    ...["Nodes.#maxWords", "TextHeap.#maxWords", "TextHeap.view"],
    // It counts only during a compaction.
    "TextHeap.#gathered",
    // A tree that has an opened array, or is damaged, does not go to the kernel.
    ...["Store.#lists", "Store.watchers", "Store.hasOpenedArray", "Store.damage"],
  ],
};
