import { CR, LF, NUL, RECORD_SEPARATOR } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";

/** Input is taken in slices, so that the size of a chunk does not decide how much is held. */
export const SLICE = 65_536;

/** The record separator ends a line like the others, but does not count towards line numbers. */
export function isLineEnd(byte: number): boolean {
  return byte <= RECORD_SEPARATOR && (byte === LF || byte === CR || byte === RECORD_SEPARATOR);
}

export function findLineEnd(bytes: Uint8Array, at: number): number {
  while (!isLineEnd(bytes[at]!)) at++;
  return at;
}

function findLastLineStart({ bytes, view, length: end }: ByteBuffer, start: number): number {
  for (; end > start; end--) {
    // A line can be very long, so four bytes go at once if none of them is a control.
    for (
      let word;
      end > start + 4 && ((word = view.getInt32(end - 4)) - 0x20202020 & ~word & 0x80808080) === 0;
    ) end -= 4;
    if (isLineEnd(bytes[end - 1]!)) break;
  }
  return end;
}

/** The start of the next line and its number, and where the whole lines end. */
export interface LineCursor {
  at: number;
  line: number;
  end: number;
}

export type Ignoring = "comment" | "all";

/** Reads lines in place. Every line it is shown ends in a terminator, so it needs no bounds checks. */
export interface LineReader {
  /**
   * Reads the line at `start`, and returns where it ends. Finding the end is left to the reader,
   * which passes over the bytes anyway.
   */
  readLine(lines: ByteBuffer, start: number, line: number): number;
  /** May move `cursor` past lines that it has a quicker way with, and that cannot be a container's. */
  skipLines?(lines: ByteBuffer, cursor: LineCursor): void;
  /** Sees a line whose end has not arrived, and may shorten it to keep memory bounded. */
  previewLine?(partial: ByteBuffer, line: number): void;
  /** Whether a new reader would make the same of the lines that follow. The default is true. */
  readonly isBetweenInstructions?: boolean;
  /** Set while whole lines go by unread: in a comment that is open, or after `__END__`. */
  readonly ignoring?: Ignoring | undefined;
  /** Whether NUL bytes at the start of a line are damage that it has to see. */
  readonly seesHoles?: boolean;
  /** Whether it joins lines from pieces, and waits for one that may be in another file. */
  readonly awaitsPiece?: boolean;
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
  /** The most that the reader has kept of a line after seeing it. */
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

  /** What is held of the line whose end has not arrived. */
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
      const next = this.#skipHole(end);
      if (next > end) this.#afterCR = false;
      if (next > 0) buffer.dropFirst(next);
    }
    this.#midLine = buffer.length > 0;
    if (this.#midLine) {
      this.#afterCR = false;
      buffer.bytes[buffer.length] = LF;
      // After a full slice more is most likely on its way, so a line of a usual length can wait.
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
      const start = this.#midLine && cursor.at === 0 ? 0 : this.#skipHole(cursor.at);
      let at = reader.readLine(buffer, start, cursor.line);
      const terminator = bytes[at++];
      if (terminator === LF || terminator === CR) cursor.line++;
      if (terminator === CR && at < end && bytes[at] === LF) at++;
      cursor.at = at;
    }
    this.#afterCR = bytes[end - 1] === CR;
    this.#midLine = false;
  }

  /** Passes the NUL bytes that start a line where a log was truncated under its writer. */
  #skipHole(at: number): number {
    const { bytes, length } = this.#buffer;
    if (bytes[at] !== NUL || this.#reader.seesHoles) return at;
    while (at < length && bytes[at] === NUL) at++;
    return at;
  }

  end(): void {
    if (this.#midLine) this.write(Uint8Array.of(LF));
    this.#reader.end?.();
  }
}
