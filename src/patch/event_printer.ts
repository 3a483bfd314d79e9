import { CLOSE_BRACE, LF } from "../bytes/ascii.ts";
import { pack } from "../bytes/packed_text.ts";
import type { Changes } from "../rule/changes.ts";
import { PatchPrinter } from "./patch_printer.ts";

/** `--output events`: prints each patch with the place of its instruction. */
export class EventPrinter extends PatchPrinter {
  #start: Int32Array = pack("");

  override setSource(name: string): void {
    this.#start = pack(`{"source":${JSON.stringify(name)},"line":`);
  }

  protected override printLines(changes: Changes, line: number): void {
    const { out } = this;
    out.pushText(this.#start, 0);
    out.pushAscii(`${line},"patch":`);
    this.printPatch(changes);
    out.push(CLOSE_BRACE);
    out.push(LF);
  }
}
