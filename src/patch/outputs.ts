import type { OutputFormat } from "../options/table.ts";
import { treeChunks } from "../tree/print_json.ts";
import type { Output } from "./change_printer.ts";
import { DiffPrinter } from "./diff_printer.ts";
import { EventPrinter } from "./event_printer.ts";
import { Indenter } from "./indent.ts";
import { KeyedDiffPrinter } from "./keyed_diff_printer.ts";
import { PatchPrinter } from "./patch_printer.ts";

/** The outputs other than the default. */
export const OUTPUTS: Record<Exclude<OutputFormat, "patches">, Output> = {
  ops: { printer: (store, { invertible }) => new PatchPrinter(store, false, invertible) },
  events: { printer: (store, { invertible }) => new EventPrinter(store, invertible) },
  diff: {
    printer: (store, { itemKey }, isColoured) =>
      new (itemKey.length > 0 ? KeyedDiffPrinter : DiffPrinter)(store, isColoured),
  },
  yaml: {},
  origins: {},
  tree: {
    atEnd: (store, { pretty }) =>
      pretty ? new Indenter().indent(treeChunks(store)) : treeChunks(store),
  },
};
