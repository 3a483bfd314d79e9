import type { Store } from "../tree/store.ts";
import { LARGE_SOURCE } from "../wasm/kernel.ts";
import { BUFFER_SIZE, TOKEN_ROOM } from "../wasm/memory_map.ts";

const MIB = 2 ** 20;
/** The most words of tokens, and of text, that a tape may have to be copied into a kernel. */
export const MAX_TAPE_WORDS: number = MIB / 2;
const LARGE_TREE_WORDS = 256 * MIB;
/** For the stacks and tables of one snapshot, which has 65,536 values at most. */
const MATCHING_BYTES = 64 * MIB;

/** A kernel cannot grow, so it must have room for whatever one call adds to a tree that fits. */
export interface KernelSize {
  readonly bytes: number;
  /** The length of the arrays of nodes and text once they are large, or 0 to grow in steps. */
  readonly largeTreeWords: number;
  /** A tree must stay below these two to remain in this kernel. */
  readonly nodeWords: number;
  readonly textWords: number;
  /** Any part of the tree can become an old value, so this limits its JSON if those are kept. */
  readonly oldValueBytes: number;
}

/** When a kernel is made, and which trees it admits. `LIMITS` explains each. */
export interface KernelLimits {
  readonly firstWarmUp: number;
  readonly laterWarmUp: number;
  readonly movedWords: number;
  readonly jsonSize: number;
  readonly openWords: number;
  readonly tapeTokenWords: number;
  readonly tapeTextWords: number;
  readonly sizes: readonly KernelSize[];
}

export const LIMITS: KernelLimits = {
  /**
   * The bytes of input before a kernel is made. The first comes early, before the JavaScript has
   * been optimised. Later ones must be worth the garbage collection that their memory triggers.
   */
  firstWarmUp: LARGE_SOURCE,
  laterWarmUp: 4 * MIB,
  /** A tree is held twice while it moves into a kernel, so one that is already large stays out. */
  movedWords: 16 * MIB,
  /** The kernel counts in 32 bits, and shared keys can make the JSON larger than the tree. */
  jsonSize: 1024 * MIB,
  /** Matching items takes a dozen arrays with a word per node. Each stays within 4 Mi words. */
  openWords: 21 * MIB,
  /** The lengths of the tape's arrays. They hold a line that fills the window, or a copied tape. */
  tapeTokenWords: TOKEN_ROOM + MIB / 4,
  tapeTextWords: MAX_TAPE_WORDS + MIB / 8,
  /** Some systems count pages that were never written, so a small kernel is tried first. */
  sizes: [
    {
      bytes: 128 * MIB,
      largeTreeWords: 0,
      nodeWords: MIB / 4,
      textWords: MIB / 4,
      oldValueBytes: 8 * MIB,
    },
    {
      bytes: 3328 * MIB,
      largeTreeWords: LARGE_TREE_WORDS,
      nodeWords: LARGE_TREE_WORDS - 2 * TOKEN_ROOM,
      textWords: LARGE_TREE_WORDS / 2 - 2 * MAX_TAPE_WORDS,
      oldValueBytes: 256 * MIB,
    },
  ],
};

/** What a run's kernel needs room for, beside the tree. */
export interface Needs {
  readonly keepsOldValues: boolean;
  readonly takesSnapshots: boolean;
}

/** The smallest kernel that the tree may move into. */
export function kernelSizeFor(
  store: Store,
  needs: Needs,
  limits: KernelLimits,
): KernelSize | undefined {
  if (store.end + store.textPeak > limits.movedWords) return undefined;
  return limits.sizes.find((size) => fits(store, size, needs, limits));
}

/** The size of the whole memory. */
export function bytesFor(size: KernelSize, { keepsOldValues, takesSnapshots }: Needs): number {
  // Old values take two buffers: where they are gathered, and where they are printed.
  return size.bytes + (keepsOldValues ? 2 * (size.oldValueBytes + BUFFER_SIZE) : 0) +
    (takesSnapshots ? MATCHING_BYTES : 0);
}

export function fits(store: Store, size: KernelSize, needs: Needs, limits: KernelLimits): boolean {
  const mayBeOpen = needs.takesSnapshots && store.end < limits.openWords &&
    store.watchers.areAllExchangeable;
  return store.end < size.nodeWords && store.textPeak < size.textWords &&
    store.jsonSize < limits.jsonSize && (mayBeOpen || !store.hasOpenedArray) &&
    !(needs.keepsOldValues && store.jsonSize >= size.oldValueBytes);
}
