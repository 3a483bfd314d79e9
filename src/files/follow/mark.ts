/** A mark hashes this many bytes at each end of the content that it covers. */
export const WINDOW = 4096;

/** A fingerprint of a file's first `size` bytes: checksums of their first and last 4 KiB. */
export interface Mark {
  size: number;
  head: string;
  tail: string;
}

/** The mark of a log file. Version 1 of the position file has neither of the added fields. */
export interface LogMark extends Mark {
  /** The CRC-32 of all `size` bytes. */
  crc?: number | undefined;
  /** The checksum of the first line. */
  opening?: string | undefined;
}

/**
 * Returns the 64-bit FNV-1a hash of the first `size` bytes, for each of the ascending `sizes`. It
 * is written out here because Web Crypto has no synchronous hash and `node:crypto` is slow to load.
 */
export function checksums(bytes: Uint8Array, sizes: number[]): string[] {
  let [high, low, at] = [0xcbf29ce4, 0x84222325, 0];
  const hex = (half: number): string => half.toString(16).padStart(8, "0");
  return sizes.map((size) => {
    for (; at < size; at++) {
      // The prime is 2^40 + 0x1b3.
      const mixed = (low ^ bytes[at]!) >>> 0;
      const product = mixed * 0x1b3;
      high = Math.imul(high, 0x1b3) + (mixed << 8) + Math.floor(product / 2 ** 32) >>> 0;
      low = product >>> 0;
    }
    return hex(high) + hex(low);
  });
}

export function checksum(bytes: Uint8Array): string {
  return checksums(bytes, [bytes.length])[0]!;
}

export function sameMark(a: Mark, b: Mark | undefined): boolean {
  return a.size === b?.size && a.head === b.head && a.tail === b.tail;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Fills `buffer` from `offset` on, and returns the part that the file had bytes for. */
export function readAt(file: Deno.FsFile, offset: number, buffer: Uint8Array): Uint8Array {
  file.seekSync(offset, Deno.SeekMode.Start);
  let length = 0;
  for (let count; length < buffer.length && (count = file.readSync(buffer.subarray(length)));) {
    length += count;
  }
  return buffer.subarray(0, length);
}

/** Returns the mark of the first `size` bytes, or `undefined` if the file is shorter. */
export function readMark(file: Deno.FsFile, size: number): Mark | undefined {
  const length = Math.min(size, WINDOW);
  const head = readAt(file, 0, new Uint8Array(length));
  const tail = readAt(file, size - length, new Uint8Array(length));
  return tail.length === length ? { size, head: checksum(head), tail: checksum(tail) } : undefined;
}
