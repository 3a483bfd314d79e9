/** Compares the contents of files and bookmarks, reading as little as it can. */

import { ByteCursor } from "../sources/byte_cursor.ts";
import type { Bookmark, LogMark } from "./bookmark.ts";
import { sameBytes } from "./mark.ts";
import { type LogFile, Unreadable } from "./log_file.ts";
import { MarkIndex } from "./mark_index.ts";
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

/** The trail of bytes that the file is known to hold. `crc` is their sum, if that was kept. */
export function trailOf(file: LogFile, size: number, crc?: number): Trail | Promise<Trail> {
  const isCheap = crc === undefined && size <= COMPARED_WHOLE;
  return file.isPacked || isCheap ? file.trailAt(size) : file.endsAt(size, crc);
}

export function wholeTrailOf(file: LogFile): Trail | Promise<Trail> {
  return trailOf(file, file.isPacked ? Infinity : file.info.size);
}

/**
 * For each of `files`, those of `others` that may start with all of it. Equal files share one array.
 * A file that is left out has to be compared with all the others.
 */
export async function extensionsOf(
  files: LogFile[],
  others: LogFile[],
): Promise<Map<LogFile, LogFile[]>> {
  const marks = new Map<LogFile, LogMark>();
  for (const file of files) {
    await unlessDamaged(async () => marks.set(file, (await file.trailAt(Infinity)).mark));
  }
  const index = new MarkIndex([...marks.keys()], (file) => marks.get(file)!);
  const extensions = new Map<LogFile, LogFile[]>();
  for (const other of others) {
    await unlessDamaged(async () => {
      for await (const { items } of index.candidatesFor(other)) {
        const found = extensions.get(items[0]!) ?? [];
        if (found.push(other) === 1) { for (const file of items) extensions.set(file, found); }
      }
    });
  }
  return extensions;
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
  const chunks = [file.chunks(), other.chunks()] as const;
  const rest = new ByteCursor(chunks[1]);
  try {
    for await (let chunk of chunks[0]) {
      while (chunk.length > 0) {
        const next = (await rest.peek()).subarray(0, chunk.length);
        if (next.length === 0 || !sameBytes(next, chunk.subarray(0, next.length))) return false;
        rest.skip(next.length);
        chunk = chunk.subarray(next.length);
      }
    }
    return true;
  } finally {
    await chunks[1].return(undefined);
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
