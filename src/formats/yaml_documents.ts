import { CR, DOT, LF, MINUS, PERCENT, POUND, SPACE, TAB } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { findLineEnd, type LineReader } from "../input/lines.ts";
import { isByteOrderMark } from "../parser/characters.ts";
import { EXCERPT_REACH } from "../readers/place.ts";

const MARKER_LENGTH = "---".length;
const BYTE_ORDER_MARK_LENGTH = 3;
/** This many bytes of a line show whether it starts with a marker. */
const LINE_HEAD = BYTE_ORDER_MARK_LENGTH + MARKER_LENGTH + 1;

/** This many bytes of a line are enough for the excerpt in a message. */
const EXCERPT_BYTES = 2 * EXCERPT_REACH;

/** Takes the documents of a stream, each with the number of its first line. */
export interface DocumentHandler {
  read(source: ByteBuffer, line: number): void;
  /** Takes the start of a document that is too long. */
  refuse(head: ByteBuffer, line: number): void;
}

/**
 * Divides a YAML stream into its documents, and gives each the line ending LF. This needs no
 * parser, because YAML allows no line of content to start with the markers `---` and `...`.
 */
export class DocumentSplitter implements LineReader {
  readonly seesLeadingNuls = true;
  readonly #maxBytes: number;
  readonly #handler: DocumentHandler;
  readonly #text = new ByteBuffer();
  #firstLine = 0;
  #lastLine = 0;
  #isTooLong = false;
  /** Whether there has been more than comments and directives, which may stand before `---`. */
  #hasBegun = false;

  constructor(maxBytes: number, handler: DocumentHandler) {
    this.#maxBytes = maxBytes;
    this.#handler = handler;
  }

  get isBetweenInstructions(): boolean {
    return this.#text.length === 0;
  }

  readLine(lines: ByteBuffer, start: number, line: number): number {
    const { bytes } = lines;
    const end = findLineEnd(bytes, start);
    // What follows a record separator has the same number, and is no new line to YAML.
    const isNewLine = line !== this.#lastLine;
    this.#lastLine = line;
    // Where `cat` has joined files, any line may start with a byte order mark.
    if (isByteOrderMark(bytes, start)) start += BYTE_ORDER_MARK_LENGTH;
    if (isNewLine && this.#hasBegun && isMarker(bytes, start, MINUS)) this.#endDocument();
    this.#hasBegun ||= !isPrefixLine(bytes, start);
    this.#append(lines, start, end, line);
    if (isNewLine && isMarker(bytes, start, DOT)) this.#endDocument();
    return end;
  }

  /** Keeps only enough of a long line to see that it is too long. */
  previewLine(partial: ByteBuffer): void {
    partial.length = Math.min(partial.length, this.#maxBytes + LINE_HEAD);
  }

  end(): void {
    if (this.#text.length > 0) this.#endDocument();
    this.#lastLine = 0;
  }

  #append(lines: ByteBuffer, start: number, end: number, line: number): void {
    if (this.#isTooLong) return;
    const text = this.#text;
    if (text.length === 0) this.#firstLine = line;
    // The last line ending does not count, as the input may not have had one.
    this.#isTooLong = text.length + end - start > this.#maxBytes;
    text.pushPart(lines, start, this.#isTooLong ? Math.min(end, start + EXCERPT_BYTES) : end);
    text.push(lines.bytes[end] === CR || this.#isTooLong ? LF : lines.bytes[end]!);
    if (this.#isTooLong) this.#handler.refuse(text, this.#firstLine);
  }

  #endDocument(): void {
    if (!this.#isTooLong) this.#handler.read(this.#text, this.#firstLine);
    this.#text.length = 0;
    this.#isTooLong = this.#hasBegun = false;
  }
}

function isMarker(bytes: Uint8Array, at: number, sign: number): boolean {
  if (bytes[at] !== sign || bytes[at + 1] !== sign || bytes[at + 2] !== sign) return false;
  const next = bytes[at + MARKER_LENGTH];
  return next === LF || next === CR || next === SPACE || next === TAB;
}

/** Whether a line is blank, a comment or a directive. */
function isPrefixLine(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] === PERCENT) return true;
  while (bytes[at] === SPACE || bytes[at] === TAB) at++;
  return bytes[at] === POUND || bytes[at] === LF || bytes[at] === CR;
}
