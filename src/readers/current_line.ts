import { LF, SLASH, SPACE } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { countCharacters, isContinuation } from "../bytes/utf8.ts";
import { findLineEnd } from "../input/lines.ts";
import { isByteOrderMark } from "../parser/characters.ts";
import { startsBlockComment } from "../parser/comments.ts";
import type { Place } from "../rejection.ts";
import { EXCERPT_REACH, excerptOf } from "./place.ts";

/** A line whose end has not arrived is first looked at closely when it is this long. */
const FIRST_LOOK = 65_536;
/** Close to where a line is cut, tokens are not whole and excerpts not complete. */
export const MARGIN = 512;
/** A step's answer when more of the line has to arrive first. */
export const WAIT = -1;
const UNKNOWN = -1;

/**
 * The line that a reader is at, whole or still arriving. Of a long one, what is dealt with can be
 * dropped, and the columns of the rest are still known.
 */
export class CurrentLine {
  readonly #maxBytes: number;
  source: ByteBuffer = new ByteBuffer();
  start = 0;
  number = 0;
  /** Whether its end has not arrived. An LF stands in for it. */
  isPartial = false;
  /** Where reading goes on when more has arrived, if it has begun. */
  resumeAt: number | undefined;
  #end = UNKNOWN;
  #nextLook = 0;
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

  /** Its end, or else the first `/` of which it is too early to say what comment it starts. */
  get countableEnd(): number {
    const { bytes, end } = this;
    if (!this.isPartial) return end;
    if (bytes[end - 2] === SLASH && bytes[end - 1] === SLASH) return end - 2;
    return startsBlockComment(bytes, end - 2) ? end - 2 : bytes[end - 1] === SLASH ? end - 1 : end;
  }

  /** Its first bytes, even if they have been dropped. */
  get head(): Uint8Array {
    return this.#droppedHead ??
      this.bytes.subarray(this.start, Math.min(this.end, this.start + MARGIN));
  }

  /** Its last byte before `end`, other than a few spaces. */
  lastByteBefore(end: number): number {
    const floor = Math.max(this.start, end - EXCERPT_REACH);
    let last = end - 1;
    while (last >= floor && this.bytes[last]! <= SPACE) last--;
    return last < floor ? SPACE : this.bytes[last]!;
  }

  /** How many of its bytes stand before `at`. Unlike `at`, that stays the same when some are dropped. */
  offsetOf(at: number): number {
    return this.#droppedBytes + at - this.start;
  }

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

  /** Saves the search for it. */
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
    this.#nextLook = this.#droppedBytes = 0;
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

  get isDueForLook(): boolean {
    return this.end > Math.max(this.#nextLook, Math.min(FIRST_LOOK, this.#maxBytes));
  }

  /** Looks grow rarer as the instruction at `start` grows, so that their sum stays linear. */
  postponeLook(start: number): void {
    const atLimit = Math.max(start + this.#maxBytes, this.end * 1.125);
    this.#nextLook = Math.min(this.end * 2, atLimit);
  }

  /** Drops what comes before `at`, but for what an excerpt may show. Returns where `at` now is. */
  dropBefore(at: number): number {
    let cut = at - 2 * EXCERPT_REACH;
    for (let i = 0; i < 3 && isContinuation(this.bytes[cut]!); i++) cut--;
    if (cut <= this.start) return at;
    this.#droppedHead ??= this.head.slice();
    this.#droppedBytes += cut - this.start;
    this.#droppedColumns += this.#columnsBefore(cut);
    this.#nextLook = this.#countedBytes = this.#countedColumns = 0;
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
