import { COMMA } from "../../bytes/ascii.ts";
import { BracketCounter } from "../bracket_counter.ts";
import type { CurrentLine } from "../current_line.ts";
import { FailedHash } from "./failed_hash.ts";
import { OpeningLine } from "./opening_line.ts";

/** Decides which lines of a log belong to a multi-line hash, whether it is open or has failed. */
export class HashLines {
  readonly #line: CurrentLine;
  /** The first line of the latest hash that may continue. */
  #opening: OpeningLine | undefined;
  /** The failed hash whose rest may still come. */
  #failed: FailedHash | undefined;
  /** Reports the failed hash, once a later line confirms that its `{` did start a hash. */
  #confirm: (() => void) | undefined;
  #lastByte = 0;
  #byteBeforeComment: number | undefined;
  /** The offsets in this line of the marker's end and of the latest hash, or -1. */
  #markerEnd = -1;
  #hashOffset = -1;
  #hasFailedHashEnded = false;

  constructor(line: CurrentLine) {
    this.#line = line;
  }

  get hasFailedHash(): boolean {
    return this.#failed !== undefined;
  }

  /** Whether this line is indented as one between the first and the last of the hash. */
  get isInnerLine(): boolean {
    return this.#hashOffset < 0 && this.#opening!.isPrettyPrinted &&
      this.#opening!.findDeeper(this.#line.head, this.#markerEnd, 1) >= 0;
  }

  noteMarkerEnd(at: number): void {
    this.#markerEnd = this.#line.offsetOf(at);
  }

  noteHash(at: number): void {
    if (this.#failed) this.#failed.trustsKeys = false;
    this.#hashOffset = this.#line.offsetOf(at);
    this.#hasFailedHashEnded = false;
  }

  /** Notes that the failed hash that `brackets` tracks seems to have closed. */
  noteClosed(brackets: BracketCounter): void {
    if (brackets === this.#failed?.brackets) this.#failed = undefined;
    this.#hasFailedHashEnded = true;
  }

  /** Where the open hash goes on in this line, or -1. */
  findRest(markerEnd: number): number {
    return this.#opening!.findRest(this.#line.bytes, this.#line.start, markerEnd);
  }

  isIndentedFurther(markerEnd: number): boolean {
    return this.#opening!.isIndentedFurther(this.#line.bytes, this.#line.start, markerEnd);
  }

  /** Notes a trailing comment, so that the byte before it counts as the last of the line. */
  noteComment(at: number): void {
    this.#byteBeforeComment = this.#line.lastByteBefore(at);
  }

  /** Where the failed hash continues in this line, or -1. */
  findFailedRest(markerEnd: number): number {
    return this.#failed?.findRest(this.#line, markerEnd) ?? -1;
  }

  /** Where the first key of the failed hash between `at` and `end` ends, or -1. */
  findFailedKeyEnd(at: number, end: number): number {
    const line = this.#line;
    // This is negative if the start of the text has been dropped from the buffer.
    const text = Math.max(this.#markerEnd, 0) - line.offsetOf(0);
    return this.#failed?.findKeyEnd(line.bytes, text, at, end) ?? -1;
  }

  /** Marks the open hash as failed. `confirm` is given if its `{` may not have started a hash. */
  watch(brackets: BracketCounter, confirm?: () => void): void {
    const other = this.#failed;
    if (brackets === other?.brackets) return;
    // Two services may be printing a hash each.
    if (other && other.state !== "closed") brackets.depth += other.brackets.depth;
    const state = confirm ? "opening" : "open";
    this.#failed = new FailedHash(this.#opening!, brackets, state, this.#lastByte);
    this.#confirm = confirm;
  }

  /** Makes the failed hash the current one again, and returns its bracket counter. */
  resume(): BracketCounter {
    const failed = this.#failed!;
    this.#opening = failed.opening;
    this.#hashOffset = -1;
    if (failed.state === "opening") {
      failed.state = "open";
      this.#confirm!();
    }
    return failed.brackets;
  }

  /**
   * `closers` is the number of unmatched `}` in the line's text. `skipped` is the bracket counter
   * of the failed hash, if the line ended while that was being skipped.
   */
  endLine(isInHash: boolean, closers: number, skipped: BracketCounter | undefined): void {
    const line = this.#line;
    const mayGoOn = isInHash || this.#hasFailedHashEnded;
    const failed = this.#failed;
    const lastByte = this.#lastByte = mayGoOn || failed
      ? this.#byteBeforeComment ?? line.lastByteBefore(line.end)
      : 0;
    this.#byteBeforeComment = undefined;
    if (mayGoOn && this.#hashOffset >= 0) {
      this.#opening = new OpeningLine(line.head, this.#hashOffset, this.#markerEnd, lastByte);
    }
    if (failed && !failed.endLine(lastByte, closers, skipped === failed.brackets)) {
      this.#failed = undefined;
    }
    if (!this.#failed && this.#hasFailedHashEnded && (lastByte === COMMA || this.isInnerLine)) {
      const brackets = new BracketCounter("logged", 1);
      this.#failed = new FailedHash(this.#opening!, brackets, "closed", lastByte);
    }
    this.#hasFailedHashEnded = false;
    this.#hashOffset = this.#markerEnd = -1;
  }
}
