/** Compares files with each other and with marks, reading as little as possible. */

import { ByteCursor } from "../sources/byte_cursor.ts";
import type { Bookmark } from "./bookmark.ts";
import { type LogFile, Unreadable } from "./log_file.ts";
import { type LogMark, sameBytes } from "./mark.ts";
import { crc32, type Prefix } from "./prefix.ts";

/**
 * Up to this size every byte is compared. In a larger file that has grown, only the two ends are.
 */
const COMPARED_WHOLE = 1_048_576;

/**
 * Whether the file holds a mark, which means that it starts with the marked bytes. `stamp` is the
 * file's stamp from a time when it was known to do so.
 */
export async function holds(file: LogFile, mark: LogMark, stamp?: string): Promise<boolean> {
  const isUnchanged = file.stamp === stamp;
  if (file.isCompressed) return isUnchanged || (await file.readPrefix(mark.size)).matches(mark);
  if (file.info.size < mark.size || !file.readEnds(mark.size).matches(mark)) return false;
  const isTrusted = mark.size > COMPARED_WHOLE && (isUnchanged || file.info.size > mark.size);
  return isTrusted || mark.crc === undefined || (await file.readPrefix(mark.size)).matches(mark);
}

/** Like `holds`, but a damaged gzip file gives false and not an error. */
export async function holdsIntact(file: LogFile, mark: LogMark, stamp?: string): Promise<boolean> {
  return await unlessDamaged(() => holds(file, mark, stamp)) ?? false;
}

/** Summarises bytes that the file is known to start with. `crc` is their CRC-32, if known. */
export function prefixOf(file: LogFile, size: number, crc?: number): Prefix | Promise<Prefix> {
  const isCheap = crc === undefined && size <= COMPARED_WHOLE;
  return file.isCompressed || isCheap ? file.readPrefix(size) : file.readEnds(size, crc);
}

/** Returns the result of `work`, or `undefined` if it meets a cut off or damaged gzip file. */
export async function unlessDamaged<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
  }
}

/** Whether `other` starts with the whole content of `file`. */
export async function isStartOf(file: LogFile, other: LogFile): Promise<boolean> {
  const head = await file.head();
  if (!sameBytes(head, (await other.head()).subarray(0, head.length))) return false;
  if (!file.isCompressed && !other.isCompressed) {
    const { size } = file.info;
    if (size > other.info.size) return false;
    if (!sameBytes(file.readEnds(size).recent, other.readEnds(size).recent)) return false;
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

/** Whether the file has nothing beyond a bookmark that it is known to hold. */
export async function endsAt(file: LogFile, { mark, stamp }: Bookmark): Promise<boolean> {
  if (!file.isCompressed) return file.info.size === mark.size;
  return file.stamp === stamp || (await file.readPrefix(mark.size + 1)).size === mark.size;
}

/**
 * Whether the summarised bytes start with the whole content of the file. That can be confirmed only
 * if the file ends within the `recent` bytes of the summary.
 */
export async function isWithin(file: LogFile, prefix: Prefix): Promise<boolean> {
  const head = await file.head();
  if (!sameBytes(head, prefix.head.subarray(0, head.length))) return false;
  const fits = (size: number): boolean =>
    size <= prefix.size && prefix.size - size <= prefix.recent.length;
  if (!file.isCompressed && !fits(file.info.size)) return false;
  const { size, crc } = await file.readPrefix(prefix.size + 1);
  const missing = prefix.recent.subarray(prefix.recent.length - (prefix.size - size));
  return fits(size) && crc32(missing, crc!) === prefix.crc;
}
