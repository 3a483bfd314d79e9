import { byteSet, LF, OPEN_BRACE, OPEN_BRACKET, POUND, RECORD_SEPARATOR } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { isLineEnd, LineBuffer, type LineReader } from "../input/lines.ts";
import { isByteOrderMark, skipSpaces } from "../parser/characters.ts";
import { BracketCounter } from "./bracket_counter.ts";
import type { CurrentLine } from "./current_line.ts";
import { HashEnd } from "./hash_end.ts";
import {
  LINE_HEAD,
  skipByteOrderMarks,
  startsInstruction,
  startsWithKeyword,
} from "./line_starts.ts";

const GOES_ON = byteSet(/[,\]}]/);

/** An object is a `part` of the document above it, or stands `alone` because that was cut off. */
export type Verdict = "part" | "alone";

/** An object in column 1 below an open document. Its lines wait until what follows it is known. */
export class HeldObject {
  readonly #firstLine: number;
  readonly #maxBytes: number;
  readonly #lines = new ByteBuffer();
  readonly #brackets = new BracketCounter("document");
  #hashEnd = new HashEnd(this.#brackets);
  #isClosed = false;

  constructor(firstLine: number, maxBytes: number) {
    this.#firstLine = firstLine;
    this.#maxBytes = maxBytes;
  }

  get verdictAtEnd(): Verdict {
    return this.#isClosed ? "alone" : "part";
  }

  /** Gives the verdict if this line settles it. Otherwise it keeps the line, once that is whole. */
  judge(line: CurrentLine): Verdict | undefined {
    const { bytes } = line;
    const start = skipByteOrderMarks(bytes, line.start);
    const room = this.#maxBytes - this.#lines.length;
    let after = start;
    if (!this.#isClosed) {
      const first = skipSpaces(bytes, start);
      if (line.lacks(first, LINE_HEAD) && !line.exceeds(start, room + LINE_HEAD)) return;
      const isBroken = bytes[start] === OPEN_BRACE && !this.#brackets.promisesMore;
      if ((isBroken && this.#lines.length > 0) || startsWithKeyword(bytes, first)) return "part";
      after = this.#hashEnd.find(line, start, room);
      if (after < 0 && line.exceeds(start, room)) return "part";
      if (after < 0 && !line.isPartial && this.#brackets.isInString) return "part";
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

  #keep({ bytes, start, end }: CurrentLine, isClosed: boolean): void {
    this.#lines.pushBytes(bytes.subarray(start, end));
    this.#lines.push(bytes[end] === RECORD_SEPARATOR ? RECORD_SEPARATOR : LF);
    this.#isClosed = isClosed;
    this.#brackets.endLine();
    this.#hashEnd = new HashEnd(this.#brackets);
  }
}

function verdictBy(line: CurrentLine, next: number): Verdict | undefined {
  const { bytes } = line;
  const byte = bytes[next]!;
  if (isLineEnd(byte) || byte === POUND) return;
  if (GOES_ON[byte]) return "part";
  if (byte === OPEN_BRACE || byte === OPEN_BRACKET) return "alone";
  if (line.lacks(next, LINE_HEAD)) return;
  return startsInstruction(bytes, next) || isByteOrderMark(bytes, next) ? "alone" : "part";
}
