import { COLON } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { type LineMarker, Marking } from "../../engine/marking.ts";
import type { LineCursor, LineReader } from "../../input/lines.ts";
import type { Settings } from "../../options.ts";
import { hasKeyword, isByteOrderMark, KEYWORD, skipSpaces } from "../../parser/characters.ts";
import { Dialect } from "../../parser/dialect.ts";
import { tooLong } from "../../parser/faults.ts";
import { Parser } from "../../parser/parser.ts";
import { asFault, Fault } from "../../rejection.ts";
import { CurrentLine } from "../current_line.ts";
import { type InstructionSink, offer } from "../instruction_sink.ts";
import { EXCERPT_REACH } from "../place.ts";
import { withScanHint } from "../scan_hint.ts";
import { findDoubt } from "./doubts.ts";
import { findHash } from "./hash_starts.ts";
import { LineSearch, passOver } from "./line_search.ts";
import { KEYWORD_MARKER, textMarker } from "./log_markers.ts";

/** Reads a log: at most one instruction a line, after a marker. Other lines are only searched. */
export class LogReader implements LineReader {
  readonly #settings: Settings;
  readonly #sink: InstructionSink;
  readonly #line: CurrentLine;
  readonly #search: LineSearch;
  readonly #parser: Parser;
  #marker: LineMarker;
  /** A long line can be rejected before its end has arrived, and the rest of it is then dropped. */
  #state: "searching" | "dropping" = "searching";

  constructor(settings: Settings, sink: InstructionSink) {
    this.#settings = settings;
    this.#sink = sink;
    this.#line = new CurrentLine(settings);
    const { after } = settings;
    this.#search = new LineSearch(
      after ? textMarker(after, Marking.ARGUMENTS_AFTER) : KEYWORD_MARKER,
    );
    this.#marker = this.#search.marker;
    this.#parser = new Parser(settings.maxDepth, true);
  }

  skipLines(lines: ByteBuffer, cursor: LineCursor): void {
    const isAtLineStart = this.#state === "searching" && this.#line.resumeAt === undefined;
    const { notices } = this.#sink;
    if (!isAtLineStart || notices?.wantsPassedLines) return;
    if (this.#marker.marking === Marking.ARGUMENTS_AFTER && notices?.hasDoubted !== false) {
      this.#marker = { ...this.#marker, marking: Marking.ANY_AFTER };
    }
    this.#sink.acceptLines?.(lines, cursor, this.#marker);
    this.#search.skipLines(lines, cursor);
  }

  readLine(lines: ByteBuffer, start: number, number: number): number {
    const line = this.#line;
    line.show(lines, start, number, false);
    let found = this.#search.findFirst(line, line.skipByteOrderMark());
    if (found < 0) passOver(line, this.#sink.notices);
    while (found >= 0 && this.#state === "searching") {
      const fault = this.#checkSize(found, 0) ?? this.#parseWhole(found) ?? this.#accept(found);
      if (fault) this.#reject(fault);
      // A byte order mark ends an instruction too: `cat` has joined another file to this line.
      const { at } = this.#parser;
      found = !fault && isByteOrderMark(lines.bytes, at) ? this.#search.find(line, at) : -1;
    }
    line.finish();
    this.#state = "searching";
    return this.#search.lineEnd;
  }

  previewLine(partial: ByteBuffer, number: number): void {
    const line = this.#line;
    if (this.#state === "dropping") partial.length = 0;
    line.show(partial, 0, number, true);
    if (!line.isDueForLook || line.lacks(0, 3)) return;
    const found = this.#search.findFirst(line, line.skipByteOrderMark());
    if (found < 0) {
      const kept = line.end - this.#search.overlap;
      if (kept > 0) line.resumeAt = line.dropBefore(kept);
      return;
    }
    // The last bytes may yet turn out to be a colour code, or change what the marker matches.
    const fault = this.#checkSize(found, EXCERPT_REACH) ??
      line.checkDepth(found, () => this.#parse(found));
    if (!fault) return line.postponeLook(found);
    this.#state = "dropping";
    this.#reject(fault);
  }

  #checkSize(found: number, slack: number): Fault | undefined {
    const { maxBytes } = this.#settings;
    return this.#line.exceeds(found, maxBytes + slack)
      ? new Fault(tooLong(maxBytes), found)
      : undefined;
  }

  #parse(found: number): boolean {
    const { source, bytes } = this.#line;
    const first = skipSpaces(bytes, found);
    const after = first + KEYWORD.length;
    return hasKeyword(bytes, first) && bytes[after] !== COLON
      ? this.#parser.readFirstLine(source, after, Dialect.RUBY)
      : this.#parser.readFirstLine(source, first, Dialect.WORDLESS);
  }

  #parseWhole(found: number): Fault | undefined {
    try {
      return this.#parse(found) ? undefined : new Fault(this.#parser.unfinished(), found);
    } catch (error) {
      const { problem, offset } = asFault(error);
      const { source, bytes } = this.#line;
      return new Fault(withScanHint(problem, source, findHash(bytes, found)), offset);
    }
  }

  #accept(found: number): Fault | undefined {
    const { after, expand } = this.#settings;
    const { notices } = this.#sink;
    const line = this.#line;
    if (after && notices?.hasDoubted === false) {
      const doubt = findDoubt(this.#parser, expand, line.bytes, found);
      if (doubt) notices.doubt(line.placeOf(found), doubt);
    }
    const problem = offer(this.#sink, this.#parser.tape, line.number);
    return problem && new Fault(problem, found);
  }

  #reject({ problem, offset }: Fault): void {
    this.#sink.reject({ ...problem, ...this.#line.placeOf(offset) });
  }
}
