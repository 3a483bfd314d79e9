import { COMMA } from "../../bytes/ascii.ts";
import { BracketCounter } from "../bracket_counter.ts";
import type { CurrentLine } from "../current_line.ts";
import { LooseLines } from "./loose_lines.ts";
import { OpeningLine } from "./opening_line.ts";

/** Keeps what tells which lines of a log belong to a hash, whether it is being read or has failed. */
export class HashLines {
  readonly #line: CurrentLine;
  /** Where the latest hash that may go on began. */
  #opening: OpeningLine | undefined;
  /** The failed hash whose rest may still come. */
  #loose: LooseLines | undefined;
  /** Reports that one, if it is not yet known to be a hash. */
  #confirm: (() => void) | undefined;
  #lastByte = 0;
  #byteBeforeComment: number | undefined;
  /** Of this line: the offsets of its marker's end and of its latest hash, or -1. */
  #markerEnd = -1;
  #hashOffset = -1;
  #hasFailedHashEnded = false;

  constructor(line: CurrentLine) {
    this.#line = line;
  }

  get isWatching(): boolean {
    return this.#loose !== undefined;
  }

  /** Whether this line is indented as one between the first and the last of the hash. */
  get isInnerLine(): boolean {
    return this.#hashOffset < 0 && this.#opening!.isLaidOut &&
      this.#opening!.findDeeper(this.#line.head, this.#markerEnd, 1) >= 0;
  }

  noteMarkerEnd(at: number): void {
    this.#markerEnd = this.#line.offsetOf(at);
  }

  noteHash(at: number): void {
    if (this.#loose) this.#loose.trustsKeys = false;
    this.#hashOffset = this.#line.offsetOf(at);
    this.#hasFailedHashEnded = false;
  }

  /** The failed hash that `brackets` follow seems to have closed. */
  noteClosed(brackets: BracketCounter): void {
    if (brackets === this.#loose?.brackets) this.#loose = undefined;
    this.#hasFailedHashEnded = true;
  }

  /** Where the open hash goes on in this line, or -1. */
  findRest(markerEnd: number): number {
    return this.#opening!.findRest(this.#line.bytes, this.#line.start, markerEnd);
  }

  isIndentedFurther(markerEnd: number): boolean {
    return this.#opening!.isIndentedFurther(this.#line.bytes, this.#line.start, markerEnd);
  }

  /** The open hash's part of this line ends in a comment, which says nothing about its layout. */
  noteComment(at: number): void {
    this.#byteBeforeComment = this.#line.lastByteBefore(at);
  }

  /** Where the hash that is watched for goes on in this line, or -1. */
  findLooseRest(markerEnd: number): number {
    return this.#loose?.findRest(this.#line, markerEnd) ?? -1;
  }

  /** Where the first key of that hash between `at` and `end` ends, or -1. */
  findLooseKeyEnd(at: number, end: number): number {
    const line = this.#line;
    // This is negative if the start of the text has been dropped from the buffer.
    const text = Math.max(this.#markerEnd, 0) - line.offsetOf(0);
    return this.#loose?.findKeyEnd(line.bytes, text, at, end) ?? -1;
  }

  /** Watches for the rest of the open hash. `confirm` is for a `{` that may have started none. */
  watch(brackets: BracketCounter, confirm?: () => void): void {
    const other = this.#loose;
    if (brackets === other?.brackets) return;
    // Two services may be printing a hash each.
    if (other && other.state !== "closed") brackets.depth += other.brackets.depth;
    const state = confirm ? "opening" : "open";
    this.#loose = new LooseLines(this.#opening!, brackets, state, this.#lastByte);
    this.#confirm = confirm;
  }

  /** Makes the hash that is watched for the open one again, and returns what follows it. */
  resume(): BracketCounter {
    const loose = this.#loose!;
    this.#opening = loose.opening;
    this.#hashOffset = -1;
    if (loose.state === "opening") {
      loose.state = "open";
      this.#confirm!();
    }
    return loose.brackets;
  }

  /** Takes how many `}` in the line's text closed nothing, and the brackets if it ended in skipping. */
  endLine(isInHash: boolean, closers: number, skipped: BracketCounter | undefined): void {
    const line = this.#line;
    const mayGoOn = isInHash || this.#hasFailedHashEnded;
    const loose = this.#loose;
    const lastByte = this.#lastByte = mayGoOn || loose
      ? this.#byteBeforeComment ?? line.lastByteBefore(line.end)
      : 0;
    this.#byteBeforeComment = undefined;
    if (mayGoOn && this.#hashOffset >= 0) {
      this.#opening = new OpeningLine(line.head, this.#hashOffset, this.#markerEnd, lastByte);
    }
    if (loose && !loose.endLine(lastByte, closers, skipped === loose.brackets)) {
      this.#loose = undefined;
    }
    if (!this.#loose && this.#hasFailedHashEnded && (lastByte === COMMA || this.isInnerLine)) {
      const brackets = new BracketCounter("logged", 1);
      this.#loose = new LooseLines(this.#opening!, brackets, "closed", lastByte);
    }
    this.#hasFailedHashEnded = false;
    this.#hashOffset = this.#markerEnd = -1;
  }
}
