import * as ascii from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { isLineEnd, type LineCursor, type LineReader } from "../input/lines.ts";
import type { Limits } from "../options.ts";
import { isByteOrderMark, skipSpaces } from "../parser/characters.ts";
import { unexpected } from "../parser/faults.ts";
import { skipIndex } from "../parser/literals/pretty_printed.ts";
import type { Fault, Problem } from "../rejection.ts";
import { BracketCounter } from "./bracket_counter.ts";
import { CurrentLine } from "./current_line.ts";
import { HeldObject, type Verdict } from "./held_object.ts";
import { type InstructionSink, offer } from "./instruction_sink.ts";
import * as starts from "./line_starts.ts";
import { OpenInstruction, type Outcome } from "./open_instruction.ts";
import { TopLevelArray } from "./top_level_array.ts";

const { CLOSE_BRACKET, COLON, COMMA, GREATER, OPEN_BRACE, OPEN_BRACKET, POUND } = ascii;
const { LINE_HEAD, skipByteOrderMarks, startsInstruction, startsWithKeyword } = starts;

/** A step's answer when more of the line has to arrive first. */
const WAIT = -1;

const SWALLOWED: Problem = {
  code: "unfinished",
  reason: "skipped, because the rejected instruction above left a bracket open",
  hint: "a line that starts with `populate` is always a new instruction",
};

type State =
  | "between"
  /** The same after `{…},`, where the next line may also go on with more pairs. */
  | "after comma"
  /** An instruction waits for more lines. */
  | "open"
  /** The rest of a rejected instruction goes by. */
  | "skipping"
  /** Just behind the closing brace of a rejected document. */
  | "after skipped"
  /** The rest of a comment or of a line that is no instruction goes by. */
  | "ignoring";

/** Reads a file of instructions: decides where each starts and ends, and recovers from bad ones. */
export class InstructionReader implements LineReader {
  readonly #maxBytes: number;
  readonly #sink: InstructionSink;
  readonly #line: CurrentLine;
  readonly #instruction: OpenInstruction;
  #state: State = "between";
  /** Follows the instruction that is being skipped. */
  #skipped = new BracketCounter("all");
  #array: TopLevelArray | undefined;
  #held: HeldObject | undefined;
  /** What is known of the objects that the current document has in column 1. */
  #rows: "none yet" | "next is one" | "some" = "none yet";

  constructor(limits: Limits, sink: InstructionSink) {
    this.#maxBytes = limits.maxBytes;
    this.#sink = sink;
    this.#line = new CurrentLine(limits);
    this.#instruction = new OpenInstruction(limits, this.#line);
  }

  get isBetweenInstructions(): boolean {
    return (this.#state === "between" || this.#state === "after comma") && !this.#array &&
      !this.#held;
  }

  get #isAtRoutineLine(): boolean {
    return this.#state === "between" && this.#array === undefined && this.#held === undefined &&
      this.#line.resumeAt === undefined;
  }

  skipLines(lines: ByteBuffer, cursor: LineCursor): void {
    if (this.#isAtRoutineLine) this.#sink.acceptLines?.(lines, cursor);
  }

  readLine(lines: ByteBuffer, start: number, number: number): number {
    const { parser } = this.#instruction;
    const end = this.#isAtRoutineLine ? parser.fastLane.readLine(lines, start) : -1;
    // One that the sink has no use for is read again below, where its place is known.
    if (end >= 0 && end - start <= this.#maxBytes && !offer(this.#sink, parser.tape, number)) {
      return end;
    }
    return this.#readAnyLine(lines, start, number);
  }

  #readAnyLine(lines: ByteBuffer, start: number, number: number): number {
    const line = this.#line;
    line.show(lines, start, number, false);
    let at = line.resumeAt ?? this.#beginLine();
    if (at === WAIT) return line.end;
    do at = this.#step(at); while (!isLineEnd(lines.bytes[at]!));
    this.#endLine();
    return at;
  }

