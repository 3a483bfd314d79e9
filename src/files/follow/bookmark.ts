import { logNameOf } from "../sources/rotated_names.ts";
import type { Mark } from "./mark.ts";

/** The mark of a log. Version 1 of the position file has neither of the additions. */
export interface LogMark extends Mark {
  /** The CRC-32 of all `size` bytes. */
  crc?: number | undefined;
  /** The checksum of the first line. */
  opening?: string | undefined;
}

/**
 * Some bytes that have been folded, and where they were last seen. They are the start of a file's
 * content, so offsets count its bytes after any unzipping.
 */
export interface Bookmark {
  /** What the bytes are known by. It reaches at least to `offset`. */
  mark: LogMark;
  /** The start of a line that is between instructions, and the CRC-32 of all before it. */
  offset: number;
  offsetCrc?: number | undefined;
  line: number;
  encoding?: string | undefined;
  /** How many instructions after `offset` are folded already, and the options that found them. */
  folded: number;
  countedWith?: Record<string, unknown> | undefined;
  /** In base64, what an earlier file left open. It stands before the content until `offset` moves. */
  carried?: string | undefined;
  /** Whether what is open at the mark has been read as it stood, or carried into the next file. */
  isEnded?: boolean | undefined;
  /** Whether the log has gone on in another file. */
  hasHeir?: boolean;

  name: string;
  inode: string;
  /** The file's inode, size and time when nothing was left in it. */
  stamp?: string | undefined;
  /** The names that have since been seen with other content. */
  formerNames?: string[];
  /** Whether these bytes were only passed over, because they were the start of another file. */
  isCopy?: boolean | undefined;
  /** Whether no file holds them, and all has been said about that. */
  isGone?: boolean | undefined;
}

/** To read on from a bookmark, as far as a file of `size` bytes goes. */
export interface Step {
  bookmark: Bookmark;
  size: number;
}

export function newBookmark(
  { name, inode }: { name: string; inode: string },
  mark: LogMark,
): Bookmark {
  return { mark, offset: 0, offsetCrc: 0, line: 1, folded: 0, name, inode };
}

/** The name of the log that these bytes were written to. */
export function logOf({ name, formerNames }: Bookmark): string {
  return logNameOf(formerNames?.[0] ?? name);
}

export function hasLeft({ formerNames }: Bookmark, name: string): boolean {
  return formerNames?.includes(name) ?? false;
}

/** Of those that no file holds, the oldest are forgotten. One name must not crowd out the others. */
const MAX_ABSENT = { inAll: 1000, ofOneName: 100 };

export function forgetOldest(bookmarks: Bookmark[], inUse: ReadonlySet<Bookmark>): void {
  const counts = new Map<string, number>();
  let absent = 0;
  const kept = bookmarks.toReversed().filter((bookmark) => {
    if (inUse.has(bookmark)) return true;
    const count = (counts.get(bookmark.name) ?? 0) + 1;
    counts.set(bookmark.name, count);
    return count <= MAX_ABSENT.ofOneName && ++absent <= MAX_ABSENT.inAll;
  });
  replaceAll(bookmarks, kept.reverse());
}

/** Changes the array in place, since its bookmarkStore shares it. */
export function replaceAll(bookmarks: Bookmark[], others: Bookmark[]): void {
  bookmarks.length = 0;
  for (const bookmark of others) bookmarks.push(bookmark);
}
