/** Compares the contents of files and bookmarks, reading as little as it can. */

import { ByteCursor } from "../sources/byte_cursor.ts";
import type { Bookmark } from "./bookmark.ts";
import { type LogMark, sameBytes } from "./mark.ts";
import { type LogFile, Unreadable } from "./log_file.ts";
import { crc32, type Trail } from "./trail.ts";

/** Up to this size every byte is compared. Beyond it, a file that has grown is known by two ends. */
const COMPARED_WHOLE = 1_048_576;

/** Whether the file starts with the marked bytes. `stamp` is one that it had when it was known to. */
export async function holds(file: LogFile, mark: LogMark, stamp?: string): Promise<boolean> {
  const isUnchanged = file.stamp === stamp;
  if (file.isPacked) return isUnchanged || (await file.trailAt(mark.size)).matches(mark);
  if (file.info.size < mark.size || !file.endsAt(mark.size).matches(mark)) return false;
  const isTrusted = mark.size > COMPARED_WHOLE && (isUnchanged || file.info.size > mark.size);
  return isTrusted || mark.crc === undefined || (await file.trailAt(mark.size)).matches(mark);
}

/** The same, but a damaged gzip file holds nothing and is no error. */
export async function holdsIntact(file: LogFile, mark: LogMark, stamp?: string): Promise<boolean> {
  return await unlessDamaged(() => holds(file, mark, stamp)) ?? false;
}

/** The trail of bytes that the file is known to hold. `crc` is their sum, if that was kept. */
export function trailOf(file: LogFile, size: number, crc?: number): Trail | Promise<Trail> {
  const isCheap = crc === undefined && size <= COMPARED_WHOLE;
  return file.isPacked || isCheap ? file.trailAt(size) : file.endsAt(size, crc);
}

/** Gives `undefined` where a gzip file breaks off or is damaged. */
export async function unlessDamaged<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
  }
}

/** Whether all that the file has is the start of the other. */
export async function isStartOf(file: LogFile, other: LogFile): Promise<boolean> {
  const head = await file.head();
  if (!sameBytes(head, (await other.head()).subarray(0, head.length))) return false;
  if (!file.isPacked && !other.isPacked) {
    const { size } = file.info;
    if (size > other.info.size) return false;
    if (!sameBytes(file.endsAt(size).recent, other.endsAt(size).recent)) return false;
    if (size > COMPARED_WHOLE && size < other.info.size) return true;
  }
  const otherChunks = other.chunks();
  const rest = new ByteCursor(otherChunks);
  try {
    for await (let chunk of file.chunks()) {
      while (chunk.length > 0) {
        const next = (await rest.peek()).subarray(0, chunk.length);
        if (next.length === 0 || !sameBytes(next, chunk.subarray(0, next.length))) return false;
        rest.skip(next.length);
        chunk = chunk.subarray(next.length);
      }
    }
    return true;
  } finally {
    await otherChunks.return(undefined);
  }
}

/** Whether the file ends at a bookmark that it holds. */
export async function endsAt(file: LogFile, { mark, stamp }: Bookmark): Promise<boolean> {
  if (!file.isPacked) return file.info.size === mark.size;
  return file.stamp === stamp || (await file.trailAt(mark.size + 1)).size === mark.size;
}

/** Whether all that the file has is the start of what a trail sums up. It must end in `recent`. */
export async function isWithin(file: LogFile, trail: Trail): Promise<boolean> {
  const head = await file.head();
  if (!sameBytes(head, trail.head.subarray(0, head.length))) return false;
  const fits = (size: number): boolean =>
    size <= trail.size && trail.size - size <= trail.recent.length;
  if (!file.isPacked && !fits(file.info.size)) return false;
  const { size, crc } = await file.trailAt(trail.size + 1);
  const missing = trail.recent.subarray(trail.recent.length - (trail.size - size));
  return fits(size) && crc32(missing, crc!) === trail.crc;
}
