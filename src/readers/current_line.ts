import { LF, SLASH, SPACE } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { countCharacters, isContinuation } from "../bytes/utf8.ts";
import { findLineEnd } from "../input/lines.ts";
import { isByteOrderMark } from "../parser/characters.ts";
import { startsBlockComment } from "../parser/comments.ts";
import type { Place } from "../rejection.ts";
import { EXCERPT_REACH, excerptOf } from "./place.ts";

/** A partial line is first examined closely when it has grown to this length. */
const FIRST_PREVIEW = 65_536;
/** Within this many bytes of the end of a partial line, tokens and excerpts may be incomplete. */
export const MARGIN = 512;
/** Returned in place of a position when more of the line has to arrive first. */
export const WAIT = -1;
const UNKNOWN = -1;

/**
 * The line that a reader is working on, whether complete or still arriving. The part of a long line
 * that has been read can be dropped, and the columns of the rest stay correct.
 */
export class CurrentLine {
  readonly #maxBytes: number;
  source: ByteBuffer = new ByteBuffer();
  start = 0;
  number = 0;
  /** Whether the line's end has not arrived. The buffer then has a temporary LF as a sentinel. */
  isPartial = false;
  /** Where to resume when more of the line has arrived, if reading it has begun. */
  resumeAt: number | undefined;
  #end = UNKNOWN;
  #nextPreview = 0;
  #droppedBytes = 0;
  #droppedColumns = 0;
  #droppedHead: Uint8Array | undefined;
  /** How many characters the first `#countedBytes` hold, so that many errors take one pass. */
  #countedBytes = 0;
  #countedColumns = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  get bytes(): Uint8Array {
    return this.source.bytes;
  }

  get end(): number {
    if (this.isPartial) return this.source.length;
    if (this.#end === UNKNOWN) this.#end = findLineEnd(this.bytes, this.start);
    return this.#end;
  }

  /** How far brackets can be counted: to the end, but not into a `/` that may start a comment. */
  get countableEnd(): number {
    const { bytes, end } = this;
    if (!this.isPartial) return end;
    if (bytes[end - 2] === SLASH && bytes[end - 1] === SLASH) return end - 2;
    return startsBlockComment(bytes, end - 2) ? end - 2 : bytes[end - 1] === SLASH ? end - 1 : end;
  }

  /** The line's first bytes, even if they have been dropped from the buffer. */
  get head(): Uint8Array {
    return this.#droppedHead ??
      this.bytes.subarray(this.start, Math.min(this.end, this.start + MARGIN));
  }

  /** The last byte before `end` that is not white space, or a space if there is none nearby. */
  lastByteBefore(end: number): number {
    const floor = Math.max(this.start, end - EXCERPT_REACH);
    let last = end - 1;
    while (last >= floor && this.bytes[last]! <= SPACE) last--;
    return last < floor ? SPACE : this.bytes[last]!;
  }

  /** The offset of `at` in the line. Unlike `at`, it does not change when bytes are dropped. */
  offsetOf(at: number): number {
    return this.#droppedBytes + at - this.start;
  }

  /** Points this object at a line, or at a longer version of the partial line it was at. */
  show(source: ByteBuffer, start: number, number: number, isPartial: boolean): void {
    this.source = source;
    // A line that has been shown before is at the front of its buffer, and keeps its start.
    if (this.resumeAt === undefined) this.start = start;
    this.number = number;
    this.isPartial = isPartial;
    this.#end = UNKNOWN;
  }

  /** Returns where to read from: past a byte order mark, or where reading stopped. */
  skipByteOrderMark(): number {
    if (this.resumeAt === undefined && isByteOrderMark(this.bytes, this.start)) this.start += 3;
    return this.resumeAt ?? this.start;
  }

  /** Counts columns from `start` on, where another file begins. */
  restartAt(start: number): number {
    this.#droppedColumns = this.#countedBytes = this.#countedColumns = 0;
    return this.start = start;
  }

  /** Records the end of the line when the caller has found it anyway, to save a search. */
  noteEnd(end: number): void {
    this.#end = end;
  }

  shortenTo(end: number): void {
    this.bytes[this.#end = end] = LF;
    this.source.noteEdit();
    if (this.isPartial) this.source.length = end;
  }

  finish(): void {
    this.resumeAt = undefined;
    this.#droppedHead = undefined;
    this.#nextPreview = this.#droppedBytes = 0;
    this.#droppedColumns = this.#countedBytes = this.#countedColumns = 0;
  }

  /** Whether some of the `count` bytes from `at` on have yet to arrive. */
  lacks(at: number, count: number = MARGIN): boolean {
    return this.isPartial && at + count > this.source.length;
  }

  /** Whether the line is known to go on for more than `room` bytes after `at`. */
  exceeds(at: number, room: number): boolean {
    return this.source.length - at > room && this.end - at > room;
  }

  get isDueForPreview(): boolean {
    return this.end > Math.max(this.#nextPreview, Math.min(FIRST_PREVIEW, this.#maxBytes));
  }

  /** Previews grow rarer as the instruction at `start` grows, so their total cost stays linear. */
  postponePreview(start: number): void {
    const atLimit = Math.max(start + this.#maxBytes, this.end * 1.125);
    this.#nextPreview = Math.min(this.end * 2, atLimit);
  }

  /** Drops the bytes before `at`, except those an excerpt may show. Returns where `at` now is. */
  dropBefore(at: number): number {
    let cut = at - 2 * EXCERPT_REACH;
    for (let i = 0; i < 3 && isContinuation(this.bytes[cut]!); i++) cut--;
    if (cut <= this.start) return at;
    this.#droppedHead ??= this.head.slice();
    this.#droppedBytes += cut - this.start;
    this.#droppedColumns += this.#columnsBefore(cut);
    this.#nextPreview = this.#countedBytes = this.#countedColumns = 0;
    this.source.dropFirst(cut);
    this.start = 0;
    return at - cut;
  }

  placeOf(at: number, reach?: number): Place {
    const column = this.#droppedColumns + this.#columnsBefore(at) + 1;
    return { line: this.number, column, ...excerptOf(this.bytes, this.start, at, reach) };
  }

  #columnsBefore(at: number): number {
    if (at < this.start + this.#countedBytes) this.#countedBytes = this.#countedColumns = 0;
    this.#countedColumns += countCharacters(this.bytes, this.start + this.#countedBytes, at);
    this.#countedBytes = at - this.start;
    return this.#countedColumns;
  }
}
