import type { Output } from "../options.ts";
import type { Store } from "../tree/store.ts";
import type { ChangePrinter } from "./change_printer.ts";
import { DiffPrinter } from "./diff_printer.ts";
import { EventPrinter } from "./event_printer.ts";
import { PatchPrinter } from "./patch_printer.ts";

/** The printer for an output. The tree has none, since it is printed only at the end. */
export function printerFor(
  store: Store,
  output: Output,
  { invertible, isColoured = false }: { invertible: boolean; isColoured?: boolean },
): ChangePrinter | undefined {
  if (output === "tree") return undefined;
  if (output === "diff") return new DiffPrinter(store, isColoured);
  if (output === "events") return new EventPrinter(store, true, invertible);
  return new PatchPrinter(store, output === "patches", invertible);
}
