import { ESCAPE } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { isLineEnd, type LineCursor } from "../../input/lines.ts";
import type { Notices } from "../../records/notices.ts";
import type { CurrentLine } from "../current_line.ts";
import { stripColours } from "./colour_codes.ts";
import { findHash } from "./hash_starts.ts";
import type { LogMarker } from "./log_markers.ts";
import { StopFinder } from "./stop_finder.ts";

/** Searches the lines of a log for a marker, as they would look without their colour codes. */
export class LineSearch {
  readonly marker: LogMarker;
  readonly #stops: StopFinder;
  /** Where the last search stopped, and whether it had passed an escape byte. */
  #stoppedAt = 0;
  #sawEscape = false;
  /** Where the line that was given to `findFirst` ended before its colour codes were taken out. */
  lineEnd = 0;

  constructor(marker: LogMarker) {
    this.marker = marker;
    this.#stops = new StopFinder(marker.text);
  }

  /** How much of a line's end has to be kept, in case the marker and what follows are cut there. */
  get overlap(): number {
    return this.marker.text.length + 1024;
  }

  skipLines(lines: ByteBuffer, cursor: LineCursor): void {
    this.#stops.skipLines(lines, cursor);
  }

  /** Like `find`, but also finds the line's end and removes its colour codes. */
  findFirst(line: CurrentLine, from: number): number {
    const { bytes } = line;
    const isUnedited = !line.isPartial && line.resumeAt === undefined;
    const found = this.find(line, from, isUnedited);
    let end = this.#stoppedAt;
    for (; !isLineEnd(bytes[end]!); end = this.#stops.next(line.source, end + 1, isUnedited)) {
      if (bytes[end] === ESCAPE) this.#sawEscape = true;
    }
    this.lineEnd = end;
    line.noteEnd(end);
    return this.#sawEscape && stripColours(line, from) ? this.find(line, from) : found;
  }

  /** Where the instruction starts that the first marker from `from` on announces, or -1. */
  find(line: CurrentLine, from: number, isUnedited = false): number {
    const { bytes, start } = line;
    this.#sawEscape = false;
    for (let at = from;; at++) {
      at = this.#stops.next(line.source, at, isUnedited);
      this.#stoppedAt = at;
      if (isLineEnd(bytes[at]!)) return -1;
      if (bytes[at] === ESCAPE) this.#sawEscape = true;
      const found = this.marker.match(bytes, start, at);
      if (found >= 0) return found;
    }
  }
}

/** Notes whether a line without the marker has a hash, for the hint given if no line matches. */
export function noteUnmarked({ bytes, start }: CurrentLine, notices: Notices | undefined): void {
  if (notices?.wantsSkippedLines) notices.hasSkippedHash = findHash(bytes, start) >= 0;
}