  previewLine(partial: ByteBuffer, number: number): void {
    const line = this.#line;
    line.show(partial, 0, number, true);
    let at = line.resumeAt ?? this.#beginLine();
    if (at === WAIT) return;
    for (let next; at < partial.length && (next = this.#step(at)) !== WAIT;) at = next;
    line.resumeAt = line.dropBefore(at);
  }

  end(): void {
    while (this.#held) this.#release(this.#held, this.#held.verdictAtEnd);
    this.#interrupt(true);
  }

  /** Lets the start of a line end what came before it. Returns where to read from. */
  #beginLine(): number {
    const line = this.#line;
    const { bytes } = line;
    if (this.#held) return this.#judge(this.#held);
    if (this.#state !== "open" && this.#state !== "skipping") return line.start;
    const start = skipByteOrderMarks(bytes, line.start);
    const first = skipSpaces(bytes, start);
    if (line.lacks(first, LINE_HEAD) && !line.exceeds(start, this.#maxBytes + LINE_HEAD)) {
      return WAIT;
    }
    if (start > line.start) line.restartAt(start);
    if (startsWithKeyword(bytes, first)) {
      this.#interrupt(true);
    } else if (
      bytes[first] === OPEN_BRACE && (first === start || first - start === this.#array?.indent)
    ) {
      return this.#meetObject();
    } else if (this.#state === "open") {
      const isIndented = first > start || bytes[first] === GREATER || isLineEnd(bytes[first]!);
      if (this.#instruction.parser.isInObject && !isIndented) this.#interrupt(false);
    } else if (bytes[start] === COLON && !this.#skipped.promisesMore) {
      // This may well be meant as a new instruction, so it must not vanish without a word.
      this.#sink.reject({ ...SWALLOWED, ...line.placeOf(start, LINE_HEAD - 1) });
    }
    return start;
  }

  /** `cat` puts a file's byte order mark on the last line of the one before, if that has no end. */
  #beginAtByteOrderMark(at: number): number {
    const line = this.#line;
    const start = line.restartAt(at + 3);
    const { bytes } = line;
    if (bytes[start] === OPEN_BRACE || startsWithKeyword(bytes, skipSpaces(bytes, start))) {
      this.#interrupt(true);
    }
    return start;
  }

  /** A `{` that stands where instructions start may still be a value of the one above. */
  #meetObject(): number {
    const isOpen = this.#state === "open";
    const isInDocument = isOpen ? this.#instruction.isDocument : this.#skipped.counted !== "all";
    const mayBeValue = isInDocument &&
      (isOpen ? this.#instruction.parser.expectsValue : this.#skipped.promisesMore);
    if (this.#rows === "next is one" || (mayBeValue && (this.#array || this.#rows === "some"))) {
      this.#rows = "some";
    } else if (!this.#array && (mayBeValue || (isInDocument && this.#rows === "some"))) {
      return this.#judge(this.#held = new HeldObject(this.#line.number, this.#maxBytes));
    } else {
      this.#interrupt(false);
    }
    return this.#line.start;
  }

  #judge(held: HeldObject): number {
    const line = this.#line;
    const verdict = held.judge(line);
    if (!verdict) return WAIT;
    const { source, start, number, isPartial } = line;
    this.#release(held, verdict);
    line.show(source, start, number, isPartial);
    return this.#beginLine();
  }

  #release(held: HeldObject, verdict: Verdict): void {
    this.#held = undefined;
    if (verdict === "part") this.#rows = "next is one";
    else this.#interrupt(false);
    held.replay(this);
  }

  #interrupt(endsArray: boolean): void {
    const [wasOpen, array] = [this.#state === "open", this.#array];
    this.#state = "between";
    if (endsArray) this.#array = undefined;
    if (wasOpen) this.#sink.reject(this.#instruction.abandon());
    if (endsArray && array && !array.isRefused) this.#sink.reject(array.unfinished);
  }

  #endLine(): void {
    const state = this.#state;
    const goesOn = state === "skipping"
      ? this.#skipped.endLine()
      : state !== "ignoring" && state !== "after skipped";
    if (!goesOn) this.#state = "between";
    this.#line.finish();
  }

  /** Reads on from `at` for as long as the state stays the same, and returns how far that is. */
  #step(at: number): number {
    switch (this.#state) {
      case "between":
      case "after comma":
        return this.#readBetween(at);
      case "open":
        if (isByteOrderMark(this.#line.bytes, at)) return this.#beginAtByteOrderMark(at);
        return this.#follow(this.#instruction.readOn(at));
      case "skipping":
        return this.#skip(at);
      case "after skipped":
        return this.#readAfterSkipped(at);
      case "ignoring":
        return this.#line.end;
    }
  }

  #readBetween(at: number): number {
    const line = this.#line;
    const { bytes } = line;
    const byte = bytes[at]!;
    const array = this.#array;
    if (byte === OPEN_BRACE) return this.#begin(at);
    if (array && (byte === COMMA || byte === CLOSE_BRACKET)) {
      if (byte === CLOSE_BRACKET) this.#array = undefined;
      return at + 1;
    }
    if (!array && !line.isPartial && startsInstruction(bytes, at)) return this.#begin(at);
    const first = skipSpaces(bytes, at);
    if (first > at || isLineEnd(byte)) return first;
    if (line.lacks(at) && (array || !starts.startsArrayOfHashes(bytes, at))) return WAIT;
    if (isByteOrderMark(bytes, at)) return line.restartAt(at + 3);
    if (byte === POUND) return this.#ignore(at);
    return array ? this.#readOddItem(array, at) : this.#readOddStart(at);
  }

  #readOddStart(at: number): number {
    const line = this.#line;
    const { bytes } = line;
    if (starts.startsArray(bytes, at)) {
      this.#array = new TopLevelArray(line.placeOf(at, 1));
      this.#state = "between";
      return at + 1;
    }
    if (this.#state === "after comma" || startsInstruction(bytes, at)) return this.#begin(at);
    this.#reject(
      unexpected(bytes, at, "`populate`, `{` or `:`", starts.hintForStrayLine(bytes, at)),
    );
    return this.#ignore(at);
  }

  #readOddItem(array: TopLevelArray, at: number): number {
    const { bytes } = this.#line;
    const item = skipIndex(bytes, at);
    if (item > at) return item;
    if (startsWithKeyword(bytes, at)) {
      this.#interrupt(true);
      return this.#begin(at);
    }
    if (!array.isRefused) this.#reject(array.badItem(bytes, at));
    return this.#startSkipping(new BracketCounter("item"), at);
  }

  #begin(at: number): number {
    const array = this.#array;
    this.#rows = "none yet";
    if (array?.isRefused) return this.#startSkipping(new BracketCounter("document"), at);
    if (array) array.indent = at - this.#line.start;
    return this.#follow(this.#instruction.begin(at, array !== undefined));
  }

