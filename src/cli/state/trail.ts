import { concat } from "../../input/transcoders.ts";

export const WINDOW = 4096;
const NO_BYTES = new Uint8Array();

/** Tells a file by how it starts: the first `size` bytes, by hashes of their first and last 4 KiB. */
export interface Mark {
  size: number;
  head: string;
  tail: string;
}

/** FNV-1a, 64 bits. Web Crypto has no synchronous hash, and `node:crypto` is slow to load. */
export function checksum(bytes: Uint8Array): string {
  let hash = 0xcbf29ce484222325n;
  for (let i = 0; i < bytes.length; i++) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(bytes[i]!)) * 0x100000001b3n);
  }
  return hash.toString(16).padStart(16, "0");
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

/** The two ends of the bytes that a file starts with. It never changes. */
export class Trail {
  static readonly EMPTY: Trail = new Trail(0, NO_BYTES, NO_BYTES);
  readonly size: number;
  readonly head: Uint8Array;
  readonly tail: Uint8Array;

  private constructor(size: number, head: Uint8Array, tail: Uint8Array) {
    this.size = size;
    this.head = head;
    this.tail = tail;
  }

  /** That of the first `size` bytes, or `undefined` if the file is shorter. */
  static read(file: Deno.FsFile, size: number): Trail | undefined {
    const length = Math.min(size, WINDOW);
    const head = readAt(file, 0, new Uint8Array(length));
    const tail = readAt(file, size - length, new Uint8Array(length));
    return tail.length === length ? new Trail(size, head, tail) : undefined;
  }

  get mark(): Mark {
    return { size: this.size, head: checksum(this.head), tail: checksum(this.tail) };
  }

  extended(bytes: Uint8Array): Trail {
    const head = this.size >= WINDOW
      ? this.head
      : new Uint8Array(concat(this.head, bytes.subarray(0, WINDOW - this.size)));
    const tail = new Uint8Array(concat(this.tail, bytes.subarray(-WINDOW)).subarray(-WINDOW));
    return new Trail(this.size + bytes.length, head, tail);
  }
}
