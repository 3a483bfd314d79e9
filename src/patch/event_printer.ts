// Also compiled into the kernel: kernel/README.md says what it may contain.

import { CLOSE_BRACE, LF } from "../bytes/ascii.ts";
import { pack } from "../bytes/packed_text.ts";
import type { Changes } from "../rule/changes.ts";
import type { Store } from "../tree/store.ts";
import { Layout } from "./change_printer.ts";
import { PatchPrinter } from "./patch_printer.ts";

const PATCH = pack(',"patch":');

/** `--output events`: prints each patch with the source and the line of its instruction. */
export class EventPrinter extends PatchPrinter {
  constructor(store: Store, isInvertible: boolean) {
    super(store, true, isInvertible);
    this.layout = Layout.EVENTS;
  }

  override setSource(name: string): void {
    this.heading = pack(`{"source":${JSON.stringify(name)},"line":`);
  }

  protected override printLines(changes: Changes, line: number): void {
    const { out } = this;
    this.printHeading(line);
    out.pushText(PATCH, 0);
    this.printPatch(changes);
    out.push(CLOSE_BRACE);
    out.push(LF);
  }
}
