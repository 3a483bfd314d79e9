import { OPEN_BRACE } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { Marking } from "../../engine/marking.ts";
import { isLineEnd, type LineCursor, type LineReader } from "../../input/lines.ts";
import type { Settings } from "../../options/settings.ts";
import { Dialect } from "../../parser/dialect.ts";
import { ENCLOSED, tooLong } from "../../parser/faults.ts";
import type { Place, Problem } from "../../rejection.ts";
import { BracketCounter, bracketsOpenIn } from "../bracket_counter.ts";
import { CurrentLine, MARGIN, WAIT } from "../current_line.ts";
import type { Form } from "../forms.ts";
import type { InstructionSink } from "../instruction_sink.ts";
import { OpenInstruction } from "../open_instruction.ts";
import { stripColours } from "./colour_codes.ts";
import { EnclosingBraces } from "./enclosing_braces.ts";
import { HashLines } from "./hash_lines.ts";
import { classifyContents, classifyStart, skipFirstKey } from "./hash_starts.ts";
import { LineSearch, noteUnmarked } from "./line_search.ts";
import { BRACE_MARKER, textMarker } from "./log_markers.ts";

const HASH: Form = {
  counted: "logged",
  ends: "at its bracket",
  margin: MARGIN,
  parse: (parser, source, first) => parser.readHash(source, first, Dialect.SCANNED),
};
/** The list of an `OrderedDict`. */
const PAIRS: Form = { ...HASH, counted: "pairs" };

/** The reader's state while no hash is open or being skipped. */
type IdleState =
  | "before marker"
  | "searching"
  /** A failed hash seems to have ended, and the rest of the line will tell. */
  | "after skipped";

/** `--scan`: finds the hashes in a log wherever they stand, and passes over all other text. */
export class ScanReader implements LineReader {
  readonly #maxBytes: number;
  /** How much of a line is held to find out whether a hash goes on in it. */
  readonly #maxHead: number;
  readonly #sink: InstructionSink;
  readonly #line: CurrentLine;
  readonly #hash: OpenInstruction;
  readonly #marker: LineSearch | undefined;
  readonly #braces = new LineSearch(BRACE_MARKER);
  /** The state at the start of each line, unless a hash continues in it. */
  readonly #initial: IdleState;
  #idle: IdleState;
  /** Whether the open `{` has ended its line, so that the next will tell if it starts a hash. */
  #isUnsure = false;
  readonly #enclosing: EnclosingBraces;
  #lines: HashLines;

