import { COLON } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { type LineMarker, Marking } from "../../engine/marking.ts";
import type { LineCursor, LineReader } from "../../input/lines.ts";
import type { Settings } from "../../options/settings.ts";
import { hasKeyword, isByteOrderMark, KEYWORD, skipSpaces } from "../../parser/characters.ts";
import { Dialect } from "../../parser/dialect.ts";
import type { Rejection } from "../../rejection.ts";
import { CurrentLine } from "../current_line.ts";
import { type Form, withScanHint } from "../forms.ts";
import type { InstructionSink } from "../instruction_sink.ts";
import { OpenInstruction } from "../open_instruction.ts";
import { EXCERPT_REACH } from "../place.ts";
import { findAmbiguity } from "./ambiguities.ts";
import { findHash } from "./hash_starts.ts";
import { LineSearch, noteUnmarked } from "./line_search.ts";
import { KEYWORD_MARKER, textMarker } from "./log_markers.ts";

const LOGGED_ARGUMENTS: Form = {
  counted: "all",
  ends: "with its line",
  // The last bytes may yet turn out to be a colour code, or change what the marker matches.
  margin: EXCERPT_REACH + 1,
  parse(parser, source, found) {
    const first = skipSpaces(source.bytes, found);
    const after = first + KEYWORD.length;
    return hasKeyword(source.bytes, first) && source.bytes[after] !== COLON
      ? parser.readFirstLine(source, after, Dialect.RUBY)
      : parser.readFirstLine(source, first, Dialect.WORDLESS);
  },
  explain: (problem, source, found) => withScanHint(problem, source, findHash(source.bytes, found)),
};

/** Reads a log: at most one instruction a line, after a marker. Other lines are only searched. */
export class LogReader implements LineReader {
  readonly #settings: Settings;
  readonly #sink: InstructionSink;
  readonly #line: CurrentLine;
  readonly #search: LineSearch;
  readonly #instruction: OpenInstruction;
  #marker: LineMarker;
  /** A long line can be rejected before its end has arrived, and the rest of it is then dropped. */
  #isDropping = false;

  constructor(settings: Settings, sink: InstructionSink) {
    this.#settings = settings;
    this.#sink = sink;
    this.#line = new CurrentLine(settings.maxBytes);
    const { after } = settings;
    const marker = after ? textMarker(after, Marking.ARGUMENTS_AFTER) : KEYWORD_MARKER;
    this.#search = new LineSearch(marker);
    this.#marker = marker;
    this.#instruction = new OpenInstruction(settings, this.#line, {
      isLog: true,
      complete: () => this.#accept(),
      fail: (problem, locate) => this.#reject({ ...problem, ...locate() }),
    });
  }

  skipLines(lines: ByteBuffer, cursor: LineCursor): void {
    const isAtLineStart = !this.#isDropping && this.#line.resumeAt === undefined;
    const { notices } = this.#sink;
    if (!isAtLineStart || notices?.wantsSkippedLines) return;
    if (
      this.#marker.marking === Marking.ARGUMENTS_AFTER && notices?.hasReportedAmbiguity !== false
    ) {
      this.#marker = { ...this.#marker, marking: Marking.ANY_AFTER };
    }
    this.#sink.acceptLines?.(lines, cursor, this.#marker);
    this.#search.skipLines(lines, cursor);
  }

  readLine(lines: ByteBuffer, start: number, number: number): number {
    const line = this.#line;
    line.show(lines, start, number, false);
    let found = this.#search.findFirst(line, line.skipByteOrderMark());
    if (found < 0) noteUnmarked(line, this.#sink.notices);
    while (found >= 0 && !this.#isDropping) {
      const end = this.#instruction.begin(found, LOGGED_ARGUMENTS);
      this.#reject(this.#instruction.close());
      // A byte order mark ends an instruction too: `cat` has joined another file to this line.
      found = isByteOrderMark(lines.bytes, end) ? this.#search.find(line, end) : -1;
    }
    line.finish();
    this.#isDropping = false;
    return this.#search.lineEnd;
  }

  previewLine(partial: ByteBuffer, number: number): void {
    const line = this.#line;
    if (this.#isDropping) partial.length = 0;
    line.show(partial, 0, number, true);
    if (!line.isDueForPreview || line.lacks(0, 3)) return;
    const found = this.#search.findFirst(line, line.skipByteOrderMark());
    const kept = line.end - this.#search.overlap;
    if (found >= 0) this.#instruction.begin(found, LOGGED_ARGUMENTS);
    else if (kept > 0) line.resumeAt = line.dropBefore(kept);
  }

  #accept(): void {
    const { after, expand } = this.#settings;
    const { parser, first } = this.#instruction;
    const { notices } = this.#sink;
    if (after && notices?.hasReportedAmbiguity === false) {
      const ambiguity = findAmbiguity(parser, expand, this.#line.bytes, first);
      if (ambiguity) notices.reportAmbiguity(this.#line.placeOf(first), ambiguity);
    }
    this.#reject(this.#instruction.offerTo(this.#sink));
  }

  #reject(rejection: Rejection | undefined): void {
    if (!rejection) return;
    this.#isDropping = true;
    this.#sink.reject(rejection);
  }
}
