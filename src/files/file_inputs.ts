import type { LineReader } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import type { Settings } from "../options/settings.ts";
import { readerFor } from "../pipeline/instruction_input.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";

/** Reads files one after the other. Each stands alone, but for the pieces of a container's line. */
export class FileInputs {
  readonly #settings: Settings;
  readonly #sink: InstructionSink;
  #current: { input: TextInput; reader: LineReader } | undefined;
  /** The reader of the last file, if that ended between two pieces. */
  #waiting: LineReader | undefined;

  constructor(settings: Settings, sink: InstructionSink) {
    this.#settings = settings;
    this.#sink = sink;
  }

  /** `head` is the file's first chunk, which is still to be written. */
  beginFile(head: Uint8Array): TextInput {
    if (!this.#waiting?.mayBePiece?.(head)) this.end();
    const reader = this.#waiting ?? readerFor(this.#settings, this.#sink);
    this.#waiting = undefined;
    this.#current = { input: new TextInput(reader, this.#settings.encoding), reader };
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
