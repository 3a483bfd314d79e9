// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { KeyPointer } from "../../tree/indexes/key_pointer.ts";

/** Observes how `--item-key` matches items. A listener never changes the tree or a patch. */
export interface KeyListener {
  /** The current instruction has identified an item of the tree by its key. */
  identified(item: number, pointer: KeyPointer): void;
  /** An array could not be matched by key, because a key `isRepeated` or a new item lacks it. */
  fellBack(array: number, pointer: KeyPointer, isRepeated: boolean): void;
}
