import zlib from "node:zlib";
import { isLineEnd } from "../../input/lines.ts";
import { concat } from "../../input/transcoders.ts";
import { checksum, type LogMark, sameMark, WINDOW } from "./mark.ts";

/**
 * This many of the last bytes are kept. They supply the first part of a line that a rotation has
 * split, and the bytes that a copy lacks because it was made a little early.
 */
export const RECENT = 65_536;
const NO_BYTES = new Uint8Array();

export function crc32(bytes: Uint8Array, before: number): number {
  return zlib.crc32(bytes, before) >>> 0;
}

/** Joins two arrays into a new one, so that the result outlives a buffer that is reused. */
export function joinedCopy(first: Uint8Array, second: Uint8Array): Uint8Array {
  return first.length === 0 ? new Uint8Array(second) : concat(first, second);
}

/**
 * Returns the checksum of a file's first line, or of its first 4 KiB if the line is longer. A
 * shorter file without a line end has none.
 */
export function firstLineChecksum(head: Uint8Array): string | undefined {
  const end = head.findIndex(isLineEnd);
  if (end >= 0) return checksum(head.subarray(0, end));
  return head.length < WINDOW ? undefined : checksum(head);
}

/**
 * An immutable summary of the first `size` bytes of a file: the first and the last of those bytes,
 * and the CRC-32 of all of them if it is known.
 */
export class Prefix {
  static readonly EMPTY: Prefix = new Prefix(0, NO_BYTES, NO_BYTES, 0);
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
      opening: firstLineChecksum(head),
    };
  }

  /** Whether the mark describes these bytes. The CRCs are compared only if both are known. */
  matches(mark: LogMark): boolean {
    return sameMark(mark, this.mark) && (mark.crc ?? this.crc) === (this.crc ?? mark.crc);
  }

  extended(bytes: Uint8Array): Prefix {
    if (bytes.length === 0) return this;
    const kept = this.recent.subarray(Math.max(this.recent.length + bytes.length - RECENT, 0));
    return new Prefix(
      this.size + bytes.length,
      this.size >= WINDOW
        ? this.head
        : joinedCopy(this.head, bytes.subarray(0, WINDOW - this.size)),
      joinedCopy(kept, bytes.subarray(-RECENT)),
      this.crc === undefined ? undefined : crc32(bytes, this.crc),
    );
  }
}
