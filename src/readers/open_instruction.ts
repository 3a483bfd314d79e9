import { LF, OPEN_BRACE, OPEN_BRACKET } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { isLineEnd, type LineCursor } from "../input/lines.ts";
import type { Limits } from "../options/settings.ts";
import { skipSpaces } from "../parser/characters.ts";
import { skipBlanks } from "../parser/comments.ts";
import { tooLong } from "../parser/faults.ts";
import { Parser } from "../parser/parser.ts";
import { asFault, Fault, type Place, type Problem, type Rejection } from "../rejection.ts";
import { BracketCounter, bracketsOpenIn, HashEnd } from "./bracket_counter.ts";
import { type CurrentLine, MARGIN, WAIT } from "./current_line.ts";
import { ARGUMENTS, type Form, ITEM } from "./forms.ts";
import { type InstructionSink, offer } from "./instruction_sink.ts";

const EMPTY_LINE = new ByteBuffer();
EMPTY_LINE.push(LF);

export type InstructionState =
  /** The last one is over, or the first line of this one has not arrived far enough. */
  | "closed"
  /** It has been parsed to the end of a line, and waits for the next. */
  | "open"
  /** It has failed, and the rest of it goes by. */
  | "skipping";

/** The reader's side of an instruction. */
interface Owner {
  /**
   * A log's reader seldom looks at a line that is arriving, and may yet take colour codes out of it.
   * So nothing is kept from one look to the next, and nothing is parsed close to where it is cut.
   */
  readonly isLog: boolean;
  complete(): void;
  fail(problem: Problem, locate: () => Place): void;
}

/**
 * Takes one instruction at a time through its lines, and holds it to the limits. A reader says
 * where it begins and which lines go on with it. Each step returns where to read on, or `WAIT` to
 * be taken again when more of the line has arrived.
 */
export class OpenInstruction {
  readonly parser: Parser;
  readonly #limits: Limits;
  readonly #line: CurrentLine;
  readonly #owner: Owner;
  state: InstructionState = "closed";
  form: Form = ARGUMENTS;
  /** Follows what is being skipped. */
  rest: BracketCounter = new BracketCounter("all");
  /** Where its part of the current line starts. */
  first = 0;
  /** Where it began, if that was on an earlier line, and how many more bytes it may take. */
  #begun: Place | undefined;
  #room = 0;
  #hashEnd: HashEnd | undefined;
  /** Where the block comment began that the parser is in. */
  #commentBegun: Place | undefined;

  constructor(limits: Limits, line: CurrentLine, owner: Owner) {
    this.parser = new Parser(limits.maxDepth, owner.isLog);
    this.#limits = limits;
    this.#line = line;
    this.#owner = owner;
  }

  get expectsValue(): boolean {
    return this.state === "open" ? this.parser.expectsValue : this.rest.promisesMore;
  }

  begin(first: number, form: Form): number {
    this.form = form;
    this.#begun = undefined;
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

  /** Moves `cursor` past indented lines that can only go on with it, and leave it open. */
  readInnerLines(lines: ByteBuffer, cursor: LineCursor): void {
    if (this.state !== "open" || !this.parser.isAmidPlainTokens || this.#room <= 0) return;
    this.#room -= this.parser.fastLane.readInnerLines(lines, cursor, this.#room);
  }

  /** Gives a complete one to `sink`. Returns the rejection if that has no use for it. */
  offerTo(sink: InstructionSink): Rejection | undefined {
    const { parser } = this;
    const problem = offer(sink, parser.tape, this.#begun?.line ?? this.#line.number);
    if (!problem) return;
    const endsLine = this.form !== ITEM && isLineEnd(this.#line.bytes[parser.at]!);
    return { ...problem, ...this.#placeOfStart(endsLine ? Infinity : parser.at - this.first) };
  }

  /** No further line belongs to it. Returns the rejection if it was open. */
  close(): Rejection | undefined {
    const wasOpen = this.state === "open";
    this.state = "closed";
    if (!wasOpen) return;
    const place = this.parser.isInComment ? this.#commentBegun : this.#begun;
    return { ...this.parser.unfinished(), ...place! };
  }

  /** Takes the comment that the reader has passed as the end of a line, which may complete it. */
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

  /** Skips the rest of it without a word, because the reader has reported what is wrong. */
  abandon(): void {
    if (this.state === "open") this.startSkipping(this.#bracketsAtFirst());
  }

  startSkipping(rest: BracketCounter): void {
    this.state = "skipping";
    this.rest = rest;
  }

  /** Stops behind the last bracket, or else at `limit`. */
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

  /** Returns whether this line completes it, or what is wrong. */
  #runParser(): boolean | Fault {
    const { source } = this.#line;
    try {
      return this.#begun
        ? this.parser.readNextLine(source, skipSpaces(source.bytes, this.first))
        : this.form.parse(this.parser, source, this.first);
    } catch (error) {
      return asFault(error);
    }
  }

  /** Most items are far smaller than what has arrived, so they need not be counted through first. */
  #parsesAsSmallItem(): boolean {
    const { parser, first } = this;
    const line = this.#line;
    return this.form === ITEM && !this.#begun && !this.#hashEnd && !line.lacks(first, 8 * MARGIN) &&
      this.#runParser() === true && !line.lacks(parser.at) && parser.at - first <= this.#room;
  }

  /** Close to where the line is cut only success counts, and only a first line can be retried. */
  #parsesEarly(): boolean {
    const hashEnd = this.#hashEnd!;
    if (this.#begun || hashEnd.wasTried) return false;
    hashEnd.wasTried = true;
    return this.#runParser() === true &&
      (this.form.ends === "at its bracket" || !isLineEnd(this.#line.bytes[this.parser.at]!));
  }

  /** Where it ends before its line does, if that is within the limit. Otherwise -1. */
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

  /** What is already too deep need not be held. A cheap count decides whether to ask the parser. */
  #wait(): number {
    const line = this.#line;
    if (this.#begun || !(this.#owner.isLog || line.isDueForLook)) return WAIT;
    line.postponeLook(this.first);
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

  /** Outside a log, more than `length` bytes may not have arrived, and so are never shown. */
  #placeOfStart(length: number): Place {
    return this.#begun ?? this.#line.placeOf(this.first, this.#owner.isLog ? Infinity : length - 1);
  }
}
