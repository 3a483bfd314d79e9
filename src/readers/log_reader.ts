import { COLON, CR, ESCAPE, LF, RECORD_SEPARATOR } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { countCharacters, isContinuation } from "../bytes/utf8.ts";
import { stripColourCodes } from "../input/colour_codes.ts";
import { findLineEnd, isLineEnd, type LineReader } from "../input/lines.ts";
import type { Limits } from "../options.ts";
import { asFault, Fault } from "../rejection.ts";
import { hasKeyword, isByteOrderMark, KEYWORD, skipSpaces } from "../parser/characters.ts";
import { FIRST_PROBE, probeDepth } from "./depth_probe.ts";
import { Dialect } from "../parser/dialect.ts";
import { tooLong } from "../parser/faults.ts";
import type { InstructionSink } from "./instruction_sink.ts";
import type { LogMarker } from "./log_markers.ts";
import { Parser } from "../parser/parser.ts";
import { EXCERPT_REACH, placeOf } from "./place.ts";

/** How much of a long line's end is kept, in case a marker and its argument are cut there. */
const OVERLAP = 1024;

/** Reads a log: at most one instruction a line, after a marker. Other lines are only searched. */
export class LogReader implements LineReader {
  readonly #limits: Limits;
  readonly #sink: InstructionSink;
  readonly #marker: LogMarker;
  readonly #parser: Parser;
  /** The bytes at which the search has to look twice. */
  readonly #stops = new Uint8Array(256);
  /** Where the last search stopped, and whether it had passed an escape byte. */
  #searchEnd = 0;
  #sawEscape = false;
  // The state of a long line that arrives in pieces.
  #droppedColumns = 0;
  #rejected = false;
  #nextPreview = 0;

  constructor(limits: Limits, sink: InstructionSink, marker: LogMarker) {
    this.#limits = limits;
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
    while (found >= 0 && !this.#rejected) {
      const fault = this.#checkSize(found, visibleEnd) ?? this.#parseWhole(lines, found);
      if (fault) this.#reject(fault, bytes, start, line);
      else this.#sink.accept(this.#parser.tape, line);
      // A byte order mark ends an instruction too: `cat` has joined another file to this line.
      const { at } = this.#parser;
      found = !fault && isByteOrderMark(bytes, at) ? this.#search(bytes, at) : -1;
    }
    this.#droppedColumns = this.#nextPreview = 0;
    this.#rejected = false;
    return end;
  }

  previewLine(partial: ByteBuffer, line: number): void {
    const { maxBytes, maxDepth } = this.#limits;
    if (this.#rejected) partial.length = 0;
    if (partial.length < Math.max(this.#nextPreview, Math.min(FIRST_PROBE, maxBytes))) return;
    const { bytes } = partial;
    const start = isByteOrderMark(bytes, 0) ? 3 : 0;
    const end = partial.length = stripColourCodes(bytes, start, partial.length);
    bytes[end] = LF;
    const found = this.#search(bytes, start);
    if (found < 0) return this.#dropHead(partial, start);
    // The last bytes may yet turn out to be a colour code, or change what the marker matches.
    const settledEnd = end - EXCERPT_REACH;
    const fault = this.#checkSize(found, settledEnd) ??
      probeDepth(partial, found, maxDepth, () => this.#parse(partial, found));
    if (fault) this.#reject(fault, bytes, start, line);
    this.#rejected = fault !== undefined;
    this.#nextPreview = Math.max(Math.min(end * 2, found + maxBytes), end * 1.125);
  }

  #search(bytes: Uint8Array, start: number): number {
    const stops = this.#stops;
    this.#sawEscape = false;
    // The first byte of a shortened line is only there to show what precedes the second.
    for (let at = this.#droppedColumns > 0 ? start + 1 : start;; at++) {
      while (stops[bytes[at]!] === 0) at++;
      this.#searchEnd = at;
      if (isLineEnd(bytes[at]!)) return -1;
      if (bytes[at] === ESCAPE) this.#sawEscape = true;
      const found = this.#marker.match(bytes, start, at);
      if (found >= 0) return found;
    }
  }

  #dropHead(partial: ByteBuffer, start: number): void {
    let cut = partial.length - this.#marker.length - OVERLAP;
    for (let i = 0; i < 3 && isContinuation(partial.bytes[cut]!); i++) cut--;
    if (cut <= start) return;
    this.#droppedColumns += countCharacters(partial.bytes, start, cut);
    partial.dropFirst(cut);
  }

  #checkSize(found: number, end: number): Fault | undefined {
    const { maxBytes } = this.#limits;
    return end - found > maxBytes ? new Fault(tooLong(maxBytes), found) : undefined;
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
    const place = placeOf(bytes, start, offset, line);
    this.#sink.reject({ ...problem, ...place, column: place.column + this.#droppedColumns });
  }
}
