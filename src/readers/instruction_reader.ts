import { COLON, OPEN_BRACE, POUND, SPACE } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { findLineEnd, isLineEnd, type LineReader } from "../input/lines.ts";
import type { Limits } from "../options.ts";
import { asFault, type Fault, type Place, type Problem } from "../rejection.ts";
import {
  hasKeyword,
  isByteOrderMark,
  KEYWORD,
  lookAhead,
  skipSpaces,
} from "../parser/characters.ts";
import { FIRST_PROBE, probeDepth } from "./depth_probe.ts";
import { Dialect } from "../parser/dialect.ts";
import { tooLong, unexpected } from "../parser/faults.ts";
import type { InstructionSink } from "./instruction_sink.ts";
import { Parser } from "../parser/parser.ts";
import { placeOf } from "./place.ts";
import { BracketCounter } from "./bracket_counter.ts";

/** Enough of a line to tell how it starts, however low the size limit is. */
const LINE_HEAD = 16;

const SWALLOWED: Problem = {
  code: "unfinished",
  reason: "skipped, because the rejected instruction above left a bracket open",
  hint: "a line that starts with `populate` is always a new instruction",
};

/** Reads a file of instructions: decides where each starts and ends, and recovers from bad ones. */
export class InstructionReader implements LineReader {
  readonly #limits: Limits;
  readonly #sink: InstructionSink;
  readonly #parser: Parser;
  /** Where the instruction began that is waiting for more lines, and its size so far. */
  #unfinished: Place | undefined;
  #size = 0;
  /** Set while the rest of a rejected instruction goes by. */
  #brackets: BracketCounter | undefined;
  /** Whether the start of the current line has been dealt with and dropped. */
  #headless = false;
  #nextProbe = FIRST_PROBE;

  constructor(limits: Limits, sink: InstructionSink) {
    this.#limits = limits;
    this.#sink = sink;
    this.#parser = new Parser(limits.maxDepth);
  }

