import { OPEN_BRACE, OPEN_BRACKET } from "../bytes/ascii.ts";
import { isLineEnd } from "../input/lines.ts";
import type { Limits } from "../options.ts";
import { hasKeyword, KEYWORD, skipSpaces } from "../parser/characters.ts";
import { Dialect } from "../parser/dialect.ts";
import { tooLong } from "../parser/faults.ts";
import { Parser } from "../parser/parser.ts";
import { asFault, Fault, type Place, type Rejection } from "../rejection.ts";
import { BracketCounter } from "./bracket_counter.ts";
import { type CurrentLine, MARGIN } from "./current_line.ts";
import { HashEnd } from "./hash_end.ts";
import { type InstructionSink, offer } from "./instruction_sink.ts";
import { withScanHint } from "./scan_hint.ts";

/** How a line has left an instruction. After a rejection, `rest` follows what is left of it. */
export type Outcome =
  | "complete"
  | "goes on"
  | "waits"
  | { rejection: Rejection; rest: BracketCounter };

/**
 * Takes one instruction through its lines and holds it to the limits. A document can end in the
 * middle of a line, and is then parsed as soon as its closing brace has arrived.
 */
export class OpenInstruction {
  readonly parser: Parser;
  readonly #maxBytes: number;
  readonly #line: CurrentLine;
  /** Where reading stopped in the current line. */
  at = 0;
  /** Whether it starts with `{`. */
  isDocument = false;
  #isItem = false;
  /** Where its part of the current line starts. */
  #first = 0;
  /** Where it began and how many bytes it has taken, if that was on an earlier line. */
  #begun: Place | undefined;
  #size = 0;
  #hashEnd: HashEnd | undefined;

  constructor(limits: Limits, line: CurrentLine) {
    this.parser = new Parser(limits.maxDepth);
    this.#maxBytes = limits.maxBytes;
    this.#line = line;
  }

  /** After "waits", this or `readOn` is called again when more of the line has arrived. */
  begin(first: number, isItem: boolean): Outcome {
    this.isDocument = this.#line.bytes[first] === OPEN_BRACE;
    this.#isItem = isItem;
    this.#begun = undefined;
    this.#size = 0;
    return this.readOn(first);
  }

  readOn(first: number): Outcome {
    const line = this.#line;
    const room = this.#maxBytes - this.#size;
    this.#first = first;
    if (!line.isPartial && !line.exceeds(first, room)) return this.#parse();
    // Most items are far smaller than what has arrived, so they need not be counted through first.
    const isWorthTrying = this.#isItem && !this.#begun && !this.#hashEnd &&
      !line.lacks(first, 8 * MARGIN);
    if (
      isWorthTrying && this.#succeeds() && !line.lacks(this.parser.at) &&
      this.parser.at - first <= room
    ) {
      return this.#stopAt(this.parser.at, "complete");
    }
    const end = this.isDocument ? this.#findEnd(room) : -1;
    if (end >= 0) return line.lacks(end) ? this.#parseEarly() : this.#parse();
    const mayBeEnding = this.isDocument && line.lacks(first + room, 2 * MARGIN);
    return line.exceeds(first, room) && !mayBeEnding ? this.#rejectAsTooLong() : this.#wait();
  }

