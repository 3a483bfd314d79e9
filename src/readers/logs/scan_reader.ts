import { OPEN_BRACE } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { Marking } from "../../engine/marking.ts";
import { isLineEnd, type LineCursor, type LineReader } from "../../input/lines.ts";
import type { Settings } from "../../options.ts";
import { Dialect } from "../../parser/dialect.ts";
import { ENCLOSED, tooLong } from "../../parser/faults.ts";
import { Parser } from "../../parser/parser.ts";
import { asFault, type Fault, type Place, type Problem } from "../../rejection.ts";
import { BracketCounter } from "../bracket_counter.ts";
import { CurrentLine, MARGIN } from "../current_line.ts";
import { HashEnd } from "../hash_end.ts";
import { type InstructionSink, offer } from "../instruction_sink.ts";
import { EnclosingBraces } from "./enclosing_braces.ts";
import { HashLines } from "./hash_lines.ts";
import { classifyContents, classifyStart, skipFirstKey } from "./hash_starts.ts";
import { LineSearch, passOver, stripColours } from "./line_search.ts";
import { BRACE_MARKER, textMarker } from "./log_markers.ts";

/** A step's answer when more of the line has to arrive first. */
const WAIT = -1;

type State =
  | "before marker"
  | "searching"
  /** A `{` has ended its line, and the next will tell whether it starts a hash. */
  | "opening"
  /** A hash waits for more lines. */
  | "open"
  /** The rest of a hash that has failed goes by. */
  | "skipping"
  /** It seems to have ended, and the rest of the line will tell. */
  | "skipped";

/** `--scan`: finds the hashes in a log wherever they stand, and passes over all other text. */
export class ScanReader implements LineReader {
  readonly #maxBytes: number;
  /** How much of a line is held to find out whether a hash goes on in it. */
  readonly #maxHead: number;
  readonly #sink: InstructionSink;
  readonly #line: CurrentLine;
  readonly #parser: Parser;
  readonly #marker: LineSearch | undefined;
  readonly #braces = new LineSearch(BRACE_MARKER);
  /** The state that a line starts in, unless a hash goes on in it. */
  readonly #initial: State;
  #state: State;
  /** Where the hash began and how many bytes it has taken, if that was on an earlier line. */
  #begun: Place | undefined;
  #size = 0;
  #isPairs = false;
  #skipped = new BracketCounter("logged");
  readonly #enclosing: EnclosingBraces;
  readonly #lines: HashLines;

  constructor(settings: Settings, sink: InstructionSink) {
    this.#maxBytes = settings.maxBytes;
    this.#maxHead = Math.max(settings.maxBytes, 4 * MARGIN);
    this.#sink = sink;
    this.#enclosing = new EnclosingBraces(this.#maxHead);
    this.#line = new CurrentLine(settings);
    this.#lines = new HashLines(this.#line);
    this.#parser = new Parser(settings.maxDepth, true);
    if (settings.after) {
      this.#marker = new LineSearch(textMarker(settings.after, Marking.HASH_AFTER));
    }
    this.#state = this.#initial = this.#marker ? "before marker" : "searching";
  }

  get isBetweenInstructions(): boolean {
    return !this.#isInHash;
  }

