import { sameText } from "../../bytes/packed_text.ts";
import type { Settings } from "../../options/settings.ts";
import { type Segment, splitCondition, TapePointer } from "../../records/tape_pointer.ts";
import type { Store } from "../../tree/store.ts";
import type { ArrayExtender } from "./array_extender.ts";
import { NodePath } from "./node_path.ts";

/** One `--arrays PATH=MODE`. */
export interface PathMode {
  readonly segments: readonly Segment[];
  /** There is none for `replace`. */
  readonly extender: ArrayExtender | undefined;
}

/** Finds the `--arrays PATH=MODE` that applies to an array of a record. */
export class PathModes {
  readonly #store: Store;
  readonly #path: NodePath;
  /** In order of precedence: those with most parts first, and among them the last. */
  readonly #modes: PathMode[];
  /** How many keys lead from the root to a record. */
  readonly #recordDepth: number;

  constructor(
    store: Store,
    { arraysAt, key, under }: Settings,
    extenderFor: (mode: string) => ArrayExtender | undefined,
  ) {
    this.#store = store;
    this.#path = new NodePath(store);
    this.#modes = arraysAt.map(splitCondition).map(([path, mode]) => ({
      segments: new TapePointer(path, { expands: false, hasWildcards: true }).segments,
      extender: extenderFor(mode),
    })).reverse().sort((a, b) => b.segments.length - a.segments.length);
    this.#recordDepth = key.length + (under === undefined ? 0 : 1);
  }

  /** Nodes of the tree are freed only between records. */
  beginRecord(): void {
    this.#path.clear();
  }

  /** Says that the value which was merged at `target` has been freed. */
  endMerge(target: number): void {
    this.#path.moveTo(target, target);
  }

  /**
   * `array` is either in the tree, or in a value that is being merged into the tree at `target`.
   * Items still have the indexes that they had in the record.
   */
  find(array: number, target: number): PathMode | undefined {
    this.#path.moveTo(array, target);
    const path = this.#path.nodes;
    const start = this.#recordDepth;
    return this.#modes.find(({ segments }) =>
      start + segments.length <= path.length &&
      segments.every((it, i) => this.#names(it, path[start + i]!))
    );
  }

  #names({ key, index }: Segment, node: number): boolean {
    const store = this.#store;
    if (!key) return true;
    if (store.isItem(node)) return store.index(node) === index;
    return sameText(store.words, store.key(node), key, 0);
  }
}
