import * as ascii from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { findLineEnd, isLineEnd } from "../input/lines.ts";
import { Fault } from "../rejection.ts";
import { Kind, type Tape } from "../tape/tape.ts";
import {
  hasStringPrefix,
  isByteOrderMark,
  isQuote,
  skipMatch,
  skipName,
  skipSpaces,
} from "./characters.ts";
import { findCommentEnd, startsBlockComment, startsComment } from "./comments.ts";
import { Dialect } from "./dialect.ts";
import { unexpected } from "./faults.ts";
import { ObjectEnd, startsObject, startsSet } from "./literals/inspected_objects.ts";
import { skipInspectedValue } from "./literals/inspected_values.ts";
import { writeText } from "./literals/json_text.ts";
import { skipLogValue } from "./literals/log_values.ts";
import { refuseLeadingZero, skipJsonNumber, writeNumber } from "./literals/numbers.ts";
import {
  isSplitAt,
  isWrappedAt,
  openObject,
  type OpenScalar,
  SPLIT_STRING,
  startsPiece,
  WRAPPED_STRING,
} from "./literals/pretty_printed.ts";
import { skipPrintedObject } from "./literals/printed_objects.ts";
import { decodeBytes, foreignConstant } from "./literals/python.ts";
import { closingQuote, skipPlainText, startsCurlyString, writeString } from "./literals/strings.ts";
import { skipMethodName, skipScriptName, skipSigilName } from "./literals/symbols.ts";

const { BACKSLASH, COLON, DOT, EQUALS, LF, MINUS, PLUS, POUND, SEMICOLON, SPACE } = ascii;
const { APOSTROPHE, BACKTICK, DOLLAR, LOWER_B, byteSet, hasText, isDigit, isLetter } = ascii;
const { SYMBOL, STRING, INSPECTED, LITERAL } = Kind;

