import { CR, LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { characterLength, decode } from "../bytes/utf8.ts";
import { findLineEnd, type LineCursor, type LineReader } from "../input/lines.ts";
import type { Settings } from "../options/settings.ts";
import { encodingFault, tooLong } from "../parser/faults.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import { placeOf } from "../readers/place.ts";
import { asFault, type Problem } from "../rejection.ts";
import { DocumentWriter, type Value } from "./document_writer.ts";
import type { Format } from "./format.ts";
import { SourceText } from "./source_text.ts";

/** A document is parsed on the JavaScript heap, and one that is larger might not fit there. */
const MAX_BYTES = 16 * 2 ** 20;
const TOO_LARGE: Problem = {
  code: "max-bytes",
  reason: `longer than ${MAX_BYTES} bytes, which is the limit for this format`,
  hint: "split it into several files, or use JSON",
};

/** Returns `undefined` for an empty document. Throws a `Fault` with an offset in `text`. */
type Parse = (text: string) => Value | undefined;

/** Makes a format in which a whole source is one document. */
export function wholeDocumentFormat(parse: Parse): Format {
  return (pipeline, sink) => new DocumentReader(parse, pipeline.settings, pipeline.steps(sink));
}

/** Collects a source byte for byte, with its own line ends, and parses it when it ends. */
class DocumentReader implements LineReader {
  readonly seesLeadingNuls = true;
  readonly isBetweenInstructions = false;
  readonly #parse: Parse;
  readonly #settings: Settings;
  readonly #sink: InstructionSink;
  readonly #maxBytes: number;
  /** The source so far, or `undefined` once it has been rejected for its size. */
  #source: ByteBuffer | undefined = new ByteBuffer();

  constructor(parse: Parse, settings: Settings, sink: InstructionSink) {
    this.#parse = parse;
    this.#settings = settings;
    this.#sink = sink;
    this.#maxBytes = Math.min(settings.maxBytes, MAX_BYTES);
  }

  /** This is called once for each batch of lines, and takes them all before they are counted. */
  skipLines(lines: ByteBuffer, cursor: LineCursor): void {
    const { bytes } = lines;
    const { end } = cursor;
    for (; cursor.at < end; cursor.at++) {
      const byte = bytes[cursor.at];
      const isPair = byte === CR && cursor.at + 1 < end && bytes[cursor.at + 1] === LF;
      if ((byte === LF || byte === CR) && !isPair) cursor.line++;
    }
    // As in JSON, the last line's end does not count towards the size.
    const lineEnd = bytes[end - 1] === LF && bytes[end - 2] === CR ? 2 : 1;
    if (this.#source && this.#source.length + end - lineEnd > this.#maxBytes) {
      this.#rejectSize(bytes.subarray(0, end));
    }
    this.#source?.pushBytes(bytes.subarray(0, end));
  }

  readLine(lines: ByteBuffer, start: number): number {
    return findLineEnd(lines.bytes, start);
  }

  previewLine(partial: ByteBuffer): void {
    if (this.#source && this.#source.length + partial.length > this.#maxBytes) {
      this.#rejectSize(partial.bytes.subarray(0, partial.length));
    }
    if (!this.#source) partial.length = 1;
  }

  end(): void {
    const bytes = this.#source?.take();
    if (!bytes || !this.#checkEncoding(bytes)) return;
    const text = new TextDecoder().decode(bytes);
    const positions = new SourceText(text);
    let document: Value | undefined;
    try {
      document = this.#parse(text);
    } catch (error) {
      const { problem, offset } = asFault(error);
      return this.#sink.reject({ ...problem, ...positions.placeAt(offset) });
    }
    if (document) new DocumentWriter(this.#settings, this.#sink, positions).write(document);
  }

  #rejectSize(next: Uint8Array): void {
    const source = this.#source!;
    this.#source = undefined;
    const problem = this.#maxBytes < MAX_BYTES ? tooLong(this.#maxBytes) : TOO_LARGE;
    const head = (source.length > 0 ? source.take() : next).subarray(0, 256);
    this.#sink.reject({ ...problem, ...new SourceText(decode(head)).placeAt(0) });
  }

  /** Rejects the document and returns false if it is not valid UTF-8. */
  #checkEncoding(bytes: Uint8Array): boolean {
    let at = 0;
    for (let length; at < bytes.length && (length = characterLength(bytes, at));) at += length;
    if (at === bytes.length) return true;
    const start = Math.max(bytes.lastIndexOf(LF, at), bytes.lastIndexOf(CR, at)) + 1;
    const before = decode(bytes, 0, start);
    const line = new SourceText(before).lineAt(before.length);
    this.#sink.reject({ ...encodingFault(bytes, at).problem, ...placeOf(bytes, start, at, line) });
    return false;
  }
}
