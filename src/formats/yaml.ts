/** Reads a stream of YAML 1.2 documents, each as soon as its end has arrived. */

import { LF, NUL } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { characterLength, decode } from "../bytes/utf8.ts";
import { encodingFault, tooLong } from "../parser/faults.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { quoted } from "../printable.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import { placeOf } from "../readers/place.ts";
import { asFault, type Problem } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import { DocumentWriter, type Value } from "./document_writer.ts";
import type { Format } from "./format.ts";
import { Composer } from "./yaml_composer.ts";
import { type DocumentHandler, DocumentSplitter } from "./yaml_documents.ts";
import { findReplacedObject } from "./yaml_omitted_values.ts";
import { StreamPositions } from "./yaml_positions.ts";

/** A document is parsed as one string, and one that is larger might not fit on the heap. */
const MAX_BYTES = 64 * 2 ** 20;
const TOO_LARGE: Problem = {
  code: "max-bytes",
  reason: `a YAML document may have at most ${MAX_BYTES} bytes`,
  hint: "split it into several documents, or use JSON",
};
const OMITTED = "this key has nothing after it, so null takes the place of an object; " +
  "write {} to add nothing to the object, or null if that is meant";

export const readYaml: Format = (pipeline, sink) =>
  new DocumentSplitter(
    Math.min(pipeline.settings.maxBytes, MAX_BYTES),
    new DocumentReader(pipeline, sink),
  );

/** Folds or rejects one document after another. */
class DocumentReader implements DocumentHandler {
  readonly #maxBytes: number;
  readonly #sink: InstructionSink;
  readonly #positions = new StreamPositions();
  readonly #writer: DocumentWriter;

  constructor(pipeline: Pipeline, sink: InstructionSink) {
    const { settings } = pipeline;
    this.#maxBytes = settings.maxBytes;
    this.#sink = sink;
    const steps = pipeline.steps({
      notices: sink.notices,
      reject: (rejection) => sink.reject(rejection),
      accept: (tape, line) => {
        // With `keep`, an object stays whatever comes later.
        if (settings.merge !== "keep") this.#checkOmittedValues(tape);
        sink.accept(tape, line);
      },
    });
    this.#writer = new DocumentWriter(settings, steps, this.#positions);
  }

  read(source: ByteBuffer, line: number): void {
    const text = decode(source.bytes, 0, source.length);
    this.#positions.begin(text, line);
    const mayBeDamaged = text.includes("\ufffd") || text.includes("\0");
    if (mayBeDamaged && !this.#checkEncoding(source)) return;
    const composer = new Composer(text, source.length, this.#maxBytes);
    let document: Value | undefined;
    try {
      document = composer.compose();
    } catch (error) {
      const { problem, offset } = asFault(error);
      return this.#sink.reject({ ...problem, ...this.#positions.placeAt(offset) });
    }
    this.#giveNotices(composer);
    if (document) this.#writer.write(document);
  }

  refuse(head: ByteBuffer, line: number): void {
    const problem = this.#maxBytes <= MAX_BYTES ? tooLong(this.#maxBytes) : TOO_LARGE;
    this.#sink.reject({ ...problem, ...placeOf(head.bytes, 0, 0, line) });
  }

  /** Rejects the document and returns false if it is not valid text. */
  #checkEncoding({ bytes, length }: ByteBuffer): boolean {
    let at = 0;
    while (at < length && bytes[at] !== NUL && characterLength(bytes, at) > 0) {
      at += characterLength(bytes, at);
    }
    if (at === length) return true;
    const start = bytes.lastIndexOf(LF, at) + 1;
    const line = this.#positions.lineAt(decode(bytes, 0, start).length);
    this.#sink.reject({ ...encodingFault(bytes, at).problem, ...placeOf(bytes, start, at, line) });
    return false;
  }

  #checkOmittedValues(tape: Tape): void {
    const { omitted } = this.#writer;
    const { notices, store } = this.#sink;
    if (omitted.size === 0 || !notices || !store) return;
    const at = findReplacedObject(store, tape, omitted);
    if (at !== undefined) notices.remark("omitted", this.#positions.lineAt(at), () => OMITTED);
  }

  #giveNotices({ ambiguousValue, repeatedKey }: Composer): void {
    const { notices } = this.#sink;
    if (ambiguousValue) {
      const { text, at } = ambiguousValue;
      notices?.remark("yaml 1.1", this.#positions.lineAt(at), () => describeAmbiguous(text));
    }
    if (repeatedKey) {
      const { text, at } = repeatedKey;
      const describe = (): string => `the key ${quoted(text)} is repeated, and its last value wins`;
      notices?.remark("repeated key", this.#positions.lineAt(at), describe);
    }
  }
}

function describeAmbiguous(text: string): string {
  const [meaning, advice] = /\d/.test(text)
    ? ["a decimal number", "write 0o before an octal number"]
    : ["a string", "write true or false for a boolean"];
  return `${quoted(text)} is ${meaning}, unlike in YAML 1.1; ${advice}, or put a string in quotes`;
}