  /** Gives a complete instruction to `sink`. Returns the rejection if that has no use for it. */
  offerTo(sink: InstructionSink): Rejection | undefined {
    const problem = offer(sink, this.parser.tape, this.#begun?.line ?? this.#line.number);
    if (!problem) return;
    // What follows an item or a document in its line may not have arrived, and is not shown.
    const endsLine = !this.#isItem && isLineEnd(this.#line.bytes[this.at]!);
    return { ...problem, ...this.#placeOfStart(endsLine ? Infinity : this.at - this.#first) };
  }

  /** The rejection for one that gets no further line. */
  abandon(): Rejection {
    return { ...this.parser.unfinished(), ...this.#begun! };
  }

  /** Where the document ends if that is within `room`, and the line goes on with another. */
  #findEnd(room: number): number {
    const line = this.#line;
    this.#hashEnd ??= new HashEnd(this.#countRest(this.#begun !== undefined));
    const end = this.#hashEnd.find(line, this.#first, room);
    if (end < 0 || this.#isItem) return end;
    const next = skipSpaces(line.bytes, end);
    const startsAnother = line.bytes[next] === OPEN_BRACE || line.bytes[next] === OPEN_BRACKET;
    return startsAnother && next - end < MARGIN ? end : -1;
  }

  /** Close to where the line is cut only success counts, and only a first line can be retried. */
  #parseEarly(): Outcome {
    const hashEnd = this.#hashEnd!;
    if (this.#begun || hashEnd.wasTried) return "waits";
    hashEnd.wasTried = true;
    if (!this.#succeeds()) return "waits";
    const { at } = this.parser;
    return this.#isItem || !isLineEnd(this.#line.bytes[at]!)
      ? this.#stopAt(at, "complete")
      : "waits";
  }

  #succeeds(): boolean {
    try {
      return this.#runParser();
    } catch (error) {
      asFault(error);
      return false;
    }
  }

  #parse(): Outcome {
    const { parser } = this;
    const line = this.#line;
    try {
      if (this.#runParser()) return this.#stopAt(parser.at, "complete");
      if (line.isPartial) throw new Fault(parser.unfinished(), this.#first);
    } catch (error) {
      return this.#rejectFault(asFault(error));
    }
    this.#begun ??= line.placeOf(this.#first);
    this.#size += parser.at - this.#first + 1;
    return this.#stopAt(parser.at, "goes on");
  }

  #runParser(): boolean {
    const { parser } = this;
    const { source } = this.#line;
    const first = this.#first;
    if (this.#begun) return parser.readNextLine(source, skipSpaces(source.bytes, first));
    if (this.#isItem) return parser.readHash(source, first, Dialect.WORDLESS);
    return !this.isDocument && hasKeyword(source.bytes, first)
      ? parser.readFirstLine(source, first + KEYWORD.length, Dialect.RUBY)
      : parser.readFirstLine(source, first, Dialect.WORDLESS);
  }

  #wait(): Outcome {
    const line = this.#line;
    if (this.#begun || !line.isDueForLook) return "waits";
    line.postponeLook(this.#first);
    const fault = line.checkDepth(this.#first, () => this.#runParser());
    return fault ? this.#rejectFault(fault) : "waits";
  }

  #rejectAsTooLong(): Outcome {
    const rejection = { ...tooLong(this.#maxBytes), ...this.#placeOfStart(this.#maxBytes) };
    return this.#stopAt(this.#first, {
      rejection,
      rest: this.#countRest(this.#begun !== undefined),
    });
  }

  #rejectFault(fault: Fault): Outcome {
    const line = this.#line;
    const begun = this.#begun && `the instruction began on line ${this.#begun.line}`;
    const problem = this.isDocument && !begun
      ? withScanHint(fault.problem, line.source, this.#first)
      : fault.problem;
    const hint = [problem.hint, begun].filter(Boolean).join("; ");
    const rejection = { ...problem, hint, ...line.placeOf(fault.offset) };
    const rest = this.#countRest(true);
    return this.#stopAt(rest.passFault(line.bytes, this.parser.at, fault), { rejection, rest });
  }

  #countRest(isParsedUpToHere: boolean): BracketCounter {
    if (!isParsedUpToHere) return new BracketCounter(this.isDocument ? "document" : "all");
    const braces = this.isDocument ? this.parser.openBraces : 0;
    return braces > 0
      ? new BracketCounter("document", braces)
      : new BracketCounter("all", this.parser.openBrackets);
  }

  #placeOfStart(length: number): Place {
    return this.#begun ?? this.#line.placeOf(this.#first, length - 1);
  }

  #stopAt(at: number, outcome: Outcome): Outcome {
    this.at = at;
    this.#hashEnd = undefined;
    return outcome;
  }
}
