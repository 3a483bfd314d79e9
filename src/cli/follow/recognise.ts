/** Works out which bookmark, if any, each of a list of files goes on from. The oldest is first. */

import { SourceFailure } from "../failure.ts";
import type { Bookmark } from "../state/position_file.ts";
import { checksum, sameMark, type Trail, WINDOW } from "../state/trail.ts";
import type { LogFile } from "./log_file.ts";

/** A copy is taken to be under way for this long after it was last written to. */
const COPYING_MS = 500;

export type Identity =
  /** The trails are the file's at the bookmark's offset and at its mark. */
  | { is: "known"; bookmark: Bookmark; start: Trail; known: Trail }
  | { is: "new"; startsAlike: boolean }
  /** All of it is in another file, or was. */
  | { is: "copy" }
  /** It may be a copy that is still being made. */
  | { is: "unsettled" }
  | { is: "unreadable"; failure: SourceFailure };

const COPY: Identity = { is: "copy" };

type Known = Identity & { is: "known" };

/**
 * `owners` has the bookmarks of files that are being read, and gains those that are recognised. A
 * bookmark has one owner, so a second file with the same start is read as a file of its own.
 */
export async function recognise(
  files: LogFile[],
  owners: Map<Bookmark, LogFile>,
  bookmarks: Bookmark[],
): Promise<Map<LogFile, Identity>> {
  const identities = new Map<LogFile, Identity>();
  const matches = new Map<LogFile, Matches>();
  const owned = new Set(owners.values());
  for (const file of files.filter((file) => !owned.has(file))) {
    try {
      matches.set(file, await matchBookmarks(file, bookmarks));
    } catch (error) {
      if (!(error instanceof SourceFailure)) throw error;
      identities.set(file, { is: "unreadable", failure: error });
    }
  }
  const claim = (file: LogFile, match: Known): void => {
    owners.set(match.bookmark, file);
    identities.set(file, match);
    matches.delete(file);
  };
  // Among files with the same content, a bookmark stays with the one that it was made in.
  for (const [file, { known }] of matches) {
    const own = known.find(({ bookmark }) =>
      bookmark.inode === file.inode && bookmark.mark.size === known[0]!.known.size
    );
    if (own && own.known.size > 0 && !owners.has(own.bookmark)) claim(file, own);
  }
  for (const [file, { known, startsAlike, isOldCopy }] of matches) {
    const later = files.slice(files.indexOf(file) + 1);
    const free = known.find(({ bookmark }) => !owners.has(bookmark));
    if (free && free.known.size > 0 && free.known.size === known[0]!.known.size) {
      claim(file, free);
      continue;
    }
    const copy = isOldCopy ? COPY : await asCopy(file, known[0], later, owners);
    if (copy || !free) identities.set(file, copy ?? { is: "new", startsAlike });
    else claim(file, free);
  }
  return identities;
}

interface Matches {
  /** The longest first. */
  known: Known[];
  /** Whether it is shorter than a file that it starts like. */
  startsAlike: boolean;
  isOldCopy: boolean;
}

async function matchBookmarks(file: LogFile, bookmarks: Bookmark[]): Promise<Matches> {
  file.noteHead();
  // Heads are compared first, so that a gzip file is unzipped no further than it has to be.
  const headSize = ({ mark }: Bookmark): number => Math.min(mark.size, WINDOW);
  const heads = new Map(
    [...await file.trailsAt(bookmarks.map(headSize))].map((
      [size, { head }],
    ) => [size, checksum(head)]),
  );
  const alike = bookmarks.filter((bookmark) =>
    heads.get(headSize(bookmark)) === bookmark.mark.head
  );
  const trails = await file.trailsAt(alike.flatMap(({ mark, offset }) => [mark.size, offset]));
  const known = alike.filter(({ mark }) => sameMark(mark, trails.get(mark.size)?.mark))
    .sort((a, b) => b.mark.size - a.mark.size)
    .map((bookmark): Known => ({
      is: "known",
      bookmark,
      start: trails.get(bookmark.offset)!,
      known: trails.get(bookmark.mark.size)!,
    }));
  const copies = bookmarks.flatMap(({ copy }) =>
    copy && (file.isPacked || copy.size === file.info.size) ? [copy] : []
  );
  const copyTrails = await file.trailsAt(copies.flatMap(({ size }) => [size, size + 1]));
  return {
    known,
    startsAlike: alike.some(({ mark }) => !trails.has(mark.size)),
    isOldCopy: copies.some((copy) =>
      sameMark(copy, copyTrails.get(copy.size)?.mark) && !copyTrails.has(copy.size + 1)
    ),
  };
}

/** Rotation by copy leaves the start of a later file in an earlier one, and gzip leaves a twin. */
async function asCopy(
  file: LogFile,
  best: Known | undefined,
  later: LogFile[],
  owners: Map<Bookmark, LogFile>,
): Promise<Identity | undefined> {
  const twin = best && best.known.size > 0 && owners.get(best.bookmark);
  if (twin && (twin.isPacked || file.isPacked)) return COPY;
  if (file.isPacked) return;
  const { size, mtime } = file.info;
  const mark = (await file.trailsAt([size])).get(size)?.mark;
  for (const original of later.filter((other) => !other.isPacked && other.info.size >= size)) {
    if (!mark || !sameMark(mark, (await original.trailsAt([size])).get(size)?.mark)) continue;
    const [bookmark] = [...owners].find(([, owner]) => owner === original) ?? [];
    if (bookmark && bookmark.mark.size >= size) bookmark.copy = mark;
    if (bookmark) return COPY;
    if (Math.abs(Date.now() - (mtime?.getTime() ?? 0)) < COPYING_MS) return { is: "unsettled" };
  }
}
