import { OPEN_BRACE } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { findLineEnd, isLineEnd, type LineReader } from "../input/lines.ts";
import { isByteOrderMark, skipSpaces } from "../parser/characters.ts";
import * as comments from "../parser/comments.ts";
import { Dialect } from "../parser/dialect.ts";
import { Parser } from "../parser/parser.ts";
import { asFault, type Place, type Rejection } from "../rejection.ts";
import { ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { placeOf } from "./place.ts";

const NO_TREE = { code: "syntax", reason: "comments may stand only with a tree" } as const;

/** Takes a document, and may throw a `Fault` to have it rejected. */
export type DocumentHandler = (tape: Tape, document: number, spansLines: boolean) => void;

/**
 * Reads JSON documents, each starting on a line of its own. They are saved state, which may be
 * larger than any instruction, so no limit applies. Damage ends the reading: `reject` must throw.
 *
 * A source that starts with an object may have been written by hand, and can hold comments. In
 * one that starts with a patch, such as a journal, they are damage.
 */
export class JsonReader implements LineReader {
  readonly seesLeadingNuls = true;
  readonly #parser = new Parser(Infinity);
  readonly #handle: DocumentHandler;
  readonly #reject: (rejection: Rejection) => never;
  #unfinished: Place | undefined;
  #hasDocument = false;
  /** Where the first comment outside a document began, and the block comment that is still open. */
  #firstComment: Place | undefined;
  #openComment: Place | undefined;

  constructor(handle: DocumentHandler, reject: (rejection: Rejection) => never) {
    this.#handle = handle;
    this.#reject = reject;
  }

  readLine(lines: ByteBuffer, start: number, line: number): number {
    const { bytes } = lines;
    const parser = this.#parser;
    if (isByteOrderMark(bytes, start)) start += 3;
    const takesComments = parser.takesJsonComments || !this.#hasDocument;
    const first = takesComments ? this.#skipComments(bytes, start, line) : skipSpaces(bytes, start);
    const begun = this.#unfinished;
    // Skip a blank line, unless closing a comment may have completed the open document.
    if (isLineEnd(bytes[first]!) && (!begun || this.#openComment)) return first;
    if (!this.#hasDocument) this.#beginFirstDocument(bytes[first] === OPEN_BRACE);
    let isComplete = false;
    try {
      isComplete = begun
        ? parser.readNextLine(lines, first)
        : parser.readFirstLine(lines, first, Dialect.JSON);
      if (parser.isInComment) {
        parser.leaveComment();
        this.#openComment = placeOf(bytes, start, parser.commentStart, line);
      }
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
    if (this.#openComment) this.#reject({ ...comments.unclosedComment(), ...this.#openComment });
    if (this.#unfinished) this.#reject({ ...this.#parser.unfinished(), ...this.#unfinished });
    if (!this.#hasDocument) this.#beginFirstDocument(false);
    // The library shows one text after another to the same reader.
    this.#hasDocument = false;
    this.#firstComment = undefined;
  }

  #beginFirstDocument(isTree: boolean): void {
    if (this.#firstComment && !isTree) this.#reject({ ...NO_TREE, ...this.#firstComment });
    this.#hasDocument = true;
    this.#parser.takesJsonComments = isTree;
  }

  /** Returns where the line's first token starts, or its end. */
  #skipComments(bytes: Uint8Array, start: number, line: number): number {
    let at = this.#openComment ? comments.findCommentEnd(bytes, start) : start;
    if (at < 0) return findLineEnd(bytes, start);
    this.#openComment = undefined;
    if (!comments.startsComment(bytes, at = skipSpaces(bytes, at))) return at;
    this.#firstComment ??= placeOf(bytes, start, at, line);
    at = comments.skipBlanks(bytes, at);
    if (comments.startsBlockComment(bytes, at)) this.#openComment = placeOf(bytes, start, at, line);
    return comments.startsComment(bytes, at) ? findLineEnd(bytes, at) : at;
  }
}
