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
import { LongLine } from "./long_line.ts";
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

type State =
  | { name: "between" }
  /** An instruction waits for more lines. */
  | { name: "open"; begun: Place; size: number }
  /** The later lines of a rejected instruction go by. */
  | { name: "skipping"; brackets: BracketCounter }
  /** The same, or a comment, in a line whose start has been dropped. */
  | { name: "dropping"; brackets: BracketCounter | undefined };

const BETWEEN: State = { name: "between" };

/** Reads a file of instructions: decides where each starts and ends, and recovers from bad ones. */
export class InstructionReader implements LineReader {
  readonly #maxBytes: number;
  readonly #sink: InstructionSink;
  readonly #parser: Parser;
  readonly #longLine: LongLine;
  #state: State = BETWEEN;

  constructor(limits: Limits, sink: InstructionSink) {
    this.#maxBytes = limits.maxBytes;
    this.#sink = sink;
    this.#parser = new Parser(limits.maxDepth);
    this.#longLine = new LongLine(limits);
  }

  readLine(lines: ByteBuffer, start: number, line: number): number {
    const { bytes } = lines;
    this.#longLine.end();
    const isRoutine = this.#state === BETWEEN && lines.length - start <= this.#maxBytes;
    if (isRoutine && startsInstruction(bytes, start)) {
      return this.#parseLine(lines, start, start, line);
    }

    if (this.#state.name === "dropping") return this.#skipLine(bytes, start);
    start = skipByteOrderMarks(bytes, start);
    this.#endIfInterrupted(bytes, start, line);
    const state = this.#state;
    if (state.name === "skipping") return this.#skipLine(bytes, start);
    const room = this.#maxBytes - (state.name === "open" ? state.size : 0);
    if (lines.length - start > room && findLineEnd(bytes, start) - start > room) {
      this.#rejectAsTooLong(bytes, start, line);
      return this.#skipLine(bytes, start);
    }
    const first = skipSpaces(bytes, start);
    return state.name === "open" || startsInstruction(bytes, first)
      ? this.#parseLine(lines, start, first, line)
      : this.#passOver(bytes, start, line);
  }

  #parseLine(lines: ByteBuffer, start: number, first: number, line: number): number {
    const parser = this.#parser;
    const open = this.#state.name === "open" ? this.#state : undefined;
    let isComplete: boolean;
    try {
      isComplete = open ? parser.readNextLine(lines, first) : this.#parseFirstLine(lines, first);
    } catch (error) {
      this.#rejectFault(asFault(error), lines.bytes, start, line);
      return this.#skipLine(lines.bytes, parser.at);
    }
    if (isComplete) {
      this.#state = BETWEEN;
      this.#sink.accept(parser.tape, open ? open.begun.line : line);
    } else {
      const begun = open?.begun ?? placeOf(lines.bytes, start, first, line);
      this.#state = { name: "open", begun, size: (open?.size ?? 0) + parser.at - start + 1 };
    }
    return parser.lineEnd;
  }

  previewLine(partial: ByteBuffer, line: number): void {
    const from = this.#state.name === "dropping" ? 0 : this.#rejectEarly(partial, line);
    if (from < 0) return;
    const brackets = "brackets" in this.#state ? this.#state.brackets : undefined;
    this.#state = { name: "dropping", brackets };
    brackets?.count(partial.bytes, from, partial.length);
    partial.length = 0;
  }

  /** Returns from where the line can be skipped, or -1 if it has to be held. */
  #rejectEarly(partial: ByteBuffer, line: number): number {
    const { bytes } = partial;
    const longLine = this.#longLine;
    const start = skipByteOrderMarks(bytes, 0);
    if (!longLine.isDueForLook(partial) || partial.length - start <= LINE_HEAD) return -1;
    longLine.postponeLook(partial, start);
    this.#endIfInterrupted(bytes, start, line);
    if (this.#state.name === "skipping") return start;
    if (longLine.checkSize(start, partial.length)) {
      this.#rejectAsTooLong(bytes, start, line);
      return start;
    }
    const first = skipSpaces(bytes, start);
    if (this.#state.name === "open" || !startsInstruction(bytes, first)) return -1;
    const fault = longLine.checkDepth(partial, first, () => this.#parseFirstLine(partial, first));
    if (!fault) return -1;
    this.#rejectFault(fault, bytes, start, line);
    return this.#parser.at;
  }

  end(): void {
    const state = this.#state;
    this.#state = BETWEEN;
    if (state.name === "open") this.#sink.reject({ ...this.#parser.unfinished(), ...state.begun });
  }

  #parseFirstLine(lines: ByteBuffer, first: number): boolean {
    const byte = lines.bytes[first];
    return byte === OPEN_BRACE || byte === COLON
      ? this.#parser.readFirstLine(lines, first, Dialect.WORDLESS)
      : this.#parser.readFirstLine(lines, first + KEYWORD.length, Dialect.RUBY);
  }

  #endIfInterrupted(bytes: Uint8Array, start: number, line: number): void {
    const state = this.#state;
    if (state === BETWEEN) return;
    if (interrupts(bytes, start)) return this.end();
    if (state.name === "skipping" && bytes[start] === COLON && !state.brackets.promisesMore) {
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
      this.#sink.reject({ ...problem, ...placeOf(bytes, start, offset, line) });
    }
    return findLineEnd(bytes, first);
  }

  #skipLine(bytes: Uint8Array, from: number): number {
    const end = findLineEnd(bytes, from);
    const brackets = "brackets" in this.#state ? this.#state.brackets : undefined;
    brackets?.count(bytes, from, end);
    this.#state = brackets?.endLine() ? { name: "skipping", brackets } : BETWEEN;
    return end;
  }

  #rejectAsTooLong(bytes: Uint8Array, start: number, line: number): void {
    const state = this.#state;
    const first = skipSpaces(bytes, start);
    if (state.name === "open") this.#startSkipping(this.#parser.openBrackets);
    else if (startsInstruction(bytes, first)) this.#startSkipping(0);
    else if (bytes[first] === POUND) return;
    const place = state.name === "open"
      ? state.begun
      : placeOf(bytes, start, start, line, this.#maxBytes);
    this.#sink.reject({ ...tooLong(this.#maxBytes), ...place });
  }

  #rejectFault({ problem, offset }: Fault, bytes: Uint8Array, start: number, line: number): void {
    const state = this.#state;
    this.#startSkipping(this.#parser.openBrackets);
    const begun = state.name === "open" && `the instruction began on line ${state.begun.line}`;
    const hint = [problem.hint, begun].filter(Boolean).join("; ");
    this.#sink.reject({ ...problem, hint, ...placeOf(bytes, start, offset, line) });
  }

  #startSkipping(depth: number): void {
    this.#state = { name: "skipping", brackets: new BracketCounter(depth) };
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
