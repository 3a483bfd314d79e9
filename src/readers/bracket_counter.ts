import * as ascii from "../bytes/ascii.ts";
import { ALL_BRACKETS, opensQuote } from "../parser/characters.ts";
import * as comments from "../parser/comments.ts";
import type { Parser } from "../parser/parser.ts";
import type { Fault } from "../rejection.ts";
import type { CurrentLine } from "./current_line.ts";

const { APOSTROPHE, BACKSLASH, CLOSE_BRACKET, COLON, COMMA, EQUALS, GREATER, LESS } = ascii;
const { POUND, QUOTE, SLASH, SPACE, byteSet, depthSteps } = ascii;

const BRACES = depthSteps(/\{/, /\}/);
const SQUARE_BRACKETS = depthSteps(/\[/, /\]/);
const IN_WORD = byteSet(/\w/);
const MATTERS_IN_STRING = byteSet(/["'\\[\]{}()]/);

/**
 * The construct whose end is being looked for:
 *
 * - `all`: an argument list, to the end of its last line
 * - `document`: a hash, to its closing brace. Only braces count, so a missing `]` does no harm
 * - `logged`: the same in a log, where `#` starts no comment
 * - `pairs`: the list of an `OrderedDict` in a log, to its `]`
 * - `array`: an array that is one document, to its `]`
 * - `item`: an item of an array that is not a hash, to the `,` or `]` after it
 */
export type Construct = "all" | "document" | "logged" | "pairs" | "array" | "item";

const STEPS: Record<Construct, Int8Array> = {
  all: ALL_BRACKETS,
  document: BRACES,
  logged: BRACES,
  pairs: SQUARE_BRACKETS,
  array: SQUARE_BRACKETS,
  item: ALL_BRACKETS,
};

/** An `ambiguous` block comment may be part of a path, so it ends with its line at the latest. */
type Comment = "none" | "line" | "block" | "ambiguous";

/**
 * Tracks brackets, quotes and comments through text that need not parse, in constant memory. It
 * finds the end of an instruction that has been rejected, or that has not fully arrived.
 */
export class BracketCounter {
  readonly counted: Construct;
  depth: number;
  deepest = 0;
  /** Whether the last line with any code ended in `,`, `=>`, a label, `\` or an opening bracket. */
  expectsMore = false;
  readonly #steps: Int8Array;
  #quote = 0;
  /** Brackets inside the open string, which count after all if it is never closed. */
  #quotedDepth = 0;
  #comment: Comment;
  /** 1 between the `/` and the star that open a block comment, else 0. */
  #openerRest = 0;
  /** While this is set, a closing bracket does not end the construct. */
  #takesWholeLine = false;
  /** The previous byte. In a string, it only records whether the next byte is escaped. */
  #previous = SPACE;

  constructor(counted: Construct, depth = 0, isInComment = false) {
    this.#comment = isInComment ? "block" : "none";
    this.counted = counted;
    this.depth = depth;
    this.#steps = STEPS[counted];
  }

  get isInString(): boolean {
    return this.#quote !== 0;
  }

  get isInComment(): boolean {
    return this.#comment !== "none";
  }

  /** Whether the next byte is outside strings and comments. */
  get isInCode(): boolean {
    return !this.isInString && !this.isInComment && this.#previous !== POUND;
  }

  /**
   * Counts from `at`, where the parser stopped, up to `fault`, and returns where to continue. The
   * construct cannot end within that range, so no byte is parsed twice.
   */
  passFault(bytes: Uint8Array, at: number, { problem, offset }: Fault): number {
    this.#takesWholeLine = true;
    this.count(bytes, at, offset);
    this.#takesWholeLine = problem.code === "unfinished";
    return Math.max(at, offset);
  }

  /**
   * Returns where the construct ends, or -1 if that is not before `end`. The two bytes after a `/`
   * must have arrived.
   */
  count(bytes: Uint8Array, at: number, end: number): number {
    const { counted } = this;
    const isInLog = counted === "logged" || counted === "pairs";
    while (at < end && this.#comment !== "line") {
      if (this.#comment !== "none") {
        at = this.#passBlockComment(bytes, at, end);
        continue;
      }
      if (this.#quote !== 0) {
        at = this.#countString(bytes, at, end);
        continue;
      }
      const byte = bytes[at++]!;
      const previous = this.#previous;
      this.#previous = byte;
      if (previous === POUND && byte !== LESS && !isInLog) {
        this.#comment = "line";
        break;
      }
      if (byte <= SPACE || byte === POUND) continue;
      if (byte === SLASH && this.#opensComment(bytes, at - 1, isInLog)) continue;
      const endsItem = byte === COMMA || byte === CLOSE_BRACKET;
      if (counted === "item" && this.depth <= 0 && endsItem) return at - 1;
      // `opensQuote` looks back, and only the log readers keep the earlier bytes in place.
      const opensString = isInLog
        ? opensQuote(bytes, at - 1)
        : byte === QUOTE || (byte === APOSTROPHE && !IN_WORD[previous]);
      this.#countCode(byte, previous, opensString);
      const endsHash = this.depth <= 0 && this.#steps[byte] === -1 && this.#steps !== ALL_BRACKETS;
      if (endsHash && !this.#takesWholeLine) return at;
    }
    return -1;
  }

  /** Returns whether the construct continues on the next line. */
  endLine(): boolean {
    if (this.#quote !== 0) this.depth += this.#quotedDepth;
    this.#quote = 0;
    if (this.#comment !== "block") this.#comment = "none";
    this.#takesWholeLine = false;
    this.#previous = SPACE;
    return this.depth > 0 || (this.expectsMore && this.counted === "all");
  }

  #opensComment(bytes: Uint8Array, at: number, isInLog: boolean): boolean {
    if (!comments.startsComment(bytes, at)) return false;
    const isSure = comments.isSureComment(bytes, at);
    // Without knowing whether a value is due, `// }` is more likely a comment than a regex.
    const isRegex = isInLog && bytes[at + 2] !== SPACE && comments.isEmptyRegex(bytes, at);
    if (isRegex || (isInLog && !isSure)) return false;
    this.#comment = bytes[at + 1] === SLASH ? "line" : isSure ? "block" : "ambiguous";
    this.#openerRest = bytes[at + 1] === SLASH ? 0 : 1;
    return true;
  }

  /** Returns where the comment ends, or `end`. */
  #passBlockComment(bytes: Uint8Array, at: number, end: number): number {
    // The star that opens it cannot also close it.
    at += this.#openerRest;
    this.#openerRest = 0;
    while (at < end) {
      const previous = this.#previous;
      this.#previous = bytes[at++]!;
      if (previous !== comments.STAR || this.#previous !== SLASH) continue;
      this.#comment = "none";
      break;
    }
    return at;
  }

  #countCode(byte: number, previous: number, opensString: boolean): void {
    if (opensString) {
      this.#quote = byte;
      this.#quotedDepth = 0;
    }
    this.depth += this.#steps[byte]!;
    if (this.depth > this.deepest) this.deepest = this.depth;
    this.expectsMore = byte === COMMA || byte === BACKSLASH || ALL_BRACKETS[byte] === 1 ||
      (byte === COLON && (previous !== SPACE || this.counted === "document")) ||
      (byte === GREATER && previous === EQUALS);
  }

  /** Returns where the string ends, or `end`. */
  #countString(bytes: Uint8Array, start: number, end: number): number {
    let at = start;
    let isEscaped = this.#previous === BACKSLASH;
    for (; at < end; at++) {
      const byte = bytes[at]!;
      if (MATTERS_IN_STRING[byte] === 0) {
        isEscaped = false;
      } else if (byte === this.#quote && !isEscaped) {
        this.#quote = 0;
        this.#previous = byte;
        this.expectsMore = false;
        return at + 1;
      } else {
        isEscaped = byte === BACKSLASH && !isEscaped;
        this.#quotedDepth += this.#steps[byte]!;
      }
    }
    this.#previous = isEscaped ? BACKSLASH : SPACE;
    // An unclosed string may have swallowed the comma that joins the next line.
    while (at > start && bytes[at - 1]! <= SPACE) at--;
    if (at > start) this.expectsMore = bytes[at - 1] === COMMA;
    return end;
  }
}

/** A counter that takes over where `parser` has stopped. */
export function bracketsOpenIn(parser: Parser, counted: Construct): BracketCounter {
  const { isInComment } = parser;
  if (counted === "logged") return new BracketCounter(counted, parser.openBraces, isInComment);
  if (counted === "pairs" || counted === "array") {
    return new BracketCounter(counted, parser.openSquareBrackets, isInComment);
  }
  const braces = counted === "document" ? parser.openBraces : 0;
  return braces > 0
    ? new BracketCounter(counted, braces)
    : new BracketCounter("all", parser.openBrackets);
}

/** Finds a hash's closing brace without parsing, in a line that may arrive in pieces. */
export class HashEnd {
  readonly #brackets: BracketCounter;
  #counted = 0;
  #isFound = false;
  /** Whether parsing has already been tried, before all of the parser's lookahead had arrived. */
  wasTried = false;

  constructor(brackets: BracketCounter) {
    this.#brackets = brackets;
  }

  /** Where the hash that starts or goes on at `start` ends, or -1 if not within `room` bytes. */
  find(line: CurrentLine, start: number, room: number): number {
    if (!this.#isFound) {
      const limit = Math.min(line.countableEnd, start + room);
      const end = this.#brackets.count(line.bytes, start + this.#counted, limit);
      this.#isFound = end >= 0;
      this.#counted = Math.max((this.#isFound ? end : limit) - start, this.#counted);
    }
    return this.#isFound ? start + this.#counted : -1;
  }
}
