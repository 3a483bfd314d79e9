import { LF } from "../bytes/ascii.ts";
import { instructionInput } from "../instruction_input.ts";
import { slices } from "../input/text_input.ts";
import { checkOutput, checkSwitch, OptionError, type Output, settle } from "../options.ts";
import { treeChunks } from "../output/json.ts";
import { PatchPrinter } from "../output/patch_printer.ts";
import { Folder } from "../tree/folder.ts";
import { internalsOf, OptionsTree } from "./options_tree.ts";
import { publicError, rejectionError, throwRejection } from "./populate_error.ts";
import type { PopulateStreamOptions } from "./populate_stream.ts";
import type { Steps } from "./pull_through.ts";

export function treeFor(options: PopulateStreamOptions): OptionsTree {
  const tree = options.tree ?? new OptionsTree(options);
  if (tree instanceof OptionsTree) return tree;
  throw new OptionError("tree", "an OptionsTree", tree);
}

/** What both streams do: fold chunks into `tree`, and pass the printed lines through `convert`. */
export function foldSteps<O>(
  tree: OptionsTree,
  options: PopulateStreamOptions & { output?: Output; source?: string },
  convert: (lines: Uint8Array) => O[],
): Steps<Uint8Array | string, O> {
  const { onError, source = "stream" } = options;
  const output = checkOutput(options.output);
  const { store, settings: treeSettings } = internalsOf(tree);
  const settings = settle(options, treeSettings);
  const chunksAreLines = checkSwitch("lines", options.lines ?? false);
  const folder = new Folder(store, settings);
  const printer = output === "tree" ? undefined : new PatchPrinter(store, output);
  printer?.setSource(source);
  const input = instructionInput(settings, {
    accept(tape, line) {
      const changes = folder.fold(tape);
      printer?.print(changes, line);
    },
    reject: onError ? (rejection) => onError(rejectionError(rejection)) : throwRejection,
  });

  function* step(work: () => void): Generator<O[]> {
    try {
      work();
    } catch (error) {
      throw publicError(error);
    } finally {
      // Also before an error: what was folded must be reported.
      if (printer?.out.length) yield convert(printer.out.take());
    }
  }

  return {
    *write(chunk) {
      if (typeof chunk !== "string" && !(chunk instanceof Uint8Array)) {
        throw new TypeError("Cannot read a chunk: it must be a string or a Uint8Array");
      }
      for (const slice of slices(chunk)) yield* step(() => input.write(slice));
      if (chunksAreLines && !endsLine(chunk)) yield* step(() => input.write("\n"));
    },
    *end() {
      yield* step(() => input.end());
      if (output !== "tree") return;
      for (const chunk of treeChunks(store)) yield convert(chunk);
    },
  };
}

function endsLine(chunk: Uint8Array | string): boolean {
  return chunk.at(-1) === (typeof chunk === "string" ? "\n" : LF);
}
