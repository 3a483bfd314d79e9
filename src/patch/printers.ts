import type { Output, Settings } from "../options.ts";
import type { Store } from "../tree/store.ts";
import type { ChangePrinter } from "./change_printer.ts";
import { DiffPrinter } from "./diff_printer.ts";
import { EventPrinter } from "./event_printer.ts";
import { KeyedDiffPrinter } from "./keyed_diff_printer.ts";
import { PatchPrinter } from "./patch_printer.ts";

/** The printer for an output. The tree has none, since it is printed only at the end. */
export function printerFor(
  store: Store,
  output: Output,
  { invertible, itemKey }: Settings,
  isColoured = false,
): ChangePrinter | undefined {
  if (output === "tree") return undefined;
  if (output === "diff") {
    return new (itemKey.length > 0 ? KeyedDiffPrinter : DiffPrinter)(store, isColoured);
  }
  if (output === "events") return new EventPrinter(store, invertible);
  return new PatchPrinter(store, output === "patches", invertible);
}
