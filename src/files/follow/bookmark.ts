/** The bookmark type, and every operation that changes one. All other files only read them. */

import { logNameOf } from "../sources/rotated_names.ts";
import type { LogMark } from "./mark.ts";

/** How far a file has been folded. Offsets count the bytes of its content after any unzipping. */
interface Position {
  /** Identifies the content that has been read. It covers at least the bytes before `offset`. */
  readonly mark: Readonly<LogMark>;
  /** Where reading resumes. This is the start of a line, and not inside an instruction. */
  readonly offset: number;
  /** The CRC-32 of all bytes before `offset`. */
  readonly offsetCrc?: number | undefined;
  /** The number of the line that starts at `offset`. */
  readonly line: number;
  readonly encoding?: string | undefined;
  /** How many instructions after `offset` are folded already, as inside a top-level array. */
  readonly folded: number;
  /** The options under which `folded` was counted. */
  readonly countedWith?: Readonly<Record<string, unknown>> | undefined;
  /** The unfinished end of the previous file, in base64. It is read first while `offset` is 0. */
  readonly carried?: string | undefined;
  /** The file's inode, size and time, if it was read to its end. */
  readonly stamp?: string | undefined;
}

/**
 * Records how much of some content has been folded, and in which file that content was last seen.
 * The position file and a cluster's senders store bookmarks as JSON, so the field names are fixed.
 */
export interface Bookmark extends Position {
  /** Whether the unfinished text at the mark was read as it stood, or carried to the next file. */
  readonly isEnded?: boolean | undefined;
  /** Whether the log has continued in another file. */
  readonly hasHeir?: boolean | undefined;
  readonly name: string;
  readonly inode: string;
  /** The names that this content once had, and that have since been seen with other content. */
  readonly formerNames?: readonly string[];
  /** Whether the content was skipped, because it was a copy of the start of another file. */
  readonly isCopy?: boolean | undefined;
  /** Whether no file has this content any more, and any warning about that has been given. */
  readonly isGone?: boolean | undefined;
}

type Location = Pick<Bookmark, "name" | "inode" | "stamp">;

/** The earliest names matter most: the log's own, and those of its newest rotated files. */
const MAX_FORMER_NAMES = 4;

export function newBookmark({ name, inode }: Location, mark: LogMark): Bookmark {
  return { mark, offset: 0, offsetCrc: 0, line: 1, folded: 0, name, inode };
}

/** The bookmark of a file that is skipped as a copy. `mark` covers all of its content. */
export function newCopyBookmark(file: Location, mark: LogMark): Bookmark {
  const { size: offset, crc: offsetCrc } = mark;
  return { ...newBookmark(file, mark), offset, offsetCrc, stamp: file.stamp, isCopy: true };
}

/** The name of the log that the content was written to. */
export function logOf({ name, formerNames }: Bookmark): string {
  return logNameOf(formerNames?.[0] ?? name);
}

export function hasFormerName({ formerNames }: Bookmark, name: string): boolean {
  return formerNames?.includes(name) ?? false;
}

export function recordPosition(bookmark: Bookmark, position: Position): void {
  change(bookmark, { ...position, isEnded: undefined });
}

/** Records that all content up to `mark` is dealt with, even if its last line has no end. */
export function recordEnd(bookmark: Bookmark, mark: LogMark, stamp: string | undefined): void {
  change(bookmark, { mark, isEnded: true, stamp });
}

/** Records that the file has nothing beyond the bookmark, although it may have been moved. */
export function recordUnchanged(bookmark: Bookmark, file: Location): void {
  change(bookmark, { name: file.name, inode: file.inode, stamp: file.stamp });
}

/** Records that the file vanished with unread bytes, so that it is searched for and warned of. */
export function recordUnreadRest(bookmark: Bookmark): void {
  change(bookmark, { stamp: undefined, hasHeir: undefined });
}

export function recordGone(bookmark: Bookmark): void {
  change(bookmark, { isGone: true });
}

/** Records that the log has continued in another file. */
export function recordSuccessor(bookmark: Bookmark): void {
  change(bookmark, { hasHeir: true });
}

export function addFormerName(bookmark: Bookmark, name: string): void {
  const earlier = bookmark.formerNames?.slice(0, MAX_FORMER_NAMES - 1) ?? [];
  change(bookmark, { formerNames: [...earlier, name] });
}

/** Makes this the file in which reading continues from the bookmark. */
export function assignTo(bookmark: Bookmark, file: Location & { isNamed: boolean }): void {
  const { name, inode, isNamed } = file;
  change(bookmark, { name, inode, isCopy: undefined, isGone: undefined });
  const formerNames = bookmark.formerNames?.filter((it) => it !== name);
  if (isNamed && formerNames) change(bookmark, { formerNames });
}

/** Makes `to` begin with `carried`, the unfinished end of `from`, numbered from `line` on. */
export function carryOver(from: Bookmark, to: Bookmark, carried: string, line: number): void {
  const { encoding, folded, countedWith } = from;
  change(to, { carried, encoding, line, folded, countedWith });
}

function change(bookmark: Bookmark, fields: Partial<Bookmark>): void {
  Object.assign(bookmark, fields);
}
