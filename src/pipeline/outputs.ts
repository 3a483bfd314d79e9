import { byteCount } from "../bytes/packed_text.ts";
import type { OutputFormat, Settings } from "../options/table.ts";
import { printOrigins } from "../origins/print.ts";
import { DiffPrinter } from "../patch/diff_printer.ts";
import { EventPrinter } from "../patch/event_printer.ts";
import { Indenter } from "../patch/indent.ts";
import { KeyedDiffPrinter } from "../patch/keyed_diff_printer.ts";
import { MergePatchPrinter } from "../patch/merge_patch_printer.ts";
import { PatchPrinter } from "../patch/patch_printer.ts";
import { PointerWalker } from "../patch/pointer.ts";
import { yamlChunks } from "../patch/print_yaml.ts";
import { printable } from "../printable.ts";
import { packText, unpackText } from "../records/tape_pointer.ts";
import { treeChunks } from "../tree/print_json.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import type { EndContext, Output } from "./output.ts";

/** The outputs other than the default. */
export const OUTPUTS: Record<Exclude<OutputFormat, "patches">, Output> = {
  ops: { printer: (store, { invertible }) => new PatchPrinter(store, false, invertible) },
  events: { printer: (store, { invertible }) => new EventPrinter(store, invertible) },
  "merge-patch": { printer: (store, _, { notices }) => new MergePatchPrinter(store, notices) },
  diff: {
    printer: (store, { itemKey }, { isColoured = false }) =>
      new (itemKey.length > 0 ? KeyedDiffPrinter : DiffPrinter)(store, isColoured),
  },
  tree: atEnd((store, top, { pretty, rawString }, { isTerminal }) => {
    if (rawString && store.type(top) === Type.STRING) return [textOf(store, top, isTerminal)];
    return pretty ? new Indenter().indent(treeChunks(store, top)) : treeChunks(store, top);
  }),
  yaml: atEnd(yamlChunks),
  origins: atEnd((store, top, { from, journal }, { origins }) =>
    printOrigins(store, origins!, top, journal ?? from ?? "")
  ),
};

/** An output of the whole tree, or of the part that `--get` names. */
function atEnd(
  print: (
    store: Store,
    top: number,
    settings: Settings,
    context: EndContext,
  ) => Iterable<Uint8Array>,
): Output {
  return {
    atEnd(store, settings, context = {}) {
      const pointer = packText(settings.get ?? "");
      const top = new PointerWalker(store).find(pointer, 0, byteCount(pointer, 0));
      return top === Node.NONE ? undefined : print(store, top, settings, context);
    },
  };
}

/** A string's own text as a line. A terminal gets no control characters but line feeds and tabs. */
function textOf(store: Store, leaf: number, isTerminal = false): Uint8Array {
  const text = unpackText(store.words, store.text(leaf));
  return new TextEncoder().encode(`${isTerminal ? text.replace(/[^\n\t]+/g, printable) : text}\n`);
}