  readLine(lines: ByteBuffer, start: number, line: number): number {
    const { bytes } = lines;
    this.#nextProbe = FIRST_PROBE;
    const isRoutine = this.#unfinished === undefined && this.#brackets === undefined &&
      this.#headless === false && lines.length - start <= this.#limits.maxBytes;
    if (isRoutine && startsInstruction(bytes, start)) {
      return this.#parseLine(lines, start, start, line);
    }

    if (this.#headless) return this.#skimLine(bytes, start);
    start = skipByteOrderMarks(bytes, start);
    if (this.#unfinished || this.#brackets) this.#endIfInterrupted(bytes, start, line);
    if (this.#brackets) return this.#skimLine(bytes, start);
    const room = this.#limits.maxBytes - this.#size;
    if (lines.length - start > room && findLineEnd(bytes, start) - start > room) {
      this.#rejectAsTooLong(bytes, start, line);
      return this.#skimLine(bytes, start);
    }
    const first = skipSpaces(bytes, start);
    return this.#unfinished || startsInstruction(bytes, first)
      ? this.#parseLine(lines, start, first, line)
      : this.#passOver(bytes, start, line);
  }

  #parseLine(lines: ByteBuffer, start: number, first: number, line: number): number {
    const parser = this.#parser;
    const begun = this.#unfinished;
    let isComplete: boolean;
    try {
      isComplete = begun === undefined
        ? this.#parseFirstLine(lines, first)
        : parser.readNextLine(lines, first);
    } catch (error) {
      this.#rejectFault(asFault(error), lines.bytes, start, line);
      return this.#skimLine(lines.bytes, parser.at);
    }
    if (isComplete) {
      if (begun !== undefined) this.#forget();
      this.#sink.accept(parser.tape, begun === undefined ? line : begun.line);
    } else {
      this.#unfinished ??= placeOf(lines.bytes, start, first, line);
      this.#size += parser.at - start + 1;
    }
    return parser.lineEnd;
  }

  previewLine(partial: ByteBuffer, line: number): void {
    const { bytes } = partial;
    const { maxBytes, maxDepth } = this.#limits;
    let skimFrom = 0;
    if (!this.#headless) {
      const start = skipByteOrderMarks(bytes, 0);
      const isTooLong = partial.length - start > Math.max(maxBytes, LINE_HEAD);
      if (!isTooLong && partial.length < this.#nextProbe) return;
      this.#nextProbe = partial.length * 2;
      this.#endIfInterrupted(bytes, start, line);
      if (this.#brackets) {
        skimFrom = start;
      } else if (isTooLong) {
        this.#rejectAsTooLong(bytes, start, line);
        skimFrom = start;
      } else {
        const first = skipSpaces(bytes, start);
        if (this.#unfinished || !startsInstruction(bytes, first)) return;
        const parse = (): boolean => this.#parseFirstLine(partial, first);
        const fault = probeDepth(partial, first, maxDepth, parse);
        if (!fault) return;
        this.#rejectFault(fault, bytes, start, line);
        skimFrom = this.#parser.at;
      }
    }
    this.#headless = true;
    this.#brackets?.count(bytes, skimFrom, partial.length);
    partial.length = 0;
  }

  end(): void {
    if (this.#unfinished) this.#reject(this.#parser.unfinished(), this.#unfinished);
  }

  #parseFirstLine(lines: ByteBuffer, first: number): boolean {
    const byte = lines.bytes[first];
    return byte === OPEN_BRACE || byte === COLON
      ? this.#parser.readFirstLine(lines, first, Dialect.WORDLESS)
      : this.#parser.readFirstLine(lines, first + KEYWORD.length, Dialect.RUBY);
  }

  #endIfInterrupted(bytes: Uint8Array, start: number, line: number): void {
    if (interrupts(bytes, start)) {
      this.#brackets = undefined;
      this.end();
    } else if (bytes[start] === COLON && this.#brackets?.promisesMore === false) {
      // This may well be meant as a new instruction, so it must not vanish without a word.
      this.#sink.reject({ ...SWALLOWED, ...placeOf(bytes, start, start, line, LINE_HEAD) });
    }
  }

  /** Passes over a blank line or a comment, or rejects a line that is no instruction. */
  #passOver(bytes: Uint8Array, start: number, line: number): number {
    const first = skipSpaces(bytes, start);
    if (bytes[first] !== POUND && !isLineEnd(bytes[first]!)) {
      const hint = hintForStrayLine(lookAhead(bytes, first, 8));
      const { problem, offset } = unexpected(bytes, first, "`populate`, `{` or `:`", hint);
      this.#reject(problem, placeOf(bytes, start, offset, line));
    }
    return findLineEnd(bytes, first);
  }

  #skimLine(bytes: Uint8Array, from: number): number {
    const end = findLineEnd(bytes, from);
    this.#brackets?.count(bytes, from, end);
    if (!this.#brackets?.endLine()) this.#brackets = undefined;
    this.#headless = false;
    return end;
  }

  #rejectAsTooLong(bytes: Uint8Array, start: number, line: number): void {
    const { maxBytes } = this.#limits;
    const first = skipSpaces(bytes, start);
    if (this.#unfinished) this.#brackets = new BracketCounter(this.#parser.openBrackets);
    else if (startsInstruction(bytes, first)) this.#brackets = new BracketCounter(0);
    else if (bytes[first] === POUND) return;
    this.#reject(
      tooLong(maxBytes),
      this.#unfinished ?? placeOf(bytes, start, start, line, maxBytes),
    );
  }

  #rejectFault(fault: Fault, bytes: Uint8Array, start: number, line: number): void {
    this.#brackets = new BracketCounter(this.#parser.openBrackets);
    const begun = this.#unfinished && `the instruction began on line ${this.#unfinished.line}`;
    const hint = [fault.problem.hint, begun].filter(Boolean).join("; ");
    this.#reject({ ...fault.problem, hint }, placeOf(bytes, start, fault.offset, line));
  }

  #reject(problem: Problem, place: Place): void {
    this.#forget();
    this.#sink.reject({ ...problem, ...place });
  }

  #forget(): void {
    this.#unfinished = undefined;
    this.#size = 0;
  }
}

function hintForStrayLine(start: string): string {
  if (/^\[\s*(?:\{|$)/.test(start)) {
    return "unwrap a JSON array with `jq -c '.[]'`; saved patches are read by --from";
  }
  if (/^(?:\/[/*]|```)/.test(start)) return "a comment starts with `#`";
  return "to pick instructions out of a log, use --logs or --after TEXT";
}

function skipByteOrderMarks(bytes: Uint8Array, at: number): number {
  while (isByteOrderMark(bytes, at)) at += 3;
  return at;
}

function startsInstruction(bytes: Uint8Array, first: number): boolean {
  return bytes[first] === OPEN_BRACE || bytes[first] === COLON || hasKeyword(bytes, first);
}

/** Whether this line is a new instruction whatever came before. `populate: 1` is a pair. */
function interrupts(bytes: Uint8Array, start: number): boolean {
  if (bytes[start] === OPEN_BRACE) return true;
  const first = skipSpaces(bytes, start);
  const after = first + KEYWORD.length;
  return hasKeyword(bytes, first) && !(bytes[after] === COLON && bytes[after + 1]! <= SPACE);
}
