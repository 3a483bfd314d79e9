import type { OutputFormat } from "../options/table.ts";
import { openStream, type PopulateStreamOptions } from "./open_stream.ts";
import { internalsOf, type OptionsTree } from "./options_tree.ts";
import { keepArraysClosed } from "./pointer_reader.ts";
import { type CreateOutput, sourceName } from "./stream_folder.ts";
import { OperationPrinter } from "./values/operation_printer.ts";

/**
 * Options for {@linkcode PatchLineStream}.
 *
 * @example Name the source in events
 * ```ts
 * import { strictEqual } from "node:assert/strict";
 * import { PatchLineStream, type PatchLineStreamOptions } from "@populate/populate";
 *
 * const options: PatchLineStreamOptions = { output: "events", source: "app" };
 * const events = ReadableStream.from([":a"]).pipeThrough(new PatchLineStream(options));
 * strictEqual((await new Response(events).json()).source, "app");
 * ```
 */
export interface PatchLineStreamOptions extends PopulateStreamOptions {
  /** What to print, as with `--output`. The default is `"patches"`. */
  output?: OutputFormat;
  /** What events, diffs and notices call the source. The default is `"stream"`. */
  source?: string;
}

/**
 * A transform stream from instructions to the bytes that the command would print. It is faster than
 * {@linkcode PopulateStream}, because it makes no JavaScript values. Each chunk of patches consists
 * of whole lines.
 *
 * @example Print patches as JSON Lines
 * ```ts
 * import { strictEqual } from "node:assert/strict";
 * import { PatchLineStream } from "@populate/populate";
 *
 * const lines = new Blob(["populate :a\n"]).stream().pipeThrough(new PatchLineStream());
 * strictEqual(await new Response(lines).text(), '[{"op":"add","path":"/a","value":{}}]\n');
 * ```
 */
export class PatchLineStream
  implements TransformStream<Uint8Array | string, Uint8Array<ArrayBuffer>> {
  /** Takes the instructions. */
  readonly writable: WritableStream<Uint8Array | string>;
  /** Gives the output as UTF-8. */
  readonly readable: ReadableStream<Uint8Array<ArrayBuffer>>;
  /** The tree that is folded into. It changes as lines are read, and no sooner. */
  readonly tree: OptionsTree;

  /**
   * Makes the stream.
   *
   * @param options How to read and fold the input, and what to print.
   * @throws {TypeError} If an option has a bad value, or conflicts with another.
   */
  constructor(options: PatchLineStreamOptions = {}) {
    const stream = openStream(options, ["library", "streams", "PatchLineStream"], byteOutput);
    this.tree = stream.tree;
    this.writable = stream.writable;
    this.readable = stream.readable;
  }
}

const byteOutput: CreateOutput<Uint8Array<ArrayBuffer>> = (tree, pipeline, notices) => {
  const { store, printouts } = internalsOf(tree);
  const { settings, output: { printer: createPrinter, atEnd } } = pipeline;
  const printer = createPrinter?.(store, settings, { notices });
  const engine = pipeline.engine(store, printer ? [printer] : [], { notices });
  const operations = new OperationPrinter(store, settings.invertible && !!printer?.needsOldValues);
  printer?.setSource(sourceName(pipeline));
  if (engine.origins) engine.origins.source = sourceName(pipeline);
  let knownEdits = printouts.edits;
  function printAtEnd(): Iterable<Uint8Array> {
    if (engine.origins && printouts.edits !== knownEdits) {
      throw new TypeError("Cannot print origins: the tree was changed from outside the stream");
    }
    return atEnd!(store, settings, { origins: engine.origins })!;
  }
  return {
    fold(tape, line) {
      knownEdits++;
      engine.fold(tape, line);
      keepArraysClosed(store, tape.wordCount * 4);
    },
    foldForListeners(tape, line) {
      knownEdits++;
      const changes = engine.foldSilently(tape, line);
      printer?.print(changes, line);
      operations.print(changes);
      return operations.take();
    },
    foldLines(lines, cursor, marker) {
      knownEdits++;
      const start = cursor.at;
      const count = engine.foldLines(lines, cursor, marker);
      keepArraysClosed(store, cursor.at - start);
      return count;
    },
    hasOutput: () => printer !== undefined && printer.out.length > 0,
    take: () => printer!.out.take().slice(),
    final: atEnd && printouts.print(printAtEnd),
  };
};
