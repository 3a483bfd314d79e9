import zlib from "node:zlib";
import { isLineEnd } from "../../input/lines.ts";
import { concat } from "../../input/transcoders.ts";
import { checksum, type LogMark, sameMark, WINDOW } from "./mark.ts";

/** So much is kept of the end: a line that a rotation cuts, or all that a copy came too early for. */
export const RECENT = 65_536;
const NO_BYTES = new Uint8Array();

export function crc32(bytes: Uint8Array, before: number): number {
  return zlib.crc32(bytes, before) >>> 0;
}

/** Joins two arrays into a new one, so that the result outlives a buffer that is reused. */
export function joinedCopy(first: Uint8Array, second: Uint8Array): Uint8Array {
  return first.length === 0 ? new Uint8Array(second) : concat(first, second);
}

/** The checksum of a file's first line, or of as much as its head has. Less than a line has none. */
export function openingOf(head: Uint8Array): string | undefined {
  const end = head.findIndex(isLineEnd);
  if (end >= 0) return checksum(head.subarray(0, end));
  return head.length < WINDOW ? undefined : checksum(head);
}

/** The two ends of the bytes that a file starts with, and a sum of them all. It never changes. */
export class Trail {
  static readonly EMPTY: Trail = new Trail(0, NO_BYTES, NO_BYTES, 0);
  readonly size: number;
  readonly head: Uint8Array;
  readonly recent: Uint8Array;
  readonly crc: number | undefined;
  #mark: LogMark | undefined;

  constructor(size: number, head: Uint8Array, recent: Uint8Array, crc: number | undefined) {
    this.size = size;
    this.head = head;
    this.recent = recent;
    this.crc = crc;
  }

  get tail(): Uint8Array {
    return this.recent.subarray(-WINDOW);
  }

  get mark(): LogMark {
    const { size, head, tail, crc } = this;
    return this.#mark ??= {
      size,
      head: checksum(head),
      tail: checksum(tail),
      crc,
      opening: openingOf(head),
    };
  }

  /** The sums are compared where both are known. */
  matches(mark: LogMark): boolean {
    return sameMark(mark, this.mark) && (mark.crc ?? this.crc) === (this.crc ?? mark.crc);
  }

  extended(bytes: Uint8Array): Trail {
    if (bytes.length === 0) return this;
    const kept = this.recent.subarray(Math.max(this.recent.length + bytes.length - RECENT, 0));
    return new Trail(
      this.size + bytes.length,
      this.size >= WINDOW
        ? this.head
        : joinedCopy(this.head, bytes.subarray(0, WINDOW - this.size)),
      joinedCopy(kept, bytes.subarray(-RECENT)),
      this.crc === undefined ? undefined : crc32(bytes, this.crc),
    );
  }
}
