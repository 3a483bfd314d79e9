// Also compiled into the kernel: kernel/README.md says what it may contain.

import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { pack } from "../bytes/packed_text.ts";
import type { Changes } from "../rule/changes.ts";
import type { ItemNames } from "./item_names.ts";

/** Receives the changes of each instruction. */
export interface Printer {
  readonly needsOldValues: boolean;
  /** Present if the printer shows items by their keys, which are then recorded here. */
  readonly itemNames?: ItemNames;
  print(changes: Changes, line: number): void;
}

/** The output formats of a `ChangePrinter`. */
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
  /** The packed text that is printed before the line number, in layouts that show the source. */
  heading: Int32Array = pack("");

  constructor(layout: number, needsOldValues: boolean) {
    this.layout = layout;
    this.needsOldValues = needsOldValues;
  }

  /** Sets the name of the input that the following changes come from. */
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