/** Bytes that are never space, a comment or the end of a line. */
const STARTS_TOKEN = byteSet(/(?![#;\\/])[!-~]/);

/** Node's `10n` and Python 2's `10L`. */
const BIG_INTEGER = /^-?(?:0|[1-9]\d*)(?=[nL](?![\w.]))/;

function isJsonWord(bytes: Uint8Array, at: number, length: number): boolean {
  if (length === 4) return hasText(bytes, at, "true") || hasText(bytes, at, "null");
  return length === 5 && hasText(bytes, at, "false");
}

/** The questions about the current position that only the parser can answer. */
export interface Context {
  /** Whether the `//` or `/*` at `at` is a comment. */
  takesComment(at: number): boolean;
  /** Whether a number with a leading zero is octal here, and not an error. */
  takesOctal(): boolean;
}

/** Finds the tokens of one line, and pushes the scalars among them onto the tape. */
export class Scanner {
  readonly #tape: Tape;
  readonly #inLog: boolean;
  readonly #context: Context;
  /** Holds the JSON text of a scalar if that differs from its text in the input. */
  readonly #rewritten = new ByteBuffer();
  source: ByteBuffer = this.#rewritten;
  bytes: Uint8Array = this.source.bytes;
  at = 0;
  dialect: number = Dialect.RUBY;
  /** Whether the line ended in a backslash. */
  joinsNextLine = false;
  /** Where the comment starts that ended the line, or -1. */
  commentStart = -1;
  /** Whether the line ended inside a block comment. */
  isInComment = false;
  /** The scalar that the line ended in, whose text so far is in `#rewritten`. */
  openScalar: OpenScalar | undefined;

  /** `inLog` allows values such as class names and URLs, which are errors elsewhere. */
  constructor(tape: Tape, inLog: boolean, context: Context) {
    this.#context = context;
    this.#tape = tape;
    this.#inLog = inLog;
  }

  moveTo(source: ByteBuffer, at: number): void {
    if (this.bytes !== source.bytes) {
      this.source = source;
      this.bytes = source.bytes;
    }
    this.at = at;
    this.joinsNextLine = false;
    this.commentStart = -1;
  }

  /** Moves to the next token and returns its first byte, or LF at the end of the line. */
  peek(valueMayFollow: boolean): number {
    const { bytes } = this;
    let byte = bytes[this.at]!;
    if (byte === SPACE) byte = bytes[++this.at]!;
    return STARTS_TOKEN[byte] === 1 || byte === LF ? byte : this.#peekFurther(valueMayFollow);
  }

  #peekFurther(valueMayFollow: boolean): number {
    const { bytes } = this;
    const at = this.at = this.#skipBlanks(this.at);
    const byte = bytes[at]!;
    // A byte order mark ends a line: `cat` appends one to a file that lacks a final newline.
    if (isLineEnd(byte) || (isByteOrderMark(bytes, at) && this.dialect !== Dialect.SCANNED)) {
      return LF;
    }
    if (this.dialect === Dialect.JSON || this.dialect === Dialect.SCANNED) return byte;
    if (byte === POUND && !(valueMayFollow && startsObject(bytes, at))) {
      this.commentStart = at;
      this.at = findLineEnd(bytes, at);
      return LF;
    }
    if (byte !== BACKSLASH && (byte !== SEMICOLON || valueMayFollow)) return byte;
    const next = byte === SEMICOLON ? this.#skipBlanks(at + 1) : skipSpaces(bytes, at + 1);
    if (!isLineEnd(bytes[next]!) && !(byte === SEMICOLON && bytes[next] === POUND)) return byte;
    this.joinsNextLine = byte === BACKSLASH;
    this.at = findLineEnd(bytes, next);
    return LF;
  }

  /** Skips white space, and comments other than Ruby's. */
  #skipBlanks(at: number): number {
    const { bytes } = this;
    while (startsComment(bytes, at = skipSpaces(bytes, at)) && this.#context.takesComment(at)) {
      const isBlock = startsBlockComment(bytes, at);
      const end = isBlock ? findCommentEnd(bytes, at + 2) : -1;
      if (end < 0) {
        this.commentStart = at;
        this.isInComment = isBlock;
        return findLineEnd(bytes, at);
      }
      at = end;
    }
    return at;
  }

  /** Skips this line's part of the comment that an earlier line left open. */
  readOnInComment(): void {
    const end = findCommentEnd(this.bytes, this.at);
    this.isInComment = end < 0;
    this.at = end < 0 ? findLineEnd(this.bytes, this.at) : end;
  }

  /** Reads the scalar that starts with `byte`. Returns whether it was a label such as `a:`. */
  readScalar(byte: number): boolean {
    const start = this.at;
    if (startsPiece(byte, this.dialect) && byte !== BACKTICK) this.#readString(STRING, start);
    else if (byte === COLON && this.dialect !== Dialect.JSON) this.#readSymbol(start);
    else if (isDigit(byte) || byte === MINUS) this.#readNumber(start);
    else if (this.#readName(start)) return true;
    else if (byte !== BACKTICK) return false;
    if (this.bytes[this.at] === DOT) this.#rereadAsRange(start);
    else if (isSplitAt(this.bytes, this.at)) this.#rereadInPieces(start, SPLIT_STRING);
    else if (byte === APOSTROPHE && isWrappedAt(this.bytes, this.at)) {
      this.#rereadInPieces(start, WRAPPED_STRING);
    }
    return false;
  }

  /** Reads this line's part of `openScalar`. */
  readOn(scalar: OpenScalar): void {
    if (isLineEnd(this.bytes[this.at]!)) return;
    const end = scalar.readOn(this.#rewritten, this.bytes, this.at, this.dialect);
    if (end < 0) return this.#leaveOpen(scalar);
    this.openScalar = undefined;
    this.#pushRewritten(scalar.kind, end);
  }

  /** Reads a value such as a date or a range, and returns whether there was one. */
  readInspected(): boolean {
    if (this.dialect === Dialect.JSON) return false;
    return this.takeInspected(skipInspectedValue(this.bytes, this.at));
  }

  #readLogValue(): boolean {
    return this.#inLog && this.takeInspected(skipLogValue(this.bytes, this.at));
  }

  /** Pushes the text up to `end` as an inspected value, unless `end` is -1. */
  takeInspected(end: number): boolean {
    if (end >= 0) this.#pushVerbatim(INSPECTED, this.at, end);
    return end >= 0;
  }

  get #takesPrettyPrint(): boolean {
    return this.dialect === Dialect.SCANNED || (this.dialect === Dialect.WORDLESS && !this.#inLog);
  }

  /** Replaces the string just pushed, which is only the first piece of a pretty-printed one. */
  #rereadInPieces(start: number, pieces: OpenScalar): void {
    if (!this.#takesPrettyPrint || !startsPiece(this.bytes[start]!, this.dialect)) return;
    this.#tape.popScalar();
    this.#startRewriting();
    this.at = start;
    this.readOn(pieces);
  }

  #leaveOpen(scalar: OpenScalar): void {
    this.openScalar = scalar;
    this.at = findLineEnd(this.bytes, this.at);
  }

  #readString(kind: number, start: number): void {
    const { bytes } = this;
    if (isQuote(bytes[start]!)) {
      const end = skipPlainText(bytes, start);
      if (bytes[end] === bytes[start]) {
        this.#tape.pushScalar(kind, this.source, start + 1, end);
        this.at = end + 1;
        return;
      }
    }
    this.#pushRewritten(kind, writeString(this.#startRewriting(), bytes, start, this.dialect));
  }

  #readSymbol(colon: number): void {
    const name = colon + 1;
    const end = skipMethodName(this.bytes, name);
    if (end > name && !startsCurlyString(this.bytes, name)) this.#push(SYMBOL, name, end);
    else this.#readRareSymbol(colon);
  }

  #readRareSymbol(colon: number): void {
    const name = colon + 1;
    if (closingQuote(this.bytes, name) >= 0) return this.#readString(SYMBOL, name);
    const end = skipSigilName(this.bytes, name);
    if (end === name) throw unexpected(this.bytes, name, "a symbol's name directly after `:`");
    this.#pushVerbatim(SYMBOL, name, end);
  }

  #readNumber(start: number): void {
    const end = skipJsonNumber(this.bytes, start);
    if (end < 0) return this.#readRareValue(start);
    const hasUnit = this.bytes[end] === SPACE && isLetter(this.bytes[end + 1]!);
    if (!hasUnit || !this.#readLogValue()) this.#push(LITERAL, start, end);
  }

  #readName(start: number): boolean {
    const { bytes } = this;
    const end = startsCurlyString(bytes, start) ? start : skipMethodName(bytes, start);
    const length = end - start;
    const isJson = this.dialect === Dialect.JSON;
    const mayBeLabel = length > 0 && bytes[end - 1] !== EQUALS && !isJson;
    if (mayBeLabel && bytes[end] === COLON && bytes[end + 1] !== COLON) {
      if (hasText(bytes, end, "://") && this.#readLogValue()) return false;
      this.#push(SYMBOL, start, end);
      this.at++;
      return true;
    }
    if (bytes[end] === DOLLAR && this.#readScriptLabel(start)) return true;
    if (isJsonWord(bytes, start, length)) {
      this.#push(LITERAL, start, end);
    } else if (length === 3 && hasText(bytes, start, "nil") && bytes[end] !== DOT && !isJson) {
      this.#pushLiteral("null", end);
    } else {
      const constant = this.dialect === Dialect.SCANNED && foreignConstant(bytes, start, end);
      if (constant) this.#pushLiteral(constant, end);
      else this.#readRareValue(start);
    }
    return false;
  }

  /** Reads a JavaScript key that contains `$`, and returns whether there was one. */
  #readScriptLabel(start: number): boolean {
    const end = skipScriptName(this.bytes, start);
    if (this.dialect !== Dialect.SCANNED || this.bytes[end] !== COLON) return false;
    this.#push(STRING, start, end);
    this.at++;
    return true;
  }

  #pushLiteral(json: string, end: number): void {
    this.#startRewriting().pushAscii(json);
    this.#pushRewritten(LITERAL, end);
  }

  /** Reads any scalar that is not one of the common kinds, or throws. */
  #readRareValue(start: number): void {
    const { bytes } = this;
    const signed = bytes[start] === MINUS || bytes[start] === PLUS;
    if (this.dialect === Dialect.JSON) throw unexpected(bytes, start, "a JSON value", "");
    if (closingQuote(bytes, start) >= 0) {
      this.#readString(STRING, start);
      if (bytes[this.at] === DOT) this.#rereadAsRange(start);
    } else if (startsObject(bytes, start) || startsSet(bytes, start)) {
      this.#readObject(start);
    } else if (!this.readInspected() && !this.#readLogValue() && !this.#readForeignValue(start)) {
      if (!isDigit(bytes[signed ? start + 1 : start]!)) throw unexpected(bytes, start, "a value");
      if (!this.#context.takesOctal()) refuseLeadingZero(bytes, start);
      this.#pushRewritten(LITERAL, writeNumber(this.#startRewriting(), bytes, start));
    }
  }

  /** Reads a scalar that only Python or Node prints, and returns whether there was one. */
  #readForeignValue(start: number): boolean {
    const { bytes, dialect } = this;
    if (dialect !== Dialect.SCANNED) return false;
    const quote = hasStringPrefix(bytes, start) ? start + 1 : start;
    if (quote > start || bytes[start] === BACKTICK) {
      const end = writeString(this.#startRewriting(), bytes, quote, dialect, true);
      if (bytes[start] === LOWER_B) decodeBytes(this.#rewritten);
      this.#pushRewritten(STRING, end);
      return true;
    }
    const digitsEnd = skipMatch(BIG_INTEGER, bytes, start, skipName(bytes, start + 1) - start + 1);
    if (digitsEnd < 0) return this.takeInspected(skipPrintedObject(bytes, start));
    this.#push(LITERAL, start, digitsEnd);
    this.at++;
    return true;
  }

  #readObject(start: number): void {
    const { bytes } = this;
    const objectEnd = new ObjectEnd(bytes, start);
    let end = objectEnd.find(bytes, start);
    if (end < 0 && this.#takesPrettyPrint) {
      writeText(this.#startRewriting(), bytes, start, findLineEnd(bytes, start));
      return this.#leaveOpen(openObject(objectEnd));
    }
    if (end >= 0 && hasText(bytes, end, "..")) {
      end += bytes[end + 2] === DOT ? 3 : 2;
      if (startsObject(bytes, end)) end = new ObjectEnd(bytes, end).find(bytes, end);
    }
    if (end < 0) {
      throw new Fault({ code: "unfinished", reason: `${objectEnd.opener} is never closed` }, start);
    }
    this.#pushVerbatim(INSPECTED, start, end);
  }

  /** Replaces the scalar just pushed, because the dot after it makes it the start of a range. */
  #rereadAsRange(start: number): void {
    const dot = this.at;
    this.#tape.popScalar();
    this.at = start;
    if (!this.readInspected()) throw unexpected(this.bytes, dot, "the value to end");
  }

  #push(kind: number, start: number, end: number): void {
    this.#tape.pushScalar(kind, this.source, start, end);
    this.at = end;
  }

  #pushVerbatim(kind: number, start: number, end: number): void {
    writeText(this.#startRewriting(), this.bytes, start, end);
    this.#pushRewritten(kind, end);
  }

  #startRewriting(): ByteBuffer {
    this.#rewritten.length = 0;
    return this.#rewritten;
  }

  #pushRewritten(kind: number, end: number): void {
    this.#tape.pushScalar(kind, this.#rewritten, 0, this.#rewritten.length);
    this.at = end;
  }
}
