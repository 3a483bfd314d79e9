import { Buffer } from "node:buffer";
import { CR, LF } from "../../bytes/ascii.ts";
import { TextInput } from "../../input/text_input.ts";
import { readingOptions, storedOptions } from "../../options/stored_options.ts";
import { PacedSink } from "../paced_sink.ts";
import { type Bookmark, recordEnd, recordPosition } from "./bookmark.ts";
import type { Prefix } from "./prefix.ts";
import type { TrackerHost } from "./tracker_host.ts";

/** Parses a file's content from its bookmark on, and can update the bookmark at any instruction. */
export class FileCursor {
  readonly bookmark: Bookmark;
  readonly input: TextInput;
  readonly #host: TrackerHost;
  readonly #paced: PacedSink;
  /** The content up to the end of the last chunk that was given to `write`. */
  read: Prefix;
  /** The file's stamp when it was last read to its end. */
  stamp: string | undefined;
  /**
   * The longest content that is known, from this run or an earlier one. The bookmark's mark must
   * cover it while instructions after `#start` have been folded.
   */
  #known: Prefix;
  /** The last start of a line that was not inside an instruction. A restart resumes there. */
  #start: { prefix: Prefix; line: number };
  /** How many instructions have been parsed since `#start`. */
  #seen = 0;
  /** How many of those an earlier run has folded already. They are skipped. */
  #foldedBefore: number;
  /** Whether text was carried over from the previous file, and none of this file has followed. */
  #isAfterCarried = false;

  /** `start` is the file's content up to the bookmark's offset, and `known` up to its mark. */
  constructor(bookmark: Bookmark, start: Prefix, known: Prefix, host: TrackerHost) {
    this.bookmark = bookmark;
    this.#host = host;
    this.read = start;
    this.#known = known;
    this.#start = { prefix: start, line: bookmark.line };
    this.#foldedBefore = bookmark.folded;
    const counted = (count: number): void => void (this.#seen += count);
    // Lines that were carried over have numbers below 1, and are reported as line 1.
    this.#paced = new PacedSink({
      accept: (tape, line) => {
        if (this.#seen++ >= this.#foldedBefore) host.accept(tape, Math.max(line, 1));
      },
      acceptLines: (lines, cursor, marker) => {
        if (this.#seen >= this.#foldedBefore) host.acceptLines?.(lines, cursor, marker, counted);
      },
      reject: (rejection) => {
        if (this.#seen < this.#foldedBefore || this.#isAfterCarried) return;
        host.reject({ ...rejection, line: Math.max(rejection.line, 1) });
      },
      notices: host.notices,
    }, host.pacer);
    const resumeAt = start.size > 0 || bookmark.carried ? bookmark : undefined;
    this.input = new TextInput(host.pipeline.reader(this.#paced), host.settings.encoding, resumeAt);
    if (!bookmark.carried) return;
    this.#isAfterCarried = true;
    this.input.write(Buffer.from(bookmark.carried, "base64"));
  }

  /** Whether there is open text, which is a line or an instruction that is not yet finished. */
  get isOpen(): boolean {
    return !this.input.isBetweenInstructions;
  }

  async write(chunk: Uint8Array): Promise<void> {
    const before = this.read;
    const fold = (start: number, end: number): Promise<void> =>
      this.#paced.write(this.input, chunk.subarray(start, end));
    let head = this.#isAfterCarried ? leadingZeros(chunk, this.input.encoding) : 0;
    this.#isAfterCarried &&= head === chunk.length;
    for (; !this.input.encoding && head < chunk.length; head++) await fold(head, head + 1);
    const lineStart = findLastLineStart(chunk, before.size, this.input.encoding);
    const wholeLines = before.extended(chunk.subarray(0, lineStart));
    this.read = wholeLines.extended(chunk.subarray(lineStart));
    // A compaction or a signal may save the bookmark at any instruction, so the mark must cover the
    // whole chunk before any of it is folded.
    if (this.read.size >= this.#known.size) this.#known = this.read;
    await fold(head, lineStart);
    if (lineStart >= head && lineStart > 0 && !this.isOpen) {
      this.#restart(wholeLines, this.input.lines.linesRead + 1);
    }
    await fold(Math.max(head, lineStart), chunk.length);
  }

  /**
   * Reads the unfinished text as it stands. The cursor cannot be used afterwards. If the text gives
   * no instruction, the offset stays before it, so that nothing is lost if the rest turns up later.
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

  /** Marks the unfinished text as dealt with, without reading it. */
  abandon(): void {
    this.updateBookmark();
    recordEnd(this.bookmark, this.read.mark, this.stamp);
  }

  updateBookmark(): void {
    const { prefix, line } = this.#start;
    const folded = Math.max(this.#seen, this.#foldedBefore);
    recordPosition(this.bookmark, {
      mark: (folded > 0 || prefix.size === 0 ? this.#known : prefix).mark,
      offset: prefix.size,
      offsetCrc: prefix.crc,
      line,
      encoding: this.input.encoding,
      folded,
      countedWith: folded > 0 ? readingOptions(storedOptions(this.#host.settings)) : undefined,
      carried: prefix.size === 0 ? this.bookmark.carried : undefined,
      stamp: this.isOpen ? undefined : this.stamp,
    });
  }

  #restart(prefix: Prefix, line: number): void {
    this.#start = { prefix, line };
    this.#foldedBefore = Math.max(this.#foldedBefore - this.#seen, 0);
    this.#seen = 0;
  }
}

/** The number of bytes in one code unit of an encoding. */
export function unitWidth(encoding = "utf-8"): number {
  return encoding.startsWith("utf-16") ? 2 : encoding.startsWith("utf-32") ? 4 : 1;
}

/**
 * Counts the zero bytes at the start of a chunk. They appear when a log is truncated and its
 * writer, which is not in append mode, continues at its old offset.
 */
export function leadingZeros(chunk: Uint8Array, encoding: string | undefined): number {
  const end = unitWidth(encoding) > 1 ? 0 : chunk.findIndex((byte) => byte !== 0);
  return end < 0 ? chunk.length : end;
}

/**
 * Returns the index at which the chunk's last line starts, or 0. `offset` is the chunk's place in
 * the file. A CR at the very end does not count, because an LF may still follow.
 */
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
