import { CR, LF, RECORD_SEPARATOR } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";

/** The record separator ends a line like the others, but does not count towards line numbers. */
export function isLineEnd(byte: number): boolean {
  return byte <= RECORD_SEPARATOR && (byte === LF || byte === CR || byte === RECORD_SEPARATOR);
}

export function findLineEnd(bytes: Uint8Array, at: number): number {
  while (!isLineEnd(bytes[at]!)) at++;
  return at;
}

/** Reads lines in place. Every line it is shown ends in a terminator, so it needs no bounds checks. */
export interface LineReader {
  /**
   * Reads the line at `start`, and returns where it ends. Finding the end is left to the reader,
   * which passes over the bytes anyway.
   */
  readLine(lines: ByteBuffer, start: number, line: number): number;
  /** Sees a line whose end has not arrived, and may shorten it to keep memory bounded. */
  previewLine?(partial: ByteBuffer, line: number): void;
  /** Whether a new reader would make the same of the lines that follow. The default is true. */
  readonly isBetweenInstructions?: boolean;
  end?(): void;
}

/** Collects UTF-8 that arrives in pieces, and shows it to a reader line by line. */
export class LineBuffer {
  readonly #reader: LineReader;
  readonly #buffer = new ByteBuffer();
  #line: number;
  #afterCR = false;
  #midLine = false;

  constructor(reader: LineReader, firstLine = 1) {
    this.#reader = reader;
    this.#line = firstLine;
  }

  get isBetweenInstructions(): boolean {
    return !this.#midLine && this.#reader.isBetweenInstructions !== false;
  }

  get isMidLine(): boolean {
    return this.#midLine;
  }

  get linesRead(): number {
    return this.#line - 1;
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
    let end = buffer.length;
    while (end > held && !isLineEnd(buffer.bytes[end - 1]!)) end--;
    if (end > held) {
      this.#readLines(end);
      buffer.dropFirst(end);
    }
    this.#midLine = buffer.length > 0;
    if (this.#midLine) {
      this.#afterCR = false;
      buffer.bytes[buffer.length] = LF;
      this.#reader.previewLine?.(buffer, this.#line);
    }
  }

  #readLines(end: number): void {
    const buffer = this.#buffer;
    const { bytes } = buffer;
    let at = this.#afterCR && bytes[0] === LF ? 1 : 0;
    while (at < end) {
      at = this.#reader.readLine(buffer, at, this.#line);
      const terminator = bytes[at++];
      if (terminator === LF || terminator === CR) this.#line++;
      if (terminator === CR && at < end && bytes[at] === LF) at++;
    }
    this.#afterCR = bytes[end - 1] === CR;
  }

  end(): void {
    if (this.#midLine) this.write(Uint8Array.of(LF));
    this.#reader.end?.();
  }
}