  get #isInHash(): boolean {
    return this.#state === "opening" || this.#state === "open" || this.#state === "skipping";
  }

  /** At the start of a line: whether what it means depends on those before it. */
  get #looksBack(): boolean {
    return this.#state !== this.#initial || this.#lines.isWatching;
  }

  skipLines(lines: ByteBuffer, cursor: LineCursor): void {
    if (this.#looksBack || this.#line.resumeAt !== undefined) return;
    if (this.#marker && this.#sink.notices?.wantsPassedLines) return;
    const search = this.#marker ?? this.#braces;
    this.#sink.acceptLines?.(lines, cursor, search.marker);
    search.skipLines(lines, cursor);
  }

  readLine(lines: ByteBuffer, start: number, number: number): number {
    const line = this.#line;
    line.show(lines, start, number, false);
    const search = this.#marker ?? this.#braces;
    const from = line.skipByteOrderMark();
    const found = search.findFirst(line, from);
    if (found >= 0 || this.#looksBack || line.resumeAt !== undefined) {
      const isAtBrace = !this.#marker && !this.#looksBack && line.resumeAt === undefined;
      let at = isAtBrace ? found : line.resumeAt ?? this.#beginLine(from, found);
      do at = this.#step(at); while (!isLineEnd(lines.bytes[at]!));
      this.#endLine();
    }
    if (found < 0 && this.#marker) passOver(line, this.#sink.notices);
    line.finish();
    return search.lineEnd;
  }

  previewLine(partial: ByteBuffer, number: number): void {
    const line = this.#line;
    line.show(partial, 0, number, true);
    if (!line.isDueForLook || line.lacks(0, 4 * MARGIN)) return;
    const from = line.skipByteOrderMark();
    stripColours(line, from, line.end);
    const isUndecided = line.resumeAt === undefined && this.#looksBack;
    if (isUndecided && !line.exceeds(from, this.#maxHead)) return line.postponeLook(from);
    let at = line.resumeAt ?? this.#beginLine(from, this.#marker?.find(line, from) ?? -1);
    for (let next; !line.lacks(at, MARGIN + 1) && (next = this.#step(at)) !== WAIT;) at = next;
    line.resumeAt = line.dropBefore(at);
    line.postponeLook(line.resumeAt);
  }

  end(): void {
    if (this.#isInHash) this.#leaveHash();
  }

  /** Decides whether a hash goes on in this line. Returns where to read from. */
  #beginLine(start: number, afterMarker: number): number {
    if (!this.#looksBack) return start;
    const markerEnd = this.#marker && afterMarker - start <= this.#maxHead ? afterMarker : -1;
    if (markerEnd >= 0) this.#lines.noteMarkerEnd(markerEnd);
    if (this.#isInHash) {
      const first = this.#lines.findRest(markerEnd);
      if (first >= 0) return this.#goOn(start, first);
      this.#leaveHash();
    }
    const first = this.#lines.findLooseRest(markerEnd);
    return first < 0 ? start : this.#resumeSkipping(first);
  }

  #goOn(start: number, first: number): number {
    if (this.#state !== "opening") return first;
    const contents = classifyContents(this.#line.bytes, first);
    if (contents !== "unknown") this.#state = contents === "yes" ? "open" : this.#initial;
    return contents === "no" ? start : first;
  }

  #endLine(): void {
    const skipped = this.#state === "skipping" ? this.#skipped : undefined;
    if (skipped?.endLine() === false) this.#endSkipping();
    const isInHash = this.#isInHash;
    if (!isInHash) this.#state = this.#initial;
    this.#lines.endLine(isInHash, this.#enclosing.strays, skipped);
    this.#enclosing.endLine();
  }

  #leaveHash(): void {
    const state = this.#state;
    this.#state = this.#initial;
    if (state === "skipping") return this.#lines.watch(this.#skipped);
    const [problem, place] = [this.#parser.unfinished(), this.#begun!];
    const report = () => this.#report(problem, () => place);
    this.#lines.watch(this.#countRest(true), state === "opening" ? report : undefined);
    if (state === "open") report();
  }

  #resumeSkipping(at: number): number {
    this.#state = "skipping";
    this.#skipped = this.#lines.resume();
    return at;
  }

  #endSkipping(): void {
    this.#state = "skipped";
    this.#lines.noteClosed(this.#skipped);
  }

  #step(at: number): number {
    const line = this.#line;
    switch (this.#state) {
      case "before marker": {
        const found = this.#marker!.find(line, at);
        if (found < 0) return this.#settledEnd(at, this.#marker!.overlap);
        this.#state = "searching";
        this.#lines.noteMarkerEnd(found);
        return found;
      }
      case "searching":
        return this.#search(at);
      case "opening":
        return line.end;
      case "open":
        return this.#readHash(at);
      case "skipping":
        return this.#skip(at);
      case "skipped":
        return this.#skipDamaged(at);
    }
  }

  #search(from: number): number {
    const line = this.#line;
    const brace = line.bytes[from] === OPEN_BRACE ? from : this.#braces.find(line, from);
    const settledEnd = this.#settledEnd(from, MARGIN);
    const end = brace >= 0 && (brace === from || brace < settledEnd) ? brace : settledEnd;
    if (end === WAIT) return WAIT;
    const keyEnd = this.#lines.findLooseKeyEnd(from, end);
    if (keyEnd >= 0) return this.#resumeSkipping(keyEnd);
    const isCounted = this.#lines.isWatching || this.#enclosing.depth > 0;
    const at = isCounted ? this.#enclosing.passText(line.bytes, from, end) : end;
    return at !== brace || (brace > from && line.isPartial) ? at : this.#readBrace(brace);
  }

  /** The end of the line, short of the last bytes if they may be the start of something. */
  #settledEnd(at: number, overlap: number): number {
    const { end, isPartial } = this.#line;
    return !isPartial ? end : end - overlap > at ? end - overlap : WAIT;
  }

  #readBrace(brace: number): number {
    const line = this.#line;
    const { bytes } = line;
    const isKeyCut = line.isPartial && line.lacks(skipFirstKey(bytes, brace));
    if (isKeyCut && !line.exceeds(brace, this.#maxBytes + 2 * MARGIN)) return WAIT;
    const contents = classifyStart(bytes, brace);
    if (contents === "no") {
      this.#enclosing.depth++;
      return brace + 1;
    }
    this.#lines.noteHash(brace);
    const enclosureEnd = this.#enclosing.findEnd(line, brace);
    if (enclosureEnd !== "not enclosed") return this.#failAsEnclosed(brace, enclosureEnd);
    this.#begun = undefined;
    this.#isPairs = bytes[brace] !== OPEN_BRACE;
    this.#size = 0;
    const end = this.#readHash(brace);
    if (contents === "unknown" && this.#state === "open") this.#state = "opening";
    return end;
  }

  #readHash(first: number): number {
    const line = this.#line;
    const parser = this.#parser;
    const room = this.#maxBytes - this.#size;
    if (line.isPartial || line.exceeds(first, room)) {
      const end = new HashEnd(this.#countRest(this.#begun !== undefined)).find(line, first, room);
      if (end < 0 && line.exceeds(first, room) && !line.lacks(first + room)) {
        return this.#failAsTooLong(first);
      }
      if (end < 0 || line.lacks(end)) return this.#wait(first);
    }
    try {
      if (this.#parse(first)) return this.#accept(first);
    } catch (error) {
      return this.#fail(asFault(error));
    }
    this.#begun ??= line.placeOf(first);
    this.#size += parser.at - first + 1;
    this.#state = "open";
    return parser.at;
  }

  #parse(first: number): boolean {
    const { source } = this.#line;
    return this.#begun
      ? this.#parser.readNextLine(source, first)
      : this.#parser.readHash(source, first, Dialect.SCANNED);
  }

  #wait(first: number): number {
    const fault = this.#begun ? undefined : this.#line.checkDepth(first, () => this.#parse(first));
    return fault ? this.#fail(fault) : WAIT;
  }

  #accept(first: number): number {
    const line = this.#line;
    this.#state = "searching";
    const problem = offer(this.#sink, this.#parser.tape, this.#begun?.line ?? line.number);
    if (problem) this.#sink.reject({ ...problem, ...this.#begun ?? line.placeOf(first) });
    return this.#parser.at;
  }

  #fail(fault: Fault): number {
    this.#state = "skipping";
    this.#skipped = this.#countRest(true);
    this.#report(fault.problem, () => this.#line.placeOf(fault.offset));
    return this.#skipped.passFault(this.#line.bytes, this.#parser.at, fault);
  }

  #failAsTooLong(first: number): number {
    this.#state = "skipping";
    this.#skipped = this.#countRest(this.#begun !== undefined);
    this.#report(tooLong(this.#maxBytes), () => this.#begun ?? this.#line.placeOf(first));
    return first;
  }

  #failAsEnclosed(first: number, end: number | "out of sight"): number {
    const line = this.#line;
    if (end !== "out of sight") {
      this.#state = "skipped";
      this.#report(ENCLOSED, () => line.placeOf(first));
      return end;
    }
    if (line.lacks(first + this.#maxHead)) return WAIT;
    this.#state = "skipping";
    this.#skipped = new BracketCounter("logged", this.#enclosing.depth);
    this.#enclosing.depth = 0;
    this.#report(tooLong(this.#maxBytes), () => line.placeOf(first));
    return first;
  }

  #countRest(isParsedUpToHere: boolean): BracketCounter {
    const counter = new BracketCounter(this.#isPairs ? "pairs" : "logged");
    const parser = this.#parser;
    if (isParsedUpToHere) {
      counter.depth = this.#isPairs ? parser.openSquareBrackets : parser.openBraces;
    }
    return counter;
  }

  #skip(at: number): number {
    const settledEnd = this.#settledEnd(at, MARGIN);
    const end = this.#skipped.count(this.#line.bytes, at, settledEnd);
    if (end < 0) return settledEnd;
    this.#endSkipping();
    return end;
  }

  #skipDamaged(at: number): number {
    const line = this.#line;
    if (this.#lines.isInnerLine) return this.#settledEnd(at, MARGIN);
    const isInSight = !line.exceeds(at, this.#maxHead);
    if (isInSight && line.isPartial) return WAIT;
    this.#state = "searching";
    return isInSight ? this.#enclosing.findEndOfDamaged(line, at) : at;
  }

  /** Without a marker, a hash that does not parse is most often quoted code, and no error. */
  #report(problem: Problem, locate: () => Place): void {
    const isLimit = problem.code === "max-bytes" || problem.code === "max-depth";
    if (this.#marker || isLimit) this.#sink.reject({ ...problem, ...locate() });
    else this.#sink.notices?.countUnparsed(() => ({ ...problem, ...locate() }));
  }
}
