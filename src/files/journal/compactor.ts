import { treeAsOneOperation, treeAsPatches } from "../../patch/tree_as_patches.ts";
import { Node } from "../../tree/store.ts";
import type { Journal } from "./journal.ts";
import type { Progress } from "./progress.ts";

/** A smaller tree is treated as if it had this size. Tests lower the value. */
export const compaction = { smallestTree: 2 ** 20 };
/**
 * The journal is compacted at this multiple of the tree's size. The documented limit is 4 times,
 * which leaves room for the patch that crosses the threshold.
 */
const TRIGGER = 3.5;
const OPERATION_BYTES = '{"op":"add","path":"/","value":},'.length;
/** Lines are kept short, because each is parsed as a whole when the journal is opened. */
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

  /** Whether the journal is too large, counting `pending` bytes that are about to be appended. */
  isDue(pending: number): boolean {
    return this.slack(pending) <= 0;
  }

  /**
   * A safe margin in bytes. No compaction is due until the growth of the journal and the shrinking
   * of the tree's JSON add up to this much.
   */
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
    // With very many short keys, one operation for each key would itself exceed the limit.
    const hasManyShortKeys =
      keys * OPERATION_BYTES > Math.max(compaction.smallestTree, store.jsonSize);
    return hasManyShortKeys ? treeAsOneOperation(store) : treeAsPatches(store, KEYS_PER_LINE);
  }
}
