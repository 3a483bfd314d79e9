import { sameText } from "../../bytes/packed_text.ts";
import type { Settings } from "../../options/settings.ts";
import { type Segment, splitCondition, TapePointer } from "../../records/tape_pointer.ts";
import { Node, type Store } from "../../tree/store.ts";
import type { ArrayExtender } from "./array_extender.ts";

/** One `--arrays PATH=MODE`. */
export interface PathMode {
  readonly segments: readonly Segment[];
  /** There is none for `replace`. */
  readonly extender: ArrayExtender | undefined;
}

/** Finds the `--arrays PATH=MODE` that applies to an array of a record. */
export class PathModes {
  readonly #store: Store;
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
    this.#modes = arraysAt.map(splitCondition).map(([path, mode]) => ({
      segments: new TapePointer(path, { expands: false, hasWildcards: true }).segments,
      extender: extenderFor(mode),
    })).reverse().sort((a, b) => b.segments.length - a.segments.length);
    this.#recordDepth = key.length + (under === undefined ? 0 : 1);
  }

  /**
   * `array` is either in the tree, or in a value that is being merged into the tree at `target`.
   * Items still have the indexes that they had in the record.
   */
  find(array: number, target: number): PathMode | undefined {
    const store = this.#store;
    const path: number[] = [];
    for (let node = array; node !== Node.ROOT; node = store.parent(node)) {
      if (store.parent(node) === Node.NONE) node = target;
      path.push(node);
    }
    const depth = path.length - this.#recordDepth;
    return this.#modes.find(({ segments }) =>
      segments.length <= depth && segments.every((it, i) => this.#names(it, path[depth - 1 - i]!))
    );
  }

  #names({ key, index }: Segment, node: number): boolean {
    const store = this.#store;
    if (!key) return true;
    if (store.isItem(node)) return store.index(node) === index;
    return sameText(store.words, store.key(node), key, 0);
  }
}
