import * as ascii from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { type Ignoring, isLineEnd, type LineCursor, type LineReader } from "../input/lines.ts";
import { hasEnvelopes, type Settings } from "../options/settings.ts";
import { isByteOrderMark, skipSpaces } from "../parser/characters.ts";
import {
  isRestBlank,
  isSureComment,
  startsBlockComment,
  startsComment,
} from "../parser/comments.ts";
import { unexpected } from "../parser/faults.ts";
import { skipIndex } from "../parser/literals/pretty_printed.ts";
import type { Fault, Problem, Rejection } from "../rejection.ts";
import { BracketCounter, type Construct } from "./bracket_counter.ts";
import { CurrentLine, MARGIN, WAIT } from "./current_line.ts";
import { ARGUMENTS, ARRAY, DOCUMENT, ITEM } from "./forms.ts";
import { HeldObject, type Verdict } from "./held_object.ts";
import { type InstructionSink, offer } from "./instruction_sink.ts";
import * as starts from "./line_starts.ts";
import { COMMENT_HEAD, OpenComment } from "./open_comment.ts";
import { type InstructionState, OpenInstruction } from "./open_instruction.ts";
import { TopLevelArray } from "./top_level_array.ts";

const { CLOSE_BRACKET, COLON, COMMA, GREATER, OPEN_BRACE, OPEN_BRACKET, POUND, SLASH } = ascii;
const { LINE_HEAD, markAt, skipByteOrderMarks, startsInstruction, startsWithKeyword } = starts;

const SKIPPED_LINE: Problem = {
  code: "unfinished",
  reason: "skipped, because the rejected instruction above left a bracket open",
  hint: "a line that starts with `populate` is always a new instruction",
};
const AFTER_END = "what follows `__END__` is not read";

/** The reader's state while no instruction is open or being skipped. */
type IdleState =
  | "between"
  /** Between instructions after `{…},`, where the next line may also continue with more pairs. */
  | "after comma"
  /** Just after the closing brace of a rejected document. */
  | "after skipped"
  /** In the rest of a `#` comment, or of a line that is not an instruction. */
  | "ignoring"
  /** After the line `__END__`, for the rest of the source. */
  | "after end";

/** Reads a file of instructions: decides where each starts and ends, and recovers from bad ones. */
export class InstructionReader implements LineReader {
  readonly #maxBytes: number;
  readonly #areArraysDocuments: boolean;
  readonly #skipsNull: boolean;
  readonly #sink: InstructionSink;
  readonly #line: CurrentLine;
  readonly #instruction: OpenInstruction;
  #idle: IdleState = "between";
  #array: TopLevelArray | undefined;
  #held: HeldObject | undefined;
  /** While a comment is being skipped, all other state is frozen. */
  #comment: OpenComment | undefined;
  /** The number of the line `__END__`. */
  #endMarkLine = 0;
  /** Whether a line that may continue an instruction has had only block comments so far. */
  #isAtCommentedStart = false;
  /**
   * Whether the open document has nested objects that start in column 1, as in a list with one row
   * per line. Once it has had one, the next is taken as a value too.
   */
  #rows: "none yet" | "next is one" | "some" = "none yet";

