import { LF, OPEN_BRACE, OPEN_BRACKET } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { isLineEnd, type LineCursor } from "../input/lines.ts";
import type { Limits, Settings } from "../options/settings.ts";
import { skipSpaces } from "../parser/characters.ts";
import { skipBlanks } from "../parser/comments.ts";
import { tooLong } from "../parser/faults.ts";
import { Parser } from "../parser/parser.ts";
import { asFault, Fault, type Place, type Problem, type Rejection } from "../rejection.ts";
import { ROOT_TOKEN } from "../tape/tape.ts";
import { addLine } from "../tape/token_lines.ts";
import { BracketCounter, bracketsOpenIn, HashEnd } from "./bracket_counter.ts";
import { type CurrentLine, MARGIN, WAIT } from "./current_line.ts";
import { ARGUMENTS, type Form, ITEM } from "./forms.ts";
import { type InstructionSink, offer } from "./instruction_sink.ts";

const EMPTY_LINE = new ByteBuffer();
EMPTY_LINE.push(LF);

export type InstructionState =
  /** The last instruction is over, or too little of this one's first line has arrived. */
  | "closed"
  /** The instruction has been parsed to the end of a line, and waits for the next. */
  | "open"
  /** The instruction has failed, and the rest of it is being skipped. */
  | "skipping";

/** The reader that an `OpenInstruction` reports to. */
interface Owner {
  /**
   * A log reader rarely previews a partial line, and may still remove colour codes from it. So
   * nothing is kept between previews, and nothing is parsed near the end of a partial line.
   */
  readonly isLog: boolean;
  complete(): void;
  fail(problem: Problem, locate: () => Place): void;
}

/**
 * Parses one instruction at a time across its lines, and enforces the limits. The reader decides
 * where an instruction begins and which lines continue it. Each step returns where to read on, or
 * `WAIT` if it must be repeated when more of the line has arrived.
 */
export class OpenInstruction {
  readonly parser: Parser;
  readonly #limits: Limits;
  readonly #line: CurrentLine;
  readonly #owner: Owner;
  state: InstructionState = "closed";
  form: Form = ARGUMENTS;
  /** Tracks the brackets of the text that is being skipped. */
  rest: BracketCounter = new BracketCounter("all");
  /** Where the instruction's part of the current line starts. */
  first = 0;
  /** Where the instruction began, if on an earlier line, and how many more bytes it may have. */
  #begun: Place | undefined;
  #room = 0;
  #hashEnd: HashEnd | undefined;
  /** Where the block comment began that the parser is in. */
  #commentBegun: Place | undefined;
  readonly #tracksLines: boolean;
  /** The lines of the tokens, if origins need them and the instruction has more than one line. */
  #tokenLines: number[] | undefined;

  constructor(settings: Settings, line: CurrentLine, owner: Owner) {
    this.parser = new Parser(settings.maxDepth, owner.isLog);
    this.#limits = settings;
    this.#tracksLines = settings.output === "origins";
    this.#line = line;
    this.#owner = owner;
  }

  get expectsValue(): boolean {
    return this.state === "open" ? this.parser.expectsValue : this.rest.expectsMore;
  }

  begin(first: number, form: Form): number {
    this.form = form;
    this.#begun = this.#tokenLines = undefined;
    this.#room = this.#limits.maxBytes;
    return this.readOn(first);
  }

