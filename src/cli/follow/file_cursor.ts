import { CR, LF } from "../../bytes/ascii.ts";
import { slices, TextInput } from "../../input/text_input.ts";
import type { Settings } from "../../options.ts";
import { readerFor } from "../../readers/instruction_input.ts";
import type { InstructionSink } from "../../readers/instruction_sink.ts";
import type { Bookmark } from "../state/position_file.ts";
import type { Trail } from "../state/trail.ts";

/** No text starts with this many zeros. */
const SMALLEST_HOLE = 16;

/** Reads a file's content on from its bookmark, and knows at any moment where that should be. */
export class FileCursor {
  readonly bookmark: Bookmark;
  readonly input: TextInput;
  /** All that has been given to `write`. */
  read: Trail;
  /** What the bookmark's mark has to cover unless `#start` says all that there is to say. */
  #known: Trail;
  /** The last line start that was between instructions. */
  #start: { trail: Trail; line: number };
  /** How many instructions have come since then, and how many of those had been folded before. */
  #seen = 0;
  #foldedBefore: number;

  /** `start` and `known` are the file's trails at the bookmark's offset and at its mark. */
  constructor(
    bookmark: Bookmark,
    start: Trail,
    known: Trail,
    settings: Settings,
    sink: InstructionSink,
  ) {
    this.bookmark = bookmark;
    this.read = start;
    this.#known = known;
    this.#start = { trail: start, line: bookmark.line };
    this.#foldedBefore = bookmark.folded;
    const counted = (count: number): void => void (this.#seen += count);
    const reader = readerFor(settings, {
      accept: (tape, line) => {
        if (this.#seen++ >= this.#foldedBefore) sink.accept(tape, line);
      },
      acceptLines: (lines, cursor, marker) => {
        if (this.#seen >= this.#foldedBefore) sink.acceptLines?.(lines, cursor, marker, counted);
      },
      reject: (rejection) => {
        if (this.#seen >= this.#foldedBefore) sink.reject(rejection);
      },
      notices: sink.notices,
    });
    this.input = new TextInput(reader, settings.encoding, start.size > 0 ? bookmark : undefined);
  }

  /** Lets the file be known by the next chunk, before any of that is folded. */
  preview(chunk: Uint8Array): void {
    if (this.read.size + chunk.length > this.#known.size) this.#known = this.read.extended(chunk);
  }

  /** Calls `flush` whenever a piece of the chunk has been folded. */
  write(chunk: Uint8Array, flush: () => void): void {
    const before = this.read;
    this.read = before.extended(chunk);
    const fold = (start: number, end: number): void => {
      for (const slice of slices(chunk.subarray(start, end))) {
        this.input.write(slice);
        flush();
      }
    };
    let head = this.input.encoding ? 0 : skipHole(chunk);
    for (; !this.input.encoding && head < chunk.length; head++) fold(head, head + 1);
    const lineStart = findLastLineStart(chunk, before.size, this.input.encoding);
    fold(head, lineStart);
    if (lineStart >= head && lineStart > 0 && this.input.isBetweenInstructions) {
      this.#start = {
        trail: before.extended(chunk.subarray(0, lineStart)),
        line: this.input.lines.linesRead + 1,
      };
      this.#foldedBefore = Math.max(this.#foldedBefore - this.#seen, 0);
      this.#seen = 0;
    }
    fold(Math.max(head, lineStart), chunk.length);
  }

  updateBookmark(): void {
    const { trail, line } = this.#start;
    const folded = Math.max(this.#seen, this.#foldedBefore);
    const known = folded > 0 || trail.size === 0 ? this.#known : trail;
    const mark = known.size === this.bookmark.mark.size ? this.bookmark.mark : known.mark;
    Object.assign(this.bookmark, {
      mark,
      offset: trail.size,
      line,
      folded,
      encoding: this.input.encoding,
    });
  }
}

/** A writer that does not append leaves zeros where its file has been truncated. */
function skipHole(chunk: Uint8Array): number {
  const end = chunk.findIndex((byte) => byte !== 0);
  const length = end < 0 ? chunk.length : end;
  return length < SMALLEST_HOLE ? 0 : length;
}

/** Where the last line in a chunk at `offset` starts, or 0. A CR counts only if no LF follows. */
function findLastLineStart(chunk: Uint8Array, offset: number, encoding = "utf-8"): number {
  const width = encoding.startsWith("utf-16") ? 2 : encoding.startsWith("utf-32") ? 4 : 1;
  const view = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
  const isLittle = encoding.endsWith("le");
  const last = chunk.length - (offset + chunk.length) % width - width;
  for (let at = last; at >= 0; at -= width) {
    const unit = width === 1
      ? chunk[at]
      : width === 2
      ? view.getUint16(at, isLittle)
      : view.getUint32(at, isLittle);
    if (unit === LF || (unit === CR && at < last)) return at + width;
  }
  return 0;
}
