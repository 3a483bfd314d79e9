import { findCommentEnd, startsBlockComment, unclosedComment } from "../parser/comments.ts";
import type { Place, Rejection } from "../rejection.ts";
import { type CurrentLine, WAIT } from "./current_line.ts";
import { markAt } from "./line_starts.ts";

/** How many bytes must have arrived to tell whether a `/` starts a comment, and to quote it. */
export const COMMENT_HEAD = 3;

/** Skips a comment that starts with `//`, `/*` or `=begin`, without buffering it. */
export class OpenComment {
  isOver = false;
  readonly #line: CurrentLine;
  readonly #begun: Place;
  readonly #maxBytes: number;
  readonly #onTooLong: (rejection: Rejection) => void;
  /** What closes the comment, if that is not the end of the line. */
  #closer: "*/" | "=end" | undefined;
  #size = 0;

  constructor(
    line: CurrentLine,
    start: number,
    maxBytes: number,
    onTooLong: (rejection: Rejection) => void,
  ) {
    this.#line = line;
    this.#begun = line.placeOf(start, COMMENT_HEAD - 1);
    this.#maxBytes = maxBytes;
    this.#onTooLong = onTooLong;
    if (startsBlockComment(line.bytes, start)) this.#closer = "*/";
    else if (markAt(line, start) === "=begin") this.#closer = "=end";
  }

  /** The error to report if the input ends here. */
  get unclosed(): Rejection {
    return { ...unclosedComment(this.#closer), ...this.#begun };
  }

  /** Returns where to read on, or `WAIT`. */
  readOn(at: number): number {
    const end = this.#closer === "*/" ? this.#readBlock(at) : this.#readLine(at);
    if (end !== WAIT) this.#count(end - at);
    return end;
  }

  endLine(): void {
    if (this.#closer) this.#count(1);
    else this.isOver = true;
  }

  #readBlock(at: number): number {
    const line = this.#line;
    const from = this.#size === 0 ? at + "/*".length : at;
    const end = findCommentEnd(line.bytes, from);
    this.isOver = end >= 0;
    if (this.isOver) return end;
    if (!line.isPartial) return line.end;
    // The last byte may be the star that ends it.
    return line.end - 1 > from ? line.end - 1 : WAIT;
  }

  #readLine(at: number): number {
    const line = this.#line;
    const mark = at === line.start ? markAt(line, at) : undefined;
    if (mark === "=end") this.#closer = undefined;
    return mark === "unknown" ? WAIT : line.end;
  }

  #count(bytes: number): void {
    const hadRoom = this.#size <= this.#maxBytes;
    this.#size += bytes;
    if (!hadRoom || this.#size <= this.#maxBytes) return;
    const reason = `comment longer than ${this.#maxBytes} bytes (--max-bytes)`;
    this.#onTooLong({ code: "max-bytes", reason, ...this.#begun });
  }
}
