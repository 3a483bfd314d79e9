import { treeAsOneOperation, treeAsPatches } from "../../patch/tree_as_patches.ts";
import { Node } from "../../tree/store.ts";
import type { Journal } from "./journal.ts";
import type { Progress } from "./progress.ts";

/** A smaller tree counts as one of this size. Tests shrink it. */
export const compaction = { smallestTree: 2 ** 20 };
/** The promise is 4 MiB, or 4 times the tree. The rest is room for the patch that passes this. */
const TRIGGER = 3.5;
const OPERATION_BYTES = '{"op":"add","path":"/","value":},'.length;
/** A line is parsed whole when the journal is opened. */
const KEYS_PER_LINE = 1000;

/**
 * `--compact`: rewrites the journal as the tree. When that happens depends only on the patches, and
 * not on how they were batched, so a run that was broken off leaves the same file as any other.
 */
export class Compactor {
  readonly #journal: Journal;
  readonly #progress: Progress | undefined;

  constructor(journal: Journal, progress: Progress | undefined) {
    this.#journal = journal;
    this.#progress = progress;
  }

  /** `pending` bytes are about to be appended. */
  isDue(pending: number): boolean {
    return this.slack(pending) <= 0;
  }

  /** None is due before the journal has grown, or the tree's JSON shrunk, by this much in all. */
  slack(pending: number): number {
    const bound = TRIGGER * Math.max(compaction.smallestTree, this.#journal.store.jsonSize);
    return Math.ceil((bound - this.#journal.size - pending) / TRIGGER);
  }

  compact(): void {
    this.#journal.replaceWith(this.#lines(), (mark) => this.#progress?.save(mark));
    this.#progress?.save();
  }

  /** Compacts whatever the size, unless the file would not get smaller. */
  shrink(): void {
    let size = 0;
    for (const { length } of this.#lines()) size += length;
    if (size < this.#journal.size) this.compact();
  }

  #lines(): Iterable<Uint8Array> {
    const { store } = this.#journal;
    const keys = store.childCount(Node.ROOT);
    // A journal without a patch would let --from fill it again.
    if (keys === 0) return [new TextEncoder().encode("[]\n")];
    // An operation for each of very many short keys would itself be past the limit.
    const hasManyShortKeys =
      keys * OPERATION_BYTES > Math.max(compaction.smallestTree, store.jsonSize);
    return hasManyShortKeys ? treeAsOneOperation(store) : treeAsPatches(store, KEYS_PER_LINE);
  }
}
