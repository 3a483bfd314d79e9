import { CR, LF, NUL, RECORD_SEPARATOR } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";

/** Input is processed in slices of this size, so that a huge chunk does not mean a huge buffer. */
export const SLICE = 65_536;

/** The record separator ends a line like the others, but does not count towards line numbers. */
export function isLineEnd(byte: number): boolean {
  return byte <= RECORD_SEPARATOR && (byte === LF || byte === CR || byte === RECORD_SEPARATOR);
}

export function findLineEnd(bytes: Uint8Array, at: number): number {
  while (!isLineEnd(bytes[at]!)) at++;
  return at;
}

/** Where the buffer's last line starts, or `start` if no line ends after that. */
function findLastLineStart({ bytes, view, length: end }: ByteBuffer, start: number): number {
  for (; end > start; end--) {
    // A line can be very long, so skip four bytes at a time while none is a control character.
    for (
      let word;
      end > start + 4 && ((word = view.getInt32(end - 4)) - 0x20202020 & ~word & 0x80808080) === 0;
    ) end -= 4;
    if (isLineEnd(bytes[end - 1]!)) break;
  }
  return end;
}

/** Where the next line starts (`at`), its number, and where the buffer's complete lines end. */
export interface LineCursor {
  at: number;
  line: number;
  end: number;
}

/** Why lines are not being read: a comment is open, or `__END__` has turned off all the rest. */
export type Ignoring = "comment" | "all";

/** Reads lines in place. Every line has a terminator, so a reader needs no bounds checks. */
export interface LineReader {
  /**
   * Reads the line at `start`, and returns where it ends. Finding the end is left to the reader,
   * which passes over the bytes anyway.
   */
  readLine(lines: ByteBuffer, start: number, line: number): number;
  /**
   * A fast path that may consume some lines and move `cursor` past them. It must leave alone any
   * line that Docker or CRI may have wrapped.
   */
  skipLines?(lines: ByteBuffer, cursor: LineCursor): void;
  /** Looks at a line whose end has not arrived, and may shorten it to keep memory bounded. */
  previewLine?(partial: ByteBuffer, line: number): void;
  /** Whether a new reader would read the following lines the same way. The default is true. */
  readonly isBetweenInstructions?: boolean;
  /** Set while the reader is ignoring whole lines. */
  readonly ignoring?: Ignoring | undefined;
  /** Whether the reader is shown NUL bytes at the start of a line. By default they are skipped. */
  readonly seesLeadingNuls?: boolean;
  /** Whether the reader holds part of a split container line, whose rest may be in another file. */
  readonly awaitsPiece?: boolean;
  /** Whether a line that starts with `head` may be a piece of a split container line. */
  mayBePiece?(head: Uint8Array): boolean;
  end?(): void;
}

/** Collects UTF-8 that arrives in pieces, and shows it to a reader line by line. */
export class LineBuffer {
  readonly #reader: LineReader;
  readonly #buffer = new ByteBuffer();
  readonly #cursor: LineCursor = { at: 0, line: 1, end: 0 };
  #afterCR = false;
  #midLine = false;
  /** The length of the longest partial line that the reader has kept after a preview. */
  #longestKept = 0;

  constructor(reader: LineReader, firstLine = 1) {
    this.#reader = reader;
    this.#cursor.line = firstLine;
  }

  get isBetweenInstructions(): boolean {
    return !this.#midLine && this.#reader.isBetweenInstructions !== false;
  }

  get ignoring(): Ignoring | undefined {
    return this.#reader.ignoring;
  }

  get isMidLine(): boolean {
    return this.#midLine;
  }

  get linesRead(): number {
    return this.#cursor.line - 1;
  }

  /** The buffered part of the line whose end has not arrived. */
  get partial(): Uint8Array {
    return this.#buffer.bytes.subarray(0, this.#buffer.length);
  }

  write(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    const buffer = this.#buffer;
    const held = buffer.length;
    buffer.pushBytes(chunk);
    buffer.noteFill();
    const end = findLastLineStart(buffer, held);
    if (end > held) this.#readLines(end);
    if (!this.#midLine) {
      const next = this.#skipLeadingNuls(end);
      if (next > end) this.#afterCR = false;
      if (next > 0) buffer.dropFirst(next);
    }
    this.#midLine = buffer.length > 0;
    if (this.#midLine) {
      this.#afterCR = false;
      buffer.bytes[buffer.length] = LF;
      // After a full slice more input is likely to follow at once, so previewing a line of the
      // usual length would be wasted work.
      const isUsual = end > held || buffer.length < this.#longestKept * 2;
      if (chunk.length < SLICE || !isUsual) this.#preview();
    }
  }

  #preview(): void {
    this.#reader.previewLine?.(this.#buffer, this.#cursor.line);
    this.#longestKept = Math.max(this.#longestKept, this.#buffer.length);
  }

  #readLines(end: number): void {
    const buffer = this.#buffer;
    const { bytes } = buffer;
    const reader = this.#reader;
    const cursor = this.#cursor;
    cursor.at = this.#afterCR && bytes[0] === LF ? 1 : 0;
    cursor.end = end;
    for (reader.skipLines?.(buffer, cursor); cursor.at < end; reader.skipLines?.(buffer, cursor)) {
      const start = this.#midLine && cursor.at === 0 ? 0 : this.#skipLeadingNuls(cursor.at);
      let at = reader.readLine(buffer, start, cursor.line);
      const terminator = bytes[at++];
      if (terminator === LF || terminator === CR) cursor.line++;
      if (terminator === CR && at < end && bytes[at] === LF) at++;
      cursor.at = at;
    }
    this.#afterCR = bytes[end - 1] === CR;
    this.#midLine = false;
  }

  /** Skips the NUL bytes that start a line where a log was truncated while it was being written. */
  #skipLeadingNuls(at: number): number {
    const { bytes, length } = this.#buffer;
    if (bytes[at] !== NUL || this.#reader.seesLeadingNuls) return at;
    while (at < length && bytes[at] === NUL) at++;
    return at;
  }

  end(): void {
    if (this.#midLine) this.write(Uint8Array.of(LF));
    this.#reader.end?.();
  }
}