  #follow(outcome: Outcome): number {
    const instruction = this.#instruction;
    if (outcome === "waits") return WAIT;
    if (outcome === "goes on") {
      this.#state = "open";
    } else if (outcome === "complete") {
      const { parser } = instruction;
      this.#state = parser.endedInComma && instruction.isDocument ? "after comma" : "between";
      const refusal = this.#array?.check(parser.tape) ?? instruction.offerTo(this.#sink);
      if (refusal) this.#sink.reject(refusal);
    } else {
      this.#startSkipping(outcome.rest, instruction.at);
      this.#sink.reject(outcome.rejection);
    }
    return instruction.at;
  }

  #startSkipping(brackets: BracketCounter, at: number): number {
    this.#state = "skipping";
    this.#skipped = brackets;
    return at;
  }

  #skip(at: number): number {
    const line = this.#line;
    const end = this.#skipped.count(line.bytes, at, line.end);
    if (end < 0) return line.end;
    this.#state = this.#array ? "between" : "after skipped";
    return end;
  }

  #readAfterSkipped(at: number): number {
    const line = this.#line;
    const { bytes } = line;
    const next = skipSpaces(bytes, at);
    if (next > at) return next;
    const byte = bytes[at];
    if (byte !== OPEN_BRACE && line.lacks(at)) return WAIT;
    if (byte === COMMA && isLineEnd(bytes[skipSpaces(bytes, at + 1)]!)) return this.#ignore(at);
    if (byte !== OPEN_BRACE && byte !== OPEN_BRACKET) {
      return this.#startSkipping(new BracketCounter("all"), at);
    }
    this.#state = "between";
    return at;
  }

  #ignore(at: number): number {
    this.#state = "ignoring";
    return at;
  }

  #reject({ problem, offset }: Fault): void {
    this.#sink.reject({ ...problem, ...this.#line.placeOf(offset) });
  }
}
