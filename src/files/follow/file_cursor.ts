import { Buffer } from "node:buffer";
import { CR, LF } from "../../bytes/ascii.ts";
import { TextInput } from "../../input/text_input.ts";
import { PacedSink } from "../paced_sink.ts";
import { type Bookmark, recordEnd, recordPosition } from "./bookmark.ts";
import { readingOptions, storedOptions } from "../../options/stored_options.ts";
import type { TrackerHost } from "./tracker_host.ts";
import type { Trail } from "./trail.ts";

/** Reads a file's content on from its bookmark, and knows at any moment where that should be. */
export class FileCursor {
  readonly bookmark: Bookmark;
  readonly input: TextInput;
  readonly #host: TrackerHost;
  readonly #paced: PacedSink;
  /** All that has been given to `write`. */
  read: Trail;
  /** The file's stamp when it was last read to its end. */
  stamp: string | undefined;
  /** What the bookmark's mark has to cover unless `#start` says all that there is to say. */
  #known: Trail;
  /** The last line start that was between instructions. */
  #start: { trail: Trail; line: number };
  /** How many instructions have come since then, and how many of those had been folded before. */
  #seen = 0;
  #foldedBefore: number;
  /** Whether it stands between what another file left open and the first text of this one. */
  #isAtSeam = false;

  /** `start` and `known` are the file's trails at the bookmark's offset and at its mark. */
  constructor(bookmark: Bookmark, start: Trail, known: Trail, host: TrackerHost) {
    this.bookmark = bookmark;
    this.#host = host;
    this.read = start;
    this.#known = known;
    this.#start = { trail: start, line: bookmark.line };
    this.#foldedBefore = bookmark.folded;
    const counted = (count: number): void => void (this.#seen += count);
    // Lines that are carried in have numbers below 1, and count as the first.
    this.#paced = new PacedSink({
      accept: (tape, line) => {
        if (this.#seen++ >= this.#foldedBefore) host.accept(tape, Math.max(line, 1));
      },
      acceptLines: (lines, cursor, marker) => {
        if (this.#seen >= this.#foldedBefore) host.acceptLines?.(lines, cursor, marker, counted);
      },
      reject: (rejection) => {
        if (this.#seen < this.#foldedBefore || this.#isAtSeam) return;
        host.reject({ ...rejection, line: Math.max(rejection.line, 1) });
      },
      notices: host.notices,
    }, host.pacer);
    const { pipeline } = host;
    const resumeAt = start.size > 0 || bookmark.carried ? bookmark : undefined;
    this.input = new TextInput(pipeline.reader(this.#paced), pipeline.settings.encoding, resumeAt);
    if (!bookmark.carried) return;
    this.#isAtSeam = true;
    this.input.write(Buffer.from(bookmark.carried, "base64"));
  }

  /** Whether a line or an instruction waits for its end. */
  get isOpen(): boolean {
    return !this.input.isBetweenInstructions;
  }

  async write(chunk: Uint8Array): Promise<void> {
    const before = this.read;
    const fold = (start: number, end: number): Promise<void> =>
      this.#paced.write(this.input, chunk.subarray(start, end));
    let head = this.#isAtSeam ? skipHole(chunk, this.input.encoding) : 0;
    this.#isAtSeam &&= head === chunk.length;
    for (; !this.input.encoding && head < chunk.length; head++) await fold(head, head + 1);
    const lineStart = findLastLineStart(chunk, before.size, this.input.encoding);
    const wholeLines = before.extended(chunk.subarray(0, lineStart));
    this.read = wholeLines.extended(chunk.subarray(lineStart));
    // A compaction or a signal may save the bookmark at any instruction, and the mark must cover that.
    if (this.read.size >= this.#known.size) this.#known = this.read;
    await fold(head, lineStart);
    if (lineStart >= head && lineStart > 0 && !this.isOpen) {
      this.#restart(wholeLines, this.input.lines.linesRead + 1);
    }
    await fold(Math.max(head, lineStart), chunk.length);
  }

  /**
   * Reads what is open as it stands, after which the cursor is of no more use. Unless that gives an
   * instruction, the offset stays before it, so that nothing is lost if the rest does turn up.
   */
  end(): void {
    const [seen, line] = [this.#seen, this.input.lines.linesRead + 1];
    this.input.endLastLine();
    const { ignoring } = this.input.lines;
    this.input.end();
    const isAligned = this.read.size % unitWidth(this.input.encoding) === 0;
    if (this.#seen > seen && isAligned && !ignoring) this.#restart(this.read, line);
    this.abandon();
  }

  /** Leaves what is open to another file. */
  abandon(): void {
    this.updateBookmark();
    recordEnd(this.bookmark, this.read.mark, this.stamp);
  }

  updateBookmark(): void {
    const { trail, line } = this.#start;
    const folded = Math.max(this.#seen, this.#foldedBefore);
    const { settings } = this.#host.pipeline;
    recordPosition(this.bookmark, {
      mark: (folded > 0 || trail.size === 0 ? this.#known : trail).mark,
      offset: trail.size,
      offsetCrc: trail.crc,
      line,
      encoding: this.input.encoding,
      folded,
      countedWith: folded > 0 ? readingOptions(storedOptions(settings)) : undefined,
      carried: trail.size === 0 ? this.bookmark.carried : undefined,
      stamp: this.isOpen ? undefined : this.stamp,
    });
  }

  #restart(trail: Trail, line: number): void {
    this.#start = { trail, line };
    this.#foldedBefore = Math.max(this.#foldedBefore - this.#seen, 0);
    this.#seen = 0;
  }
}

export function unitWidth(encoding = "utf-8"): number {
  return encoding.startsWith("utf-16") ? 2 : encoding.startsWith("utf-32") ? 4 : 1;
}

/** Passes the zeros that a writer leaves, if it does not append, where its file was truncated. */
export function skipHole(chunk: Uint8Array, encoding: string | undefined): number {
  const end = unitWidth(encoding) > 1 ? 0 : chunk.findIndex((byte) => byte !== 0);
  return end < 0 ? chunk.length : end;
}

/** Where the last line in a chunk at `offset` starts, or 0. A CR counts only if no LF follows. */
function findLastLineStart(chunk: Uint8Array, offset: number, encoding = "utf-8"): number {
  const width = unitWidth(encoding);
  const lowByte = encoding.endsWith("le") ? 0 : width - 1;
  const last = chunk.length - (offset + chunk.length) % width - width;
  for (let at = last; at >= 0; at -= width) {
    const byte = chunk[at + lowByte];
    if (byte !== LF && (byte !== CR || at === last)) continue;
    // In a wider code unit, all other bytes must be zero.
    if (chunk.subarray(at, at + width).every((it, i) => i === lowByte || !it)) return at + width;
  }
  return 0;
}
