import type { Output, Settings } from "../options/settings.ts";
import { Part } from "../part.ts";
import type { Store } from "../tree/store.ts";
import type { ChangePrinter } from "./change_printer.ts";
import { EventPrinter } from "./event_printer.ts";
import { PatchPrinter } from "./patch_printer.ts";

export const DIFFS = new Part(
  () => import("./keyed_diff_printer.ts"),
  (_, output) => output === "diff",
);

/** The printer for an output. The tree has none, since it is printed only at the end. */
export function printerFor(
  store: Store,
  output: Output,
  settings: Settings,
  isColoured = false,
): ChangePrinter | undefined {
  if (output === "tree") return undefined;
  const diffs = DIFFS.for(settings, output);
  if (diffs) return diffs.diffPrinterFor(store, settings, isColoured);
  const { invertible } = settings;
  if (output === "events") return new EventPrinter(store, invertible);
  return new PatchPrinter(store, output === "patches", invertible);
}
