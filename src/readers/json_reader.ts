import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { isLineEnd, type LineReader } from "../input/lines.ts";
import { asFault, type Place, type Rejection } from "../rejection.ts";
import { isByteOrderMark, skipSpaces } from "../parser/characters.ts";
import { Dialect } from "../parser/dialect.ts";
import { Parser } from "../parser/parser.ts";
import { placeOf } from "./place.ts";
import { ROOT_TOKEN, type Tape } from "../tape/tape.ts";

/** Takes a document, and may throw a `Fault` to have it rejected. */
export type DocumentHandler = (tape: Tape, document: number, spansLines: boolean) => void;

/**
 * Reads JSON documents, each starting on a line of its own. They are saved state, which may be
 * larger than any instruction, so no limit applies. Damage ends the reading: `reject` must throw.
 */
export class JsonReader implements LineReader {
  readonly seesHoles = true;
  readonly #parser = new Parser(Infinity);
  readonly #handle: DocumentHandler;
  readonly #reject: (rejection: Rejection) => never;
  #unfinished: Place | undefined;

  constructor(handle: DocumentHandler, reject: (rejection: Rejection) => never) {
    this.#handle = handle;
    this.#reject = reject;
  }

  readLine(lines: ByteBuffer, start: number, line: number): number {
    const { bytes } = lines;
    const parser = this.#parser;
    if (isByteOrderMark(bytes, start)) start += 3;
    const first = skipSpaces(bytes, start);
    if (isLineEnd(bytes[first]!)) return first;
    const begun = this.#unfinished;
    let isComplete = false;
    try {
      isComplete = begun
        ? parser.readNextLine(lines, first)
        : parser.readFirstLine(lines, first, Dialect.JSON);
      if (isComplete) this.#handle(parser.tape, parser.tape.first(ROOT_TOKEN), begun !== undefined);
    } catch (error) {
      const { problem, offset } = asFault(error);
      const place = isComplete && begun || placeOf(bytes, start, isComplete ? first : offset, line);
      const hint = begun && begun.line < place.line
        ? `it began on line ${begun.line}`
        : problem.hint;
      this.#reject({ ...problem, ...place, hint });
    }
    this.#unfinished = isComplete ? undefined : begun ?? placeOf(bytes, start, first, line);
    return parser.lineEnd;
  }

  end(): void {
    if (this.#unfinished) this.#reject({ ...this.#parser.unfinished(), ...this.#unfinished });
  }
}