  readOn(first: number): number {
    const line = this.#line;
    const room = this.#room;
    this.first = first;
    if (!line.isPartial && !line.exceeds(first, room)) return this.#parse();
    if (this.#parsesAsSmallItem()) return this.#complete();
    const end = this.#findEnd();
    if (end >= 0 && !line.lacks(end)) return this.#parse();
    if (end >= 0 && !this.#owner.isLog) return this.#parsesEarly() ? this.#complete() : WAIT;
    const isTooLong = end < 0 && line.exceeds(first, room) &&
      !line.lacks(first + room, this.form.margin);
    return isTooLong ? this.#failAsTooLong() : this.#wait();
  }

  /** Lets the fast path read indented lines that continue the instruction without ending it. */
  readInnerLines(lines: ByteBuffer, cursor: LineCursor): void {
    if (this.state !== "open" || !this.parser.canUseFastPath || this.#room <= 0) return;
    // The fast path does not tell on which line each token is.
    if (this.#tracksLines) return;
    this.#room -= this.parser.fastPath.readInnerLines(lines, cursor, this.#room);
  }

  /** Gives the complete instruction to `sink`. Returns the rejection if the sink refuses it. */
  offerTo(sink: InstructionSink): Rejection | undefined {
    const { parser } = this;
    parser.tape.lines = this.#tokenLines;
    const problem = offer(sink, parser.tape, this.#begun?.line ?? this.#line.number);
    parser.tape.lines = undefined;
    if (!problem) return;
    const endsLine = this.form !== ITEM && isLineEnd(this.#line.bytes[parser.at]!);
    return { ...problem, ...this.#placeOfStart(endsLine ? Infinity : parser.at - this.first) };
  }

  /** Ends the instruction. Returns the rejection if it was still unfinished. */
  close(): Rejection | undefined {
    const wasOpen = this.state === "open";
    this.state = "closed";
    if (!wasOpen) return;
    const place = this.parser.isInComment ? this.#commentBegun : this.#begun;
    return { ...this.parser.unfinished(), ...place! };
  }

  /**
   * Treats a comment that the reader has skipped as a line end, which may complete the instruction.
   */
  endLineAtComment(): void {
    if (this.state !== "open") return;
    try {
      if (!this.parser.readNextLine(EMPTY_LINE, 0)) return;
    } catch (error) {
      this.#enter("closed");
      return this.#owner.fail(asFault(error).problem, () => this.#begun!);
    }
    this.#complete();
  }

  /** Skips the rest of the instruction silently, because the reader has reported the problem. */
  abandon(): void {
    if (this.state === "open") this.startSkipping(this.#bracketsAtFirst());
  }

  startSkipping(rest: BracketCounter): void {
    this.state = "skipping";
    this.rest = rest;
  }

  /** Skips rejected text, and stops after its last bracket or at `limit`. */
  skip(at: number, limit: number): number {
    const end = this.rest.count(this.#line.bytes, at, limit);
    if (end < 0) return limit;
    this.state = "closed";
    return end;
  }

  endLine(): void {
    if (this.state === "skipping" && !this.rest.endLine()) this.state = "closed";
  }

  #parse(): number {
    const { parser } = this;
    const line = this.#line;
    const result = this.#runParser();
    if (result === true) return this.#complete();
    if (result !== false) return this.#fail(result);
    if (line.isPartial && !this.#owner.isLog) {
      return this.#fail(new Fault(parser.unfinished(), this.first));
    }
    this.#begun ??= line.placeOf(this.first);
    if (parser.isInComment && parser.commentStart >= 0) {
      this.#commentBegun = line.placeOf(parser.commentStart);
    }
    this.#room -= parser.at - this.first + 1;
    this.#enter("open");
    return parser.at;
  }

  /** Returns whether this line completes the instruction, or the parser's fault. */
  #runParser(): boolean | Fault {
    const { source, number } = this.#line;
    if (this.#tracksLines && this.#begun) {
      addLine(this.#tokenLines ??= [ROOT_TOKEN, this.#begun.line], this.parser.tape.end, number);
    }
    try {
      return this.#begun
        ? this.parser.readNextLine(source, skipSpaces(source.bytes, this.first))
        : this.form.parse(this.parser, source, this.first);
    } catch (error) {
      return asFault(error);
    }
  }

  /** Most array items are far smaller than what has arrived, so try them without counting first. */
  #parsesAsSmallItem(): boolean {
    const { parser, first } = this;
    const line = this.#line;
    return this.form === ITEM && !this.#begun && !this.#hashEnd && !line.lacks(first, 8 * MARGIN) &&
      this.#runParser() === true && !line.lacks(parser.at) && parser.at - first <= this.#room;
  }

  /**
   * Tries to parse near the end of a partial line. A failure there proves nothing, so only success
   * counts, and only a first line is tried, because only that can be parsed again.
   */
  #parsesEarly(): boolean {
    const hashEnd = this.#hashEnd!;
    if (this.#begun || hashEnd.wasTried) return false;
    hashEnd.wasTried = true;
    return this.#runParser() === true &&
      (this.form.ends === "at its bracket" || !isLineEnd(this.#line.bytes[this.parser.at]!));
  }

  /** Where the instruction ends, if that is before the line's end and within the limit, or -1. */
  #findEnd(): number {
    const { ends } = this.form;
    const line = this.#line;
    if (ends === "with its line") return -1;
    if (this.#owner.isLog || !this.#hashEnd) this.#hashEnd = new HashEnd(this.#bracketsAtFirst());
    const end = this.#hashEnd.find(line, this.first, this.#room);
    if (end < 0 || ends === "at its bracket") return end;
    const next = skipBlanks(line.bytes, end, MARGIN);
    const startsAnother = line.bytes[next] === OPEN_BRACE || line.bytes[next] === OPEN_BRACKET;
    return startsAnother && next - end < MARGIN ? end : -1;
  }

  /**
   * Waits for more of the line, unless the instruction is already too deep and so need not be
   * buffered. A cheap bracket count decides whether to ask the parser.
   */
  #wait(): number {
    const line = this.#line;
    if (this.#begun || !(this.#owner.isLog || line.isDueForPreview)) return WAIT;
    line.postponePreview(this.first);
    const { maxDepth } = this.#limits;
    const brackets = new BracketCounter("all");
    if (line.end - this.first > maxDepth) brackets.count(line.bytes, this.first, line.end);
    const fault = brackets.deepest > maxDepth && this.#runParser();
    const isTooDeep = fault instanceof Fault && fault.problem.code === "max-depth";
    return isTooDeep && !line.lacks(fault.offset) ? this.#fail(fault) : WAIT;
  }

  #complete(): number {
    this.#enter("closed");
    this.#owner.complete();
    return this.parser.at;
  }

  #fail(fault: Fault): number {
    const { parser, form } = this;
    const line = this.#line;
    const problem = form.explain?.(fault.problem, line.source, this.first, this.#begun);
    this.rest = bracketsOpenIn(parser, form.counted);
    this.#enter("skipping");
    this.#owner.fail(problem ?? fault.problem, () => line.placeOf(fault.offset));
    return this.rest.passFault(line.bytes, parser.at, fault);
  }

  #failAsTooLong(): number {
    const { maxBytes } = this.#limits;
    this.rest = this.#bracketsAtFirst();
    this.#enter("skipping");
    this.#owner.fail(tooLong(maxBytes), () => this.#placeOfStart(maxBytes));
    return this.first;
  }

  #enter(state: InstructionState): void {
    this.state = state;
    this.#hashEnd = undefined;
  }

  #bracketsAtFirst(): BracketCounter {
    const { counted } = this.form;
    return this.#begun ? bracketsOpenIn(this.parser, counted) : new BracketCounter(counted);
  }

  /** Outside a log the excerpt is cut to `length` bytes, since more may not have arrived. */
  #placeOfStart(length: number): Place {
    return this.#begun ?? this.#line.placeOf(this.first, this.#owner.isLog ? Infinity : length - 1);
  }
}
