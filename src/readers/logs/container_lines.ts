import { hasText, LF } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { findLineEnd, LineBuffer, type LineCursor, type LineReader } from "../../input/lines.ts";
import { encodeStrictly } from "../../input/transcoders.ts";
import * as forms from "./containers.ts";

const { CONTAINER_HEAD, criStream, findCriTag, mayBeDockerLine, skipCriPrefix } = forms;
const LINE_END = Uint8Array.of(LF);
const FULL_TAG = encodeStrictly("F ");
/** Docker splits at 16 KiB, and an escape makes six bytes of one. */
const LONGEST_DOCKER_LINE = 131_072;
/** Well below the longest string that engines allow. */
const MAX_DECODED = 2 ** 28;

/** Joins the pieces that a container printed to one stream, stdout or stderr, for its reader. */
class ContainerStream implements LineReader {
  readonly reader: LineReader;
  readonly lines: LineBuffer = new LineBuffer(this);
  /** The line of the file that has the first piece. */
  line = 0;

  constructor(reader: LineReader) {
    this.reader = reader;
  }

  get isBetweenInstructions(): boolean {
    return this.reader.isBetweenInstructions !== false;
  }

  readLine(lines: ByteBuffer, start: number): number {
    return this.reader.readLine(lines, start, this.line);
  }

  previewLine(partial: ByteBuffer): void {
    this.reader.previewLine?.(partial, this.line);
  }

  end(): void {
    this.reader.end?.();
  }

  write(piece: Uint8Array, line: number): void {
    if (!this.lines.isMidLine) this.line = line;
    this.lines.write(piece);
  }
}

/** Unwraps Docker's lines, joins those that Docker or CRI has split, and passes the others on. */
export class ContainerLines implements LineReader {
  readonly #makeReader: () => LineReader;
  readonly #plain: LineReader;
  readonly #streams = new Map<forms.StreamName, ContainerStream>();
  readonly #maxDockerLine: number;
  /** Where the rest of a line goes whose start was passed on before its end had arrived. */
  #route: "plain" | { stream: ContainerStream; isLastPiece: boolean } | undefined;

  constructor(makeReader: () => LineReader, maxBytes: number) {
    this.#makeReader = makeReader;
    this.#plain = makeReader();
    this.#maxDockerLine = Math.min(Math.max(maxBytes, LONGEST_DOCKER_LINE), MAX_DECODED);
  }

  get isBetweenInstructions(): boolean {
    return this.#plain.isBetweenInstructions !== false &&
      [...this.#streams.values()].every(({ lines }) => lines.isBetweenInstructions);
  }

  get awaitsPiece(): boolean {
    return [...this.#streams.values()].some(({ lines }) => lines.isMidLine);
  }

  mayBePiece(head: Uint8Array): boolean {
    return findCriTag(head, 0) >= 0 || mayBeDockerLine(head, 0);
  }

  skipLines(lines: ByteBuffer, cursor: LineCursor): void {
    if (this.#route === undefined) this.#plain.skipLines?.(lines, cursor);
  }

  readLine(lines: ByteBuffer, start: number, line: number): number {
    const { bytes } = lines;
    if (this.#route === undefined) {
      const end = this.#readWrapped(lines, start, line);
      if (end >= 0) return end;
      start = this.#routeCri(bytes, start, line);
    }
    const route = this.#route;
    this.#route = undefined;
    if (typeof route !== "object") return this.#plain.readLine(lines, start, line);
    const end = findLineEnd(bytes, start);
    route.stream.write(bytes.subarray(start, end), line);
    if (route.isLastPiece) route.stream.write(LINE_END, line);
    return end;
  }

  previewLine(partial: ByteBuffer, line: number): void {
    const { bytes, length } = partial;
    let start = 0;
    if (this.#route === undefined) {
      if (length <= (mayBeDockerLine(bytes, 0) ? this.#maxDockerLine : CONTAINER_HEAD)) return;
      start = this.#routeCri(bytes, 0, line);
    }
    const route = this.#route ??= "plain";
    if (route === "plain") return this.#plain.previewLine?.(partial, line);
    route.stream.write(bytes.subarray(start, length), line);
    partial.length = 0;
  }

  end(): void {
    this.#plain.end?.();
    for (const { lines } of this.#streams.values()) lines.end();
  }

  /** Reads a Docker line, or a CRI line that is not split. Returns its end, or -1 for any other. */
  #readWrapped(lines: ByteBuffer, start: number, line: number): number {
    const { bytes } = lines;
    const tag = findCriTag(bytes, start);
    if (tag >= 0) {
      const stream = this.#stream(criStream(bytes, tag));
      const isWhole = hasText(bytes, tag, "F") && !stream.lines.isMidLine;
      return isWhole ? stream.reader.readLine(lines, start, line) : -1;
    }
    const first = hasText(bytes, start, "\xef\xbb\xbf") ? start + 3 : start;
    if (!mayBeDockerLine(bytes, first)) return -1;
    const end = findLineEnd(bytes, first);
    const record = end - first <= this.#maxDockerLine &&
      forms.unwrapDockerLine(bytes.subarray(first, end));
    if (!record) return -1;
    this.#stream(record.stream).write(encodeStrictly(record.log), line);
    return end;
  }

  /** Sets the route if the line is CRI's, and returns where its piece starts. */
  #routeCri(bytes: Uint8Array, start: number, line: number): number {
    const tag = findCriTag(bytes, start);
    if (tag < 0) return start;
    const stream = this.#stream(criStream(bytes, tag));
    this.#route = { stream, isLastPiece: hasText(bytes, tag, "F") };
    // The joined line looks like one that was never split, so a marker may name the prefix.
    if (!stream.lines.isMidLine) {
      stream.write(bytes.subarray(start, tag), line);
      stream.write(FULL_TAG, line);
    }
    return skipCriPrefix(bytes, start);
  }

  #stream(name: forms.StreamName): ContainerStream {
    let stream = this.#streams.get(name);
    if (!stream) this.#streams.set(name, stream = new ContainerStream(this.#makeReader()));
    return stream;
  }
}
