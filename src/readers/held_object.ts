import {
  byteSet,
  LF,
  OPEN_BRACE,
  OPEN_BRACKET,
  POUND,
  RECORD_SEPARATOR,
  SLASH,
} from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { isLineEnd, LineBuffer, type LineReader } from "../input/lines.ts";
import { isByteOrderMark, skipSpaces } from "../parser/characters.ts";
import {
  findCommentEnd,
  skipBlanks,
  startsBlockComment,
  startsComment,
} from "../parser/comments.ts";
import { BracketCounter, HashEnd } from "./bracket_counter.ts";
import type { CurrentLine } from "./current_line.ts";
import {
  LINE_HEAD,
  markAt,
  skipByteOrderMarks,
  startsInstruction,
  startsWithKeyword,
} from "./line_starts.ts";

const CONTINUES_DOCUMENT = byteSet(/[,\]}]/);

/** An object is either `part` of the document above it, or stands `alone` after a truncated one. */
export type Verdict = "part" | "alone";

/**
 * An object that starts in column 1 below an open document. It may be a value in that document or a
 * new instruction, so its lines are buffered until the text after it shows which.
 */
export class HeldObject {
  readonly #firstLine: number;
  readonly #maxBytes: number;
  readonly #lines = new ByteBuffer();
  readonly #brackets = new BracketCounter("document");
  #hashEnd = new HashEnd(this.#brackets);
  #isClosed = false;
  /**
   * What closes the open comment. A comment inside the object is tracked by `#brackets` instead.
   */
  #commentCloser: "*/" | "=end" | undefined;

  constructor(firstLine: number, maxBytes: number) {
    this.#firstLine = firstLine;
    this.#maxBytes = maxBytes;
  }

  get verdictAtEnd(): Verdict {
    return this.#isClosed ? "alone" : "part";
  }

  /**
   * Returns the verdict if this line settles it. Otherwise buffers the line once it is complete.
   */
  judge(line: CurrentLine): Verdict | undefined {
    const { bytes } = line;
    const start = skipByteOrderMarks(bytes, line.start);
    const room = this.#maxBytes - this.#lines.length;
    const isInBlock = this.#commentCloser === "*/" || this.#brackets.isInComment;
    const mark = isInBlock ? undefined : markAt(line, start);
    if (mark === "unknown") return;
    if (mark === "=begin" || this.#commentCloser === "=end") {
      if (line.exceeds(start, room)) return "part";
      if (line.isPartial) return;
      this.#commentCloser = mark === "=end" ? undefined : "=end";
      return void this.#keep(line, this.#isClosed);
    }
    if (mark === "__END__") return this.verdictAtEnd;
    let after = start;
    if (!this.#isClosed) {
      const first = skipSpaces(bytes, start);
      if (line.lacks(first, LINE_HEAD) && !line.exceeds(start, room + LINE_HEAD)) return;
      const isBroken = bytes[start] === OPEN_BRACE && !this.#brackets.expectsMore;
      const startsAnother = (isBroken && this.#lines.length > 0) || startsWithKeyword(bytes, first);
      if (startsAnother && !isInBlock) return "part";
      after = this.#hashEnd.find(line, start, room);
      if (after < 0 && line.exceeds(start, room)) return "part";
      if (after < 0 && !line.isPartial && this.#brackets.isInString) return "part";
    }
    if (after >= 0 && (this.#commentCloser || bytes[skipSpaces(bytes, after)] === SLASH)) {
      if (line.exceeds(after, room)) return "part";
      if (line.isPartial) return;
      after = this.#skipComments(line, after);
    }
    const verdict = after < 0 ? undefined : verdictBy(line, skipSpaces(bytes, after));
    if (verdict) return verdict;
    if (after >= 0 && line.exceeds(after, room + LINE_HEAD)) return "alone";
    if (!line.isPartial) this.#keep(line, after >= 0);
  }

  /** Shows the lines that were kept to `reader`. */
  replay(reader: LineReader): void {
    new LineBuffer(reader, this.#firstLine).write(this.#lines.take());
  }

  /** Returns where the next token after the object starts, or the end of the line. */
  #skipComments({ bytes, end }: CurrentLine, at: number): number {
    if (this.#commentCloser && (at = findCommentEnd(bytes, at)) < 0) return end;
    at = skipBlanks(bytes, at);
    this.#commentCloser = startsBlockComment(bytes, at) ? "*/" : undefined;
    return startsComment(bytes, at) ? end : at;
  }

  #keep({ bytes, start, end }: CurrentLine, isClosed: boolean): void {
    this.#lines.pushBytes(bytes.subarray(start, end));
    this.#lines.push(bytes[end] === RECORD_SEPARATOR ? RECORD_SEPARATOR : LF);
    this.#isClosed = isClosed;
    this.#brackets.endLine();
    this.#hashEnd = new HashEnd(this.#brackets);
  }
}

/** Decides by `next`, the first token after the object, if there is one yet. */
function verdictBy(line: CurrentLine, next: number): Verdict | undefined {
  const { bytes } = line;
  const byte = bytes[next]!;
  if (isLineEnd(byte) || byte === POUND) return;
  if (CONTINUES_DOCUMENT[byte]) return "part";
  if (byte === OPEN_BRACE || byte === OPEN_BRACKET) return "alone";
  if (line.lacks(next, LINE_HEAD)) return;
  return startsInstruction(bytes, next) || isByteOrderMark(bytes, next) ? "alone" : "part";
}
