/**
 * Works out which file continues which bookmark. A bookmark stands for bytes that have been folded,
 * and a file that starts with those bytes is said to hold it. docs/state.md states the three rules
 * that apply here.
 */

import { isRotatedName, logNameOf } from "../sources/rotated_names.ts";
import { type Bookmark, hasFormerName } from "./bookmark.ts";
import { cached } from "./cached.ts";
import { type Copy, type Facts, findCopies } from "./copies.ts";
import type { LogFile } from "./log_file.ts";
import type { Prefix } from "./prefix.ts";

/** A file continues a known bookmark, or is a copy that is skipped, or is new and read whole. */
export type Identity =
  | { is: "known"; bookmark: Bookmark }
  | Copy
  /** `alike` is a bookmark that the file holds, but that belongs to another file or to a copy. */
  | { is: "new"; alike: Bookmark | undefined };

export type Identities = Map<LogFile, Identity>;

export function heldIn(identities: Identities): Set<Bookmark> {
  return new Set([...identities.values()].flatMap((it) => it.is === "known" ? it.bookmark : []));
}

/** The file that a copy is a copy of. Copies of copies are followed to the end of the chain. */
export function originalOf(file: LogFile, identities: Identities): LogFile {
  for (let it; (it = identities.get(file)!).is === "copy" && it.original;) file = it.original;
  return file;
}

/**
 * Rule 1: a file cannot take a bookmark whose content has already been replaced under the file's
 * name, unless the original file has been moved back there.
 */
export function mayTake(file: LogFile, bookmark: Bookmark): boolean {
  return !file.isNamed || !hasFormerName(bookmark, file.name) ||
    (file.inode === bookmark.inode && !hasFormerName(bookmark, bookmark.name));
}

/**
 * Identifies each file. None of the `files` is empty, and the oldest one comes first. `recent`
 * has the bytes that were read last for some bookmarks whose files are gone.
 */
export async function recognise(
  files: Omit<Facts, "place">[],
  recent: ReadonlyMap<Bookmark, Prefix>,
): Promise<Identities> {
  const all = files.map((facts, place) => ({ ...facts, place }));
  const holders = new Map<Bookmark, Facts[]>();
  for (const facts of all) {
    for (const bookmark of facts.held) cached(holders, bookmark, () => []).push(facts);
  }
  const identities: Identities = await findCopies(all, holders, recent);
  // Rule 3: each bookmark goes to one file.
  const taken = new Set<Bookmark>();
  // A log that is copied and truncated keeps its inode, so the inode gives it no priority over its
  // rotated copy.
  const hasFirstClaim = (facts: Facts): boolean =>
    facts.own !== undefined &&
    !holders.get(facts.own)!.some((it) => it.held[0] === facts.own && isRotatedBefore(it, facts));
  const turns = all.map((it) => identities.has(it.file) ? 2 : hasFirstClaim(it) ? 0 : 1);
  for (const { file, held } of all.toSorted((a, b) => turns[a.place]! - turns[b.place]!)) {
    let copy = identities.get(file);
    if (copy?.is === "copy" && taken.has(copy.bookmark!)) copy = { is: "copy" };
    const bookmark = held.find((it) =>
      !taken.has(it) && (copy ? mayTakeOver(copy, it) : mayContinue(file, it))
    );
    if (bookmark) taken.add(bookmark);
    if (bookmark) identities.set(file, { is: "known", bookmark });
    else identities.set(file, copy ?? { is: "new", alike: held[0] });
  }
  return identities;
}

/** Whether both files belong to one log, and `later` is the newer one. */
function isRotatedBefore({ file, place }: Facts, later: Facts): boolean {
  return isRotatedName(file.name) && logNameOf(file.name) === logNameOf(later.file.name) &&
    (!isRotatedName(later.file.name) || place < later.place);
}

/**
 * Whether a file may be read on from a bookmark. That of a copy counts in one case only: after `sed
 * -i` the replaced file is a copy, and a writer that still has it open may add to it.
 */
function mayContinue(file: LogFile, { isCopy, inode }: Bookmark): boolean {
  return !isCopy || (!file.isNamed && file.inode === inode);
}

/** A recorded copy with exactly a bookmark's bytes takes that bookmark if no other file does. */
function mayTakeOver(copy: Identity, { isCopy, mark }: Bookmark): boolean {
  return !isCopy && copy.is === "copy" && copy.bookmark?.mark.size === mark.size;
}
