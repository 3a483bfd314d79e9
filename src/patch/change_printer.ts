// Also compiled into the kernel: kernel/README.md says what it may contain.

import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { pack } from "../bytes/packed_text.ts";
import type { Settings } from "../options/settings.ts";
import type { Changes } from "../rule/changes.ts";
import type { Store } from "../tree/store.ts";
import type { ItemNames } from "./item_names.ts";

/** Is shown the changes of each instruction. */
export interface Printer {
  readonly needsOldValues: boolean;
  /** A printer that names items by their keys has the keys noted here. */
  readonly itemNames?: ItemNames;
  print(changes: Changes, line: number): void;
}

/** A value of `--output`. It prints the changes as they come, or the tree at the end. */
export interface Output {
  printer?(store: Store, settings: Settings, isColoured: boolean): ChangePrinter;
  /** Each chunk is valid until the next is asked for. */
  atEnd?(store: Store, settings: Settings): Iterable<Uint8Array>;
}

export const Layout = {
  PATCH_LINES: 0,
  OPERATION_LINES: 1,
  EVENTS: 2,
  DIFF: 3,
  COLOURED_DIFF: 4,
} as const;

/** Prints the changes of one instruction after another. `out` only ever holds whole lines. */
export abstract class ChangePrinter {
  readonly out: ByteBuffer = new ByteBuffer();
  layout: number;
  readonly needsOldValues: boolean;
  /** The packed text that stands before a line's number, in layouts that show where changes are from. */
  heading: Int32Array = pack("");

  constructor(layout: number, needsOldValues: boolean) {
    this.layout = layout;
    this.needsOldValues = needsOldValues;
  }

  /** Names the source of the changes from here on. */
  setSource(_name: string): void {}

  protected abstract printLines(changes: Changes, line: number): void;

  protected printHeading(line: number): void {
    this.out.pushText(this.heading, 0);
    this.out.pushInteger(line);
  }

  print(changes: Changes, line: number): void {
    if (changes.length === 0) return;
    const start = this.out.length;
    try {
      this.printLines(changes, line);
    } catch (error) {
      this.out.length = start;
      throw error;
    }
  }
}
