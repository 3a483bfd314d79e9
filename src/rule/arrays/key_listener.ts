// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { KeyPointer } from "../../tree/indexes/key_pointer.ts";

/** Hears how `--item-key` fares. Nothing that it does changes the tree or a patch. */
export interface KeyListener {
  /** An item of the tree is known by its key in this instruction. */
  identified(item: number, pointer: KeyPointer): void;
  /** An array is not matched by key, because a key `isRepeated`, or a new item lacks the old ones' key. */
  fellBack(array: number, pointer: KeyPointer, isRepeated: boolean): void;
}
