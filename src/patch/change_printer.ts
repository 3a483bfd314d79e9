// Also compiled into the kernel: kernel/README.md says what it may contain.

import { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { Changes } from "../rule/changes.ts";

/** Prints the changes of one instruction after another. `out` only ever holds whole lines. */
export abstract class ChangePrinter {
  readonly out: ByteBuffer = new ByteBuffer();
  abstract readonly needsOldValues: boolean;

  /** Names the source of the changes from here on. */
  setSource(_name: string): void {}

  protected abstract printLines(changes: Changes, line: number): void;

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
