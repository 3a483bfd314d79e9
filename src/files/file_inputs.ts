import type { LineReader } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";

/** Reads files one after the other. Each stands alone, but for the pieces of a container's line. */
export class FileInputs {
  readonly #pipeline: Pipeline;
  readonly #sink: InstructionSink;
  #current: { input: TextInput; reader: LineReader } | undefined;
  /** The reader of the last file, if that ended between two pieces. */
  #waiting: LineReader | undefined;

  constructor(pipeline: Pipeline, sink: InstructionSink) {
    this.#pipeline = pipeline;
    this.#sink = sink;
  }

  /** `head` is the file's first chunk, which is still to be written. */
  beginFile(head: Uint8Array): TextInput {
    if (!this.#waiting?.mayBePiece?.(head)) this.end();
    const reader = this.#waiting ?? this.#pipeline.reader(this.#sink);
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