  constructor(settings: Settings, sink: InstructionSink) {
    this.#maxBytes = settings.maxBytes;
    this.#maxHead = Math.max(settings.maxBytes, 4 * MARGIN);
    this.#sink = sink;
    this.#enclosing = new EnclosingBraces(this.#maxHead);
    this.#line = new CurrentLine(settings.maxBytes);
    this.#lines = new HashLines(this.#line);
    this.#hash = new OpenInstruction(settings, this.#line, {
      isLog: true,
      complete: () => this.#accept(),
      fail: (problem, locate) => this.#report(problem, locate),
    });
    if (settings.after) {
      this.#marker = new LineSearch(textMarker(settings.after, Marking.HASH_AFTER));
    }
    this.#idle = this.#initial = this.#marker ? "before marker" : "searching";
  }

  get isBetweenInstructions(): boolean {
    return !this.#isInHash;
  }

  get #isInHash(): boolean {
    return this.#hash.state !== "closed";
  }

  /** Whether the meaning of the line that is about to start depends on the lines before it. */
  get #needsContext(): boolean {
    return this.#isInHash || this.#idle !== this.#initial || this.#lines.hasFailedHash;
  }

  skipLines(lines: ByteBuffer, cursor: LineCursor): void {
    if (this.#needsContext || this.#line.resumeAt !== undefined) return;
    if (this.#marker && this.#sink.notices?.wantsSkippedLines) return;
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
    if (found >= 0 || this.#needsContext || line.resumeAt !== undefined) {
      const isAtBrace = !this.#marker && !this.#needsContext && line.resumeAt === undefined;
      let at = isAtBrace ? found : line.resumeAt ?? this.#beginLine(from, found);
      do at = this.#step(at); while (!isLineEnd(lines.bytes[at]!));
      this.#endLine();
    }
    if (found < 0 && this.#marker) noteUnmarked(line, this.#sink.notices);
    line.finish();
    return search.lineEnd;
  }

  previewLine(partial: ByteBuffer, number: number): void {
    const line = this.#line;
    line.show(partial, 0, number, true);
    if (!line.isDueForPreview || line.lacks(0, 4 * MARGIN)) return;
    const from = line.skipByteOrderMark();
    stripColours(line, from);
    const isUndecided = line.resumeAt === undefined && this.#needsContext;
    if (isUndecided && !line.exceeds(from, this.#maxHead)) return line.postponePreview(from);
    let at = line.resumeAt ?? this.#beginLine(from, this.#marker?.find(line, from) ?? -1);
    for (let next; !line.lacks(at, MARGIN + 1) && (next = this.#step(at)) !== WAIT;) at = next;
    line.resumeAt = line.dropBefore(at);
    line.postponePreview(line.resumeAt);
  }

  end(): void {
    if (this.#isInHash) this.#leaveHash();
    // The library shows one text after another to the same reader.
    this.#lines = new HashLines(this.#line);
  }

  /** Decides whether a hash goes on in this line. Returns where to read from. */
  #beginLine(start: number, afterMarker: number): number {
    if (!this.#needsContext) return start;
    const markerEnd = this.#marker && afterMarker - start <= this.#maxHead ? afterMarker : -1;
    if (markerEnd >= 0) this.#lines.noteMarkerEnd(markerEnd);
    if (this.#isInHash) {
      const first = this.#lines.findRest(markerEnd);
      if (first >= 0) return this.#continueHash(start, first, markerEnd);
      this.#leaveHash();
    }
    const first = this.#lines.findFailedRest(markerEnd);
    return first < 0 ? start : this.#resumeSkipping(first);
  }

  #continueHash(start: number, first: number, markerEnd: number): number {
    if (this.#hash.state !== "open" || !this.#isUnsure) return first;
    const isSure = this.#hash.parser.isInComment || this.#lines.isIndentedFurther(markerEnd);
    const contents = isSure ? "yes" : classifyContents(this.#line.bytes, first);
    this.#isUnsure = contents === "unknown";
    if (contents !== "no") return first;
    this.#hash.close();
    return start;
  }

  #endLine(): void {
    const hash = this.#hash;
    const skipped = hash.state === "skipping" ? hash.rest : undefined;
    hash.endLine();
    if (skipped && !this.#isInHash) this.#lines.noteClosed(skipped);
    this.#idle = this.#initial;
    this.#lines.endLine(this.#isInHash, this.#enclosing.unmatchedClosers, skipped);
    this.#enclosing.endLine();
  }

  #leaveHash(): void {
    const { parser, form, rest } = this.#hash;
    const unfinished = this.#hash.close();
    if (!unfinished) return this.#lines.watch(rest);
    const report = () => this.#report(unfinished, () => unfinished);
    this.#lines.watch(bracketsOpenIn(parser, form.counted), this.#isUnsure ? report : undefined);
    if (!this.#isUnsure) report();
  }

  #resumeSkipping(at: number): number {
    this.#hash.startSkipping(this.#lines.resume());
    return at;
  }

  #step(at: number): number {
    const line = this.#line;
    const { state } = this.#hash;
    switch (state === "closed" ? this.#idle : state) {
      case "before marker": {
        const found = this.#marker!.find(line, at);
        if (found < 0) return this.#settledEnd(at, this.#marker!.overlap);
        this.#idle = "searching";
        this.#lines.noteMarkerEnd(found);
        return found;
      }
      case "searching":
        return this.#search(at);
      case "open":
        return this.#isUnsure && isLineEnd(line.bytes[at]!)
          ? at
          : this.#parsed(this.#hash.readOn(at));
      case "skipping":
        return this.#skip(at);
      case "after skipped":
        return this.#skipDamaged(at);
    }
  }

  #search(from: number): number {
    const line = this.#line;
    const brace = line.bytes[from] === OPEN_BRACE ? from : this.#braces.find(line, from);
    const settledEnd = this.#settledEnd(from, MARGIN);
    const end = brace >= 0 && (brace === from || brace < settledEnd) ? brace : settledEnd;
    if (end === WAIT) return WAIT;
    const keyEnd = this.#lines.findFailedKeyEnd(from, end);
    if (keyEnd >= 0) return this.#resumeSkipping(keyEnd);
    const isCounted = this.#lines.hasFailedHash || this.#enclosing.depth > 0;
    const at = isCounted ? this.#enclosing.passText(line.bytes, from, end) : end;
    return at !== brace || (brace > from && line.isPartial) ? at : this.#readBrace(brace);
  }

  /** How far it is safe to read: in a partial line, the last `overlap` bytes are left for later. */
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
    this.#isUnsure = contents === "unknown";
    return this.#parsed(this.#hash.begin(brace, bytes[brace] === OPEN_BRACE ? HASH : PAIRS));
  }

  /** Notes a trailing comment, and passes on `at`, which is where the parser stopped. */
  #parsed(at: number): number {
    const { state, parser: { commentStart } } = this.#hash;
    if (at !== WAIT && state === "open" && commentStart >= 0) this.#lines.noteComment(commentStart);
    return at;
  }

  #accept(): void {
    this.#idle = "searching";
    const refusal = this.#hash.offerTo(this.#sink);
    if (refusal) this.#sink.reject(refusal);
  }

  #failAsEnclosed(first: number, end: number | "out of reach"): number {
    const line = this.#line;
    if (end !== "out of reach") {
      this.#idle = "after skipped";
      this.#report(ENCLOSED, () => line.placeOf(first));
      return end;
    }
    if (line.lacks(first + this.#maxHead)) return WAIT;
    this.#hash.startSkipping(new BracketCounter("logged", this.#enclosing.depth));
    this.#enclosing.depth = 0;
    this.#report(tooLong(this.#maxBytes), () => line.placeOf(first));
    return first;
  }

  #skip(at: number): number {
    const end = this.#hash.skip(at, this.#settledEnd(at, MARGIN));
    if (this.#isInHash) return end;
    this.#idle = "after skipped";
    this.#lines.noteClosed(this.#hash.rest);
    return end;
  }

  #skipDamaged(at: number): number {
    const line = this.#line;
    if (this.#lines.isInnerLine) return this.#settledEnd(at, MARGIN);
    const isInReach = !line.exceeds(at, this.#maxHead);
    if (isInReach && line.isPartial) return WAIT;
    this.#idle = "searching";
    return isInReach ? this.#enclosing.findEndOfDamaged(line, at) : at;
  }

  /** Without a marker, a hash that does not parse is most often quoted code, and no error. */
  #report(problem: Problem, locate: () => Place): void {
    const isLimit = problem.code === "max-bytes" || problem.code === "max-depth";
    if (this.#marker || isLimit) this.#sink.reject({ ...problem, ...locate() });
    else this.#sink.notices?.countUnparsed(() => ({ ...problem, ...locate() }));
  }
}