  constructor(settings: Settings, sink: InstructionSink) {
    this.#areArraysDocuments = settings.under !== undefined;
    this.#skipsNull = hasEnvelopes(settings);
    this.#maxBytes = settings.maxBytes;
    this.#sink = sink;
    this.#line = new CurrentLine(settings.maxBytes);
    this.#instruction = new OpenInstruction(settings, this.#line, {
      isLog: false,
      complete: () => this.#accept(),
      fail: (problem, locate) => sink.reject({ ...problem, ...locate() }),
    });
  }

  get #state(): IdleState | Exclude<InstructionState, "closed"> {
    const { state } = this.#instruction;
    return state === "closed" ? this.#idle : state;
  }

  get isBetweenInstructions(): boolean {
    return (this.#state === "between" || this.#state === "after comma") && !this.#array &&
      !this.#held && !this.#comment;
  }

  get ignoring(): Ignoring | undefined {
    return this.#idle === "after end" ? "all" : this.#comment && "comment";
  }

  /** Whether the next line is unread, and no top-level array, held object or comment is open. */
  get #isAtFreshLine(): boolean {
    return this.#array === undefined && this.#held === undefined && this.#comment === undefined &&
      this.#line.resumeAt === undefined;
  }

  skipLines(lines: ByteBuffer, cursor: LineCursor): void {
    if (!this.#isAtFreshLine) return;
    if (this.#state === "between") this.#sink.acceptLines?.(lines, cursor);
    else this.#instruction.readInnerLines(lines, cursor);
  }

  readLine(lines: ByteBuffer, start: number, number: number): number {
    const { parser } = this.#instruction;
    const isIdle = this.#state === "between" && this.#isAtFreshLine;
    const end = isIdle ? parser.fastPath.readLine(lines, start) : -1;
    // If the sink rejects the instruction, the slow path reads it again to find its position.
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
    const unclosed = this.#comment?.unclosed;
    this.#comment = undefined;
    if (unclosed) {
      this.#array = undefined;
      this.#rejectComment(unclosed);
    }
    this.#interrupt(true);
  }

  /** Ends the previous instruction if this line's start calls for that. Returns where to read. */
  #beginLine(): number {
    const line = this.#line;
    const { bytes } = line;
    if (this.#held) return this.#judge(this.#held);
    if (this.#instruction.state === "closed") return line.start;
    if (this.#comment) {
      this.#isAtCommentedStart = true;
      return line.start;
    }
    const start = skipByteOrderMarks(bytes, line.start);
    const first = skipSpaces(bytes, start);
    if (line.lacks(first, LINE_HEAD) && !line.exceeds(start, this.#maxBytes + LINE_HEAD)) {
      return WAIT;
    }
    if (start > line.start) line.restartAt(start);
    const mayHaveComment = this.#state !== "open" || !this.#instruction.parser.isInLiteral;
    const next = mayHaveComment ? this.#readMark(start) : undefined;
    if (next !== undefined) return next;
    const isAtItemColumn = first === start || first - start === this.#array?.indent;
    if (mayHaveComment && startsBlockComment(bytes, first)) {
      this.#isAtCommentedStart = true;
    } else if (startsWithKeyword(bytes, first)) {
      this.#interrupt(true);
    } else if (bytes[first] === OPEN_BRACE && isAtItemColumn) {
      return this.#beginAtObject();
    } else if (bytes[start] === OPEN_BRACKET && this.#instruction.form === ARRAY) {
      if (!this.#instruction.expectsValue) this.#interrupt(false);
    } else if (this.#state === "open") {
      const isIndented = first > start || bytes[first] === GREATER || isLineEnd(bytes[first]!);
      if (this.#instruction.parser.isInObject && !isIndented) this.#interrupt(false);
    } else if (bytes[start] === COLON && !this.#instruction.rest.expectsMore) {
      // This line may be meant as a new instruction, so it must not be skipped silently.
      this.#sink.reject({ ...SKIPPED_LINE, ...line.placeOf(start, LINE_HEAD - 1) });
    }
    return start;
  }

  /** Starts to ignore text if `=begin` or `__END__` is at `start`, and returns where to read on. */
  #readMark(start: number): number | undefined {
    const mark = markAt(this.#line, start);
    if (mark === "unknown") return WAIT;
    if (mark === "=begin") return this.#openComment(start);
    if (mark !== "__END__") return;
    this.#interrupt(true);
    this.#idle = "after end";
    this.#endMarkLine = this.#line.number;
    return start;
  }

  #openComment(at: number): number {
    const reject = (rejection: Rejection): void => this.#rejectComment(rejection);
    this.#comment = new OpenComment(this.#line, at, this.#maxBytes, reject);
    return at;
  }

  /** An instruction that ended before the comment is kept. One that contains it fails with it. */
  #rejectComment(rejection: Rejection): void {
    this.#instruction.endLineAtComment();
    this.#instruction.abandon();
    this.#sink.reject(rejection);
  }

  #readComment(comment: OpenComment, at: number): number {
    const end = comment.readOn(at);
    if (comment.isOver) this.#comment = undefined;
    return end;
  }

  #readAfterEnd(at: number): number {
    const { bytes, number, end } = this.#line;
    if (number > this.#endMarkLine && !isLineEnd(bytes[skipSpaces(bytes, at)]!)) {
      this.#sink.notices?.remark("end", this.#endMarkLine, () => AFTER_END);
    }
    return end;
  }

  /** The word `populate` starts an instruction after comments, as it does after white space. */
  #readCommentedStart(at: number): number {
    const line = this.#line;
    const first = skipSpaces(line.bytes, at);
    if (first > at) return first;
    if (line.lacks(at, LINE_HEAD)) return WAIT;
    if (startsComment(line.bytes, at)) return this.#openComment(at);
    if (isLineEnd(line.bytes[at]!)) return at;
    this.#isAtCommentedStart = false;
    if (startsWithKeyword(line.bytes, at)) {
      this.#instruction.endLineAtComment();
      this.#interrupt(true);
    }
    return at;
  }

  /** Takes over a block comment that the parser has left open. `at` is where the parser stopped. */
  #afterParsing(at: number): number {
    const { parser, state } = this.#instruction;
    if (at === WAIT || state !== "open" || !parser.isInComment) return at;
    parser.leaveComment();
    return this.#openComment(parser.commentStart);
  }

  /** A byte order mark starts a new line: `cat` appends one to a file without a final newline. */
  #beginAtByteOrderMark(at: number): number {
    const line = this.#line;
    const start = line.restartAt(at + 3);
    const { bytes } = line;
    if (bytes[start] === OPEN_BRACE || startsWithKeyword(bytes, skipSpaces(bytes, start))) {
      this.#interrupt(true);
    }
    return start;
  }

  /** Handles a `{` in the column where instructions start, which may still be a nested value. */
  #beginAtObject(): number {
    const { state, form, rest, expectsValue } = this.#instruction;
    const isInDocument = (state === "open" ? form : rest).counted !== "all";
    const mayBeValue = isInDocument && expectsValue;
    if (this.#rows === "next is one" || (mayBeValue && (this.#array || this.#rows === "some"))) {
      this.#rows = "some";
    } else if (!this.#array && (mayBeValue || (isInDocument && this.#rows === "some"))) {
      return this.#judge(this.#held = new HeldObject(this.#line.number, this.#maxBytes));
    } else {
      this.#interrupt(false);
    }
    return this.#line.start;
  }

  /** Shows the line to the held object. If that settles it, replays its lines and then this one. */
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

  /** Ends the open instruction, and the top-level array if asked. Reports what is unfinished. */
  #interrupt(endsArray: boolean): void {
    const [unfinished, array] = [this.#instruction.close(), this.#array];
    this.#idle = "between";
    if (endsArray) this.#array = undefined;
    if (unfinished) this.#sink.reject(unfinished);
    if (endsArray && array && !array.isRefused) this.#sink.reject(array.unfinished);
  }

  #endLine(): void {
    this.#comment?.endLine();
    if (this.#comment?.isOver) this.#comment = undefined;
    const hasOnlyComments = this.#isAtCommentedStart;
    this.#isAtCommentedStart = false;
    // A line break inside a comment ends nothing.
    if (this.#comment) return this.#line.finish();
    if (hasOnlyComments) this.#instruction.endLineAtComment();
    if (this.#state !== "after comma" && this.#idle !== "after end") this.#idle = "between";
    this.#instruction.endLine();
    this.#line.finish();
  }

  /** Reads on from `at` for as long as the state stays the same, and returns how far that is. */
  #step(at: number): number {
    if (this.#comment) return this.#readComment(this.#comment, at);
    if (this.#isAtCommentedStart) return this.#readCommentedStart(at);
    switch (this.#state) {
      case "between":
      case "after comma":
        return this.#readBetween(at);
      case "open":
        if (isByteOrderMark(this.#line.bytes, at)) return this.#beginAtByteOrderMark(at);
        return this.#afterParsing(this.#instruction.readOn(at));
      case "skipping":
        this.#idle = this.#array ? "between" : "after skipped";
        return this.#skip(at);
      case "after skipped":
        return this.#readAfterSkipped(at);
      case "ignoring":
        return this.#line.end;
      case "after end":
        return this.#readAfterEnd(at);
    }
  }

  /** Skips rejected text. It stops at each `/`, since a comment may outlast that text. */
  #skip(at: number): number {
    const line = this.#line;
    const { bytes } = line;
    if (bytes[at] === SLASH) {
      if (line.lacks(at, COMMENT_HEAD)) return WAIT;
      const isComment = startsBlockComment(bytes, at) && isSureComment(bytes, at);
      if (isComment && this.#instruction.rest.isInCode) return this.#openComment(at);
    }
    // Rejected items may be many and short, so the search goes only a little way ahead.
    const limit = Math.min(line.end, at + MARGIN);
    let end = Math.min(at + 1, limit);
    while (end < limit && bytes[end] !== SLASH) end++;
    return this.#instruction.skip(at, end);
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
    if (!line.lacks(at, COMMENT_HEAD) && startsComment(bytes, at)) return this.#openComment(at);
    if (line.lacks(at) && (array || !starts.startsArrayOfHashes(bytes, at))) return WAIT;
    if (isByteOrderMark(bytes, at)) return line.restartAt(at + 3);
    if (byte === POUND) return this.#ignore(at);
    const next = at === line.start ? this.#readMark(at) : undefined;
    return next ?? (array ? this.#readOtherItem(array, at) : this.#readOtherStart(at));
  }

  #readOtherStart(at: number): number {
    const line = this.#line;
    const { bytes } = line;
    if (this.#skipsNull && starts.isNullLine(bytes, at)) {
      this.#sink.notices?.countWithoutRecord();
      return at + "null".length;
    }
    if (starts.startsArray(bytes, at)) {
      if (this.#areArraysDocuments) {
        this.#rows = "some";
        return this.#afterParsing(this.#instruction.begin(at, ARRAY));
      }
      this.#array = new TopLevelArray(line.placeOf(at, 1));
      this.#idle = "between";
      return at + 1;
    }
    if (this.#state === "after comma" || startsInstruction(bytes, at)) return this.#begin(at);
    const hint = starts.hintForStrayLine(bytes, at);
    this.#reject(unexpected(bytes, at, "`populate`, `{` or `:`", hint));
    return this.#ignore(at);
  }

  #readOtherItem(array: TopLevelArray, at: number): number {
    const { bytes } = this.#line;
    const item = skipIndex(bytes, at);
    if (item > at) return item;
    if (startsWithKeyword(bytes, at)) {
      this.#interrupt(true);
      return this.#begin(at);
    }
    if (!array.isRefused) this.#reject(array.badItem(bytes, at));
    return this.#startSkipping("item", at);
  }

  #begin(at: number): number {
    const array = this.#array;
    this.#rows = "none yet";
    if (array?.isRefused) return this.#startSkipping("document", at);
    if (array) array.indent = at - this.#line.start;
    const form = this.#line.bytes[at] !== OPEN_BRACE ? ARGUMENTS : array ? ITEM : DOCUMENT;
    return this.#afterParsing(this.#instruction.begin(at, form));
  }

  #accept(): void {
    const { parser, form } = this.#instruction;
    this.#idle = parser.endedInComma && form !== ARGUMENTS ? "after comma" : "between";
    const refusal = this.#array?.check(parser.tape) ?? this.#instruction.offerTo(this.#sink);
    if (refusal) this.#sink.reject(refusal);
  }

  #startSkipping(counted: Construct, at: number): number {
    this.#instruction.startSkipping(new BracketCounter(counted));
    return at;
  }

  #readAfterSkipped(at: number): number {
    const line = this.#line;
    const { bytes } = line;
    const next = skipSpaces(bytes, at);
    if (next > at) return next;
    const byte = bytes[at];
    if (byte !== OPEN_BRACE && line.lacks(at)) return WAIT;
    if (startsComment(bytes, at)) return this.#openComment(at);
    if (byte === COMMA && isRestBlank(bytes, at + 1)) return at + 1;
    if (byte !== OPEN_BRACE && byte !== OPEN_BRACKET) return this.#startSkipping("all", at);
    this.#idle = "between";
    return at;
  }

  #ignore(at: number): number {
    this.#idle = "ignoring";
    return at;
  }

  #reject({ problem, offset }: Fault): void {
    this.#sink.reject({ ...problem, ...this.#line.placeOf(offset) });
  }
}
