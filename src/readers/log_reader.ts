import { COLON, CR, ESCAPE, LF, RECORD_SEPARATOR } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { stripColourCodes } from "../input/colour_codes.ts";
import { findLineEnd, isLineEnd, type LineReader } from "../input/lines.ts";
import type { Limits } from "../options.ts";
import { asFault, Fault } from "../rejection.ts";
import { hasKeyword, isByteOrderMark, KEYWORD, skipSpaces } from "../parser/characters.ts";
import { Dialect } from "../parser/dialect.ts";
import type { InstructionSink } from "./instruction_sink.ts";
import type { LogMarker } from "./log_markers.ts";
import { Parser } from "../parser/parser.ts";
import { LongLine } from "./long_line.ts";
import { EXCERPT_REACH } from "./place.ts";

/** How much of a long line's end is kept, in case a marker and its argument are cut there. */
const OVERLAP = 1024;

/** Reads a log: at most one instruction a line, after a marker. Other lines are only searched. */
export class LogReader implements LineReader {
  readonly #longLine: LongLine;
  readonly #sink: InstructionSink;
  readonly #marker: LogMarker;
  readonly #parser: Parser;
  /** The bytes at which the search has to look twice. */
  readonly #stops = new Uint8Array(256);
  /** Where the last search stopped, and whether it had passed an escape byte. */
  #searchEnd = 0;
  #sawEscape = false;
  /** A long line can be rejected before its end has arrived, and the rest of it is then dropped. */
  #state: "searching" | "dropping" = "searching";

  constructor(limits: Limits, sink: InstructionSink, marker: LogMarker) {
    this.#longLine = new LongLine(limits);
    this.#sink = sink;
    this.#marker = marker;
    this.#parser = new Parser(limits.maxDepth, true);
    for (const byte of [LF, CR, RECORD_SEPARATOR, ESCAPE, ...marker.initials]) {
      this.#stops[byte] = 1;
    }
  }

  readLine(lines: ByteBuffer, start: number, line: number): number {
    const { bytes } = lines;
    if (isByteOrderMark(bytes, start)) start += 3;
    let found = this.#search(bytes, start);
    const end = findLineEnd(bytes, this.#searchEnd);
    let visibleEnd = end;
    if (found >= 0 || this.#sawEscape) {
      visibleEnd = stripColourCodes(bytes, start, end);
      if (visibleEnd < end) {
        bytes[visibleEnd] = LF;
        found = this.#search(bytes, start);
      }
    }
    while (found >= 0 && this.#state === "searching") {
      const fault = this.#longLine.checkSize(found, visibleEnd) ?? this.#parseWhole(lines, found);
      if (fault) this.#reject(fault, bytes, start, line);
      else this.#sink.accept(this.#parser.tape, line);
      // A byte order mark ends an instruction too: `cat` has joined another file to this line.
      const { at } = this.#parser;
      found = !fault && isByteOrderMark(bytes, at) ? this.#search(bytes, at) : -1;
    }
    this.#longLine.end();
    this.#state = "searching";
    return end;
  }

  previewLine(partial: ByteBuffer, line: number): void {
    const longLine = this.#longLine;
    if (this.#state === "dropping") partial.length = 0;
    if (!longLine.isDueForLook(partial)) return;
    const { bytes } = partial;
    const start = isByteOrderMark(bytes, 0) ? 3 : 0;
    const end = partial.length = stripColourCodes(bytes, start, partial.length);
    bytes[end] = LF;
    const found = this.#search(bytes, start);
    if (found < 0) return longLine.dropHead(partial, start, end - this.#marker.length - OVERLAP);
    // The last bytes may yet turn out to be a colour code, or change what the marker matches.
    const fault = longLine.checkSize(found, end - EXCERPT_REACH) ??
      longLine.checkDepth(partial, found, () => this.#parse(partial, found));
    if (!fault) return longLine.postponeLook(partial, found);
    this.#state = "dropping";
    this.#reject(fault, bytes, start, line);
  }

  #search(bytes: Uint8Array, start: number): number {
    const stops = this.#stops;
    this.#sawEscape = false;
    // The first byte of a shortened line is only there to show what precedes the second.
    for (let at = this.#longLine.hasDropped ? start + 1 : start;; at++) {
      while (stops[bytes[at]!] === 0) at++;
      this.#searchEnd = at;
      if (isLineEnd(bytes[at]!)) return -1;
      if (bytes[at] === ESCAPE) this.#sawEscape = true;
      const found = this.#marker.match(bytes, start, at);
      if (found >= 0) return found;
    }
  }

  #parse(lines: ByteBuffer, found: number): boolean {
    const first = skipSpaces(lines.bytes, found);
    const after = first + KEYWORD.length;
    return hasKeyword(lines.bytes, first) && lines.bytes[after] !== COLON
      ? this.#parser.readFirstLine(lines, after, Dialect.RUBY)
      : this.#parser.readFirstLine(lines, first, Dialect.WORDLESS);
  }

  #parseWhole(lines: ByteBuffer, found: number): Fault | undefined {
    try {
      return this.#parse(lines, found) ? undefined : new Fault(this.#parser.unfinished(), found);
    } catch (error) {
      return asFault(error);
    }
  }

  #reject({ problem, offset }: Fault, bytes: Uint8Array, start: number, line: number): void {
    this.#sink.reject({ ...problem, ...this.#longLine.placeOf(bytes, start, offset, line) });
  }
}
