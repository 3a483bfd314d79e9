import { LARGE_SOURCE } from "../kernel/kernel.ts";
import { Folding, TOKEN_ROOM } from "../kernel/memory_map.ts";
import type { Settings } from "../options.ts";
import type { ChangePrinter } from "../patch/change_printer.ts";
import { PatchPrinter } from "../patch/patch_printer.ts";
import { MERGE_MODES } from "../rule/merge_modes.ts";
import type { Store } from "../tree/store.ts";

export const MAX_TAPE_WORDS: number = 2 ** 21;

/** Tests shrink these. */
export const limits = {
  /**
   * The bytes of input before a kernel is made. The first also spares the rule its warming up in
   * JavaScript. Later ones have to be worth the garbage collection that so much memory sets off.
   */
  firstWarmUp: LARGE_SOURCE as number,
  laterWarmUp: 4 * 2 ** 20,
  /** These leave room for all that one call can add, and for text to be compacted. */
  nodeWords: Folding.LONG_STEP - 2 * TOKEN_ROOM,
  textWords: Folding.LONG_STEP / 2 - 2 * MAX_TAPE_WORDS,
};

/** The kernel opens no arrays, keeps no old values, and has one printer without its subclasses. */
export function suitsKernel(
  { arrays, merge }: Settings,
  printers: readonly ChangePrinter[],
): printers is readonly PatchPrinter[] {
  return arrays === "replace" && !MERGE_MODES[merge].takesSnapshots && printers.length <= 1 &&
    printers.every((printer) => !printer.needsOldValues && printer.constructor === PatchPrinter);
}

/** Once this is false, it stays so. */
export function fitsKernel(store: Store): boolean {
  return store.end < limits.nodeWords && store.textPeak < limits.textWords && !store.hasOpenedArray;
}
