import type { Format } from "../formats/format.ts";
import type { LineReader } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";

/**
 * Provides the parser for each of a series of files. Files are parsed separately, except that a
 * line which a container runtime has split into pieces may continue in the next file.
 */
export class FileInputs {
  readonly #pipeline: Pipeline;
  readonly #sink: InstructionSink;
  #current: { input: TextInput; reader: LineReader } | undefined;
  /** The reader of the previous file, if that file ended between two pieces of a line. */
  #waiting: LineReader | undefined;

  constructor(pipeline: Pipeline, sink: InstructionSink) {
    this.#pipeline = pipeline;
    this.#sink = sink;
  }

  /**
   * Returns the input for the next file. `head` is its first chunk, which the caller must write.
   * Without a `format`, the file holds instructions.
   */
  beginFile(head: Uint8Array, format?: Format): TextInput {
    if (format || !this.#waiting?.mayBePiece?.(head)) this.end();
    const reader = format?.(this.#pipeline, this.#sink) ?? this.#waiting ??
      this.#pipeline.reader(this.#sink);
    this.#waiting = undefined;
    this.#current = { input: new TextInput(reader, this.#pipeline.settings.encoding), reader };
    return this.#current.input;
  }

  endFile(): void {
    if (!this.#current) return;
    const { input, reader } = this.#current;
    this.#current = undefined;
    input.endLastLine();
    if (reader.awaitsPiece) this.#waiting = reader;
    else input.end();
  }

  end(): void {
    this.#waiting?.end?.();
    this.#waiting = undefined;
  }
}
