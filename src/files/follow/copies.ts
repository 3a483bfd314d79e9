/** Rule 2 of docs/state.md: a file that is wholly the start of another, or was, is a copy. */

import { isRotatedName } from "../sources/rotated_names.ts";
import { type Bookmark, hasFormerName } from "./bookmark.ts";
import { cached } from "./cached.ts";
import { checksum, type LogMark } from "./mark.ts";
import { endsAt, isStartOf, isWithin, unlessDamaged } from "./evidence.ts";
import type { LogFile } from "./log_file.ts";
import { FEW, MarkIndex } from "./mark_index.ts";
import type { Trail } from "./trail.ts";

export interface Facts {
  file: LogFile;
  /** Its index among all files, of which the oldest comes first. */
  place: number;
  /** The same for files with the same first line. A fragment, with less than a line, has none. */
  opening: string | undefined;
  /** The bookmarks that it holds and may take, the longest first. */
  held: Bookmark[];
  /** The one that was made in this very file, if none reaches further. */
  own: Bookmark | undefined;
}

/** It has a `bookmark` if it was noted as a copy before, and an `original` if that is there. */
export interface Copy {
  is: "copy";
  bookmark?: Bookmark;
  original?: LogFile;
}

/** `rivals` has the files that hold each bookmark. */
export async function findCopies(
  all: Facts[],
  rivals: Map<Bookmark, Facts[]>,
  recent: ReadonlyMap<Bookmark, Trail>,
): Promise<Map<LogFile, Copy>> {
  const copies = new Map<LogFile, Copy>();
  for (const facts of all) {
    const { file, held, own } = facts;
    const bookmark = held.find(({ isCopy, mark }) => isCopy && mark.size === held[0]!.mark.size);
    if (bookmark && !own && await endsAt(file, bookmark)) {
      copies.set(file, { is: "copy", bookmark });
    }
  }
  const suspects = await possibleOriginals(all, ({ own, file }) => !own && !copies.has(file));
  for (const facts of all) {
    if (copies.has(facts.file)) continue;
    const { file, own } = facts;
    const others = own ? rivals.get(own)! : suspects.get(facts)!;
    const original = await findOriginal(facts, others, all);
    if (original) copies.set(file, { is: "copy", original });
    else if (await isCopyOfGone(facts, recent)) copies.set(file, { is: "copy" });
  }
  return copies;
}

/** For each unknown file, the files that are worth comparing with it. */
async function possibleOriginals(
  all: Facts[],
  isUnknown: (facts: Facts) => boolean,
): Promise<Map<Facts, Facts[]>> {
  const suspects = new Map<Facts, Facts[]>();
  if (!all.some(isUnknown)) return suspects;
  const keys: string[] = [];
  for (const { file, opening } of all) keys.push(opening ?? `all ${checksum(await file.head())}`);
  for (const family of Map.groupBy(all, ({ place }) => keys[place]).values()) {
    const unknown = family.filter(isUnknown);
    const areFragments = family[0]!.opening === undefined;
    // The fragments of one family are equal, so the best few speak for all.
    const others = areFragments && family.length > FEW ? bestFirst(family).slice(0, FEW) : family;
    for (const facts of unknown) suspects.set(facts, others);
    if (areFragments || unknown.length <= FEW) continue;
    for (const [equal, longer] of await extensionsOf(unknown, family)) {
      const ranked = bestFirst(longer);
      for (const { facts } of equal) suspects.set(facts, ranked);
    }
  }
  return suspects;
}

type Marked = { facts: Facts; mark: LogMark };

/**
 * Groups the `files` with equal content, and finds for each group those `others` that may start
 * with that content. A file that is left out has to be compared with all the others.
 */
async function extensionsOf(files: Facts[], others: Facts[]): Promise<Map<Marked[], Facts[]>> {
  const marked: Marked[] = [];
  for (const facts of files) {
    const whole = await unlessDamaged(() => facts.file.trailAt(Infinity));
    if (whole) marked.push({ facts, mark: whole.mark });
  }
  const index = new MarkIndex(marked);
  const extensions = new Map<Marked[], Facts[]>();
  for (const other of others) {
    await unlessDamaged(async () => {
      for await (const { items } of index.candidatesFor(other.file)) {
        cached(extensions, items, () => []).push(other);
      }
    });
  }
  return extensions;
}

/** A fragment starts many files, so it is only a copy of its twin or of those that directly follow. */
async function findOriginal(
  facts: Facts,
  others: Facts[],
  all: Facts[],
): Promise<LogFile | undefined> {
  const isFragment = facts.opening === undefined;
  for (const other of others) {
    if (isFragment ? other.place >= facts.place : other.opening !== facts.opening) continue;
    const relation = other !== facts && await compare(facts, other);
    if (relation === "lesser twin" || (relation === "shorter" && !isFragment)) return other.file;
  }
  for (let place = facts.place + 1; isFragment && place < all.length; place++) {
    const relation = await compare(facts, all[place]!);
    if (relation !== "better twin") return relation && all[place]!.file;
  }
}

type Relation = "shorter" | "lesser twin" | "better twin";

/** How a file stands to another that starts with all of it, unless it cannot be that one's copy. */
async function compare(facts: Facts, other: Facts): Promise<Relation | undefined> {
  if (!mayBeCopy(facts, other) || !await isStartOf(facts.file, other.file)) return undefined;
  if (!await isStartOf(other.file, facts.file)) return "shorter";
  return byRank(facts, other) > 0 && mayBeCopy(other, facts) ? "better twin" : "lesser twin";
}

async function isCopyOfGone(facts: Facts, recent: ReadonlyMap<Bookmark, Trail>): Promise<boolean> {
  const { file, opening, held, own } = facts;
  if (own || opening === undefined) return false;
  for (const [bookmark, trail] of recent) {
    const { mark } = bookmark;
    if (mark.opening !== opening || mark.size <= (held[0]?.mark.size ?? 0)) continue;
    if (!isLeft(bookmark, facts) && await isWithin(file, trail)) return true;
  }
  return false;
}

/** Two files with a bookmark each have been told apart, and rule 1 holds for copies too. */
function mayBeCopy(facts: Facts, other: Facts): boolean {
  const [{ own }, [theirs]] = [facts, other.held];
  if (own) return !other.own && other.held.includes(own) && theirs!.mark.size === own.mark.size;
  return !theirs || !isLeft(theirs, facts);
}

/** Whether the file's name has left the bookmark, or is now seen to. */
function isLeft(bookmark: Bookmark, { file, held }: Facts): boolean {
  if (!file.isNamed) return false;
  return hasFormerName(bookmark, file.name) ||
    (bookmark.name === file.name && !held.includes(bookmark));
}

/** Of two files with the same content, the one that is more likely to grow ranks higher, and is read. */
function byRank(a: Facts, b: Facts): number {
  const rank = ({ file, own }: Facts): number =>
    (file.isNamed ? 8 : 0) + (own ? 4 : 0) + (file.isPacked ? 0 : 2) +
    (isRotatedName(file.name) ? 0 : 1);
  return rank(a) - rank(b) || a.place - b.place;
}

function bestFirst(files: Facts[]): Facts[] {
  return files.toSorted((a, b) => byRank(b, a));
}
