import { CR, ESCAPE, LF, RECORD_SEPARATOR } from "../bytes/ascii.ts";
import { stripColourCodes } from "../input/colour_codes.ts";
import { findLineEnd, isLineEnd } from "../input/lines.ts";
import type { CurrentLine } from "./current_line.ts";
import type { LogMarker } from "./log_markers.ts";

/** Searches the lines of a log for a marker, as they would look without their colour codes. */
export class LineSearch {
  readonly #marker: LogMarker;
  /** The bytes at which the search has to look twice. */
  readonly #stops = new Uint8Array(256);
  /** Where the last search stopped, and whether it had passed an escape byte. */
  #stoppedAt = 0;
  #sawEscape = false;
  /** Where the line that was given to `findFirst` ended before its colour codes were taken out. */
  lineEnd = 0;

  constructor(marker: LogMarker) {
    this.#marker = marker;
    for (const byte of [LF, CR, RECORD_SEPARATOR, ESCAPE, ...marker.initials]) {
      this.#stops[byte] = 1;
    }
  }

  /** How much of a line's end has to be kept, in case the marker and what follows are cut there. */
  get overlap(): number {
    return this.#marker.length + 1024;
  }

  /** The same as `find`, and takes the colour codes out if the line matters or may matter. */
  findFirst(line: CurrentLine, from: number): number {
    const { bytes } = line;
    const found = this.find(line, from);
    const end = this.lineEnd = findLineEnd(bytes, this.#stoppedAt);
    return (found >= 0 || this.#sawEscape) && stripColours(line, from, end)
      ? this.find(line, from)
      : found;
  }

  /** Where what the first marker from `from` on stands for starts, or -1. */
  find({ bytes, start }: CurrentLine, from: number): number {
    const stops = this.#stops;
    this.#sawEscape = false;
    for (let at = from;; at++) {
      while (stops[bytes[at]!] === 0) at++;
      this.#stoppedAt = at;
      if (isLineEnd(bytes[at]!)) return -1;
      if (bytes[at] === ESCAPE) this.#sawEscape = true;
      const found = this.#marker.match(bytes, start, at);
      if (found >= 0) return found;
    }
  }
}

/** Returns whether there were any between `from` and `end`, the end of the line. */
export function stripColours(line: CurrentLine, from: number, end: number): boolean {
  const visibleEnd = stripColourCodes(line.bytes, from, end);
  if (visibleEnd < end) line.shortenTo(visibleEnd);
  return visibleEnd < end;
}
