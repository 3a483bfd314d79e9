/**
 * Finds copies. By rule 2 of docs/state.md, a file is a copy if another file starts, or once
 * started, with its whole content.
 */

import { isRotatedName } from "../sources/rotated_names.ts";
import { type Bookmark, hasFormerName } from "./bookmark.ts";
import { cached } from "./cached.ts";
import { endsAt, isStartOf, isWithin, unlessDamaged } from "./compare.ts";
import type { LogFile } from "./log_file.ts";
import { checksum, type LogMark } from "./mark.ts";
import { FEW, MarkIndex } from "./mark_index.ts";
import type { Prefix } from "./prefix.ts";

/** What is known about a file while the files are being identified. */
export interface Facts {
  file: LogFile;
  /** The file's index among all files, the oldest first. */
  place: number;
  /** The checksum of the first line. A fragment, which is a file without a whole line, has none. */
  opening: string | undefined;
  /** The bookmarks that the file holds and may take, the longest first. */
  held: Bookmark[];
  /** The bookmark that was made in this same file, unless the file holds a longer one. */
  own: Bookmark | undefined;
}

/** A copy has a `bookmark` if it was recorded before, and an `original` if that still exists. */
export interface Copy {
  is: "copy";
  bookmark?: Bookmark;
  original?: LogFile;
}

/** Returns the files that are copies. `holders` has the files that hold each bookmark. */
export async function findCopies(
  all: Facts[],
  holders: Map<Bookmark, Facts[]>,
  recent: ReadonlyMap<Bookmark, Prefix>,
): Promise<Map<LogFile, Copy>> {
  const copies = new Map<LogFile, Copy>();
  for (const facts of all) {
    const { file, held, own } = facts;
    const bookmark = held.find(({ isCopy, mark }) => isCopy && mark.size === held[0]!.mark.size);
    if (bookmark && !own && await endsAt(file, bookmark)) {
      copies.set(file, { is: "copy", bookmark });
    }
  }
  const candidates = await possibleOriginals(all, ({ own, file }) => !own && !copies.has(file));
  for (const facts of all) {
    if (copies.has(facts.file)) continue;
    const { file, own } = facts;
    const others = own ? holders.get(own)! : candidates.get(facts)!;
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
  const candidates = new Map<Facts, Facts[]>();
  if (!all.some(isUnknown)) return candidates;
  const keys: string[] = [];
  for (const { file, opening } of all) keys.push(opening ?? `all ${checksum(await file.head())}`);
  for (const group of Map.groupBy(all, ({ place }) => keys[place]).values()) {
    const unknown = group.filter(isUnknown);
    const areFragments = group[0]!.opening === undefined;
    // The fragments in one group are equal, so it is enough to compare the few that rank highest.
    const others = areFragments && group.length > FEW ? bestFirst(group).slice(0, FEW) : group;
    for (const facts of unknown) candidates.set(facts, others);
    if (areFragments || unknown.length <= FEW) continue;
    for (const [equal, longer] of await extensionsOf(unknown, group)) {
      const ranked = bestFirst(longer);
      for (const { facts } of equal) candidates.set(facts, ranked);
    }
  }
  return candidates;
}

type Marked = { facts: Facts; mark: LogMark };

/**
 * Groups the `files` with equal content, and finds for each group those `others` that may start
 * with that content. A file that is left out has to be compared with all the others.
 */
async function extensionsOf(files: Facts[], others: Facts[]): Promise<Map<Marked[], Facts[]>> {
  const marked: Marked[] = [];
  for (const facts of files) {
    const whole = await unlessDamaged(() => facts.file.readPrefix(Infinity));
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

/**
 * Returns the file that this one is a copy of, if any. Many files may start with a fragment by
 * chance, so a fragment is only a copy of an equal file, or of a file that directly follows it.
 */
async function findOriginal(
  facts: Facts,
  others: Facts[],
  all: Facts[],
): Promise<LogFile | undefined> {
  const isFragment = facts.opening === undefined;
  for (const other of others) {
    if (isFragment ? other.place >= facts.place : other.opening !== facts.opening) continue;
    const relation = other !== facts && await compare(facts, other);
    if (relation === "duplicate" || (relation === "shorter" && !isFragment)) return other.file;
  }
  for (let place = facts.place + 1; isFragment && place < all.length; place++) {
    const relation = await compare(facts, all[place]!);
    if (relation !== "preferred") return relation && all[place]!.file;
  }
}

/** Of two files with equal content, one is "preferred" and the other is its "duplicate". */
type Relation = "shorter" | "duplicate" | "preferred";

/**
 * Compares a file with another that starts with its whole content. Returns `undefined` if the other
 * does not, or if the rules forbid that the file is its copy.
 */
async function compare(facts: Facts, other: Facts): Promise<Relation | undefined> {
  if (!mayBeCopy(facts, other) || !await isStartOf(facts.file, other.file)) return undefined;
  if (!await isStartOf(other.file, facts.file)) return "shorter";
  return byRank(facts, other) > 0 && mayBeCopy(other, facts) ? "preferred" : "duplicate";
}

/** Whether the file is a copy of one that was truncated or closed a short while ago. */
async function isCopyOfGone(facts: Facts, recent: ReadonlyMap<Bookmark, Prefix>): Promise<boolean> {
  const { file, opening, held, own } = facts;
  if (own || opening === undefined) return false;
  for (const [bookmark, prefix] of recent) {
    const { mark } = bookmark;
    if (mark.opening !== opening || mark.size <= (held[0]?.mark.size ?? 0)) continue;
    if (!isReplaced(bookmark, facts) && await isWithin(file, prefix)) return true;
  }
  return false;
}

/**
 * Whether the rules allow a file to be a copy of the other. Two files that each have their own
 * bookmark are known to be distinct, and rule 1 applies to copies too.
 */
function mayBeCopy(facts: Facts, other: Facts): boolean {
  const [{ own }, [theirs]] = [facts, other.held];
  if (own) return !other.own && other.held.includes(own) && theirs!.mark.size === own.mark.size;
  return !theirs || !isReplaced(theirs, facts);
}

/** Whether the bookmark's content has been replaced under the file's name, earlier or just now. */
function isReplaced(bookmark: Bookmark, { file, held }: Facts): boolean {
  if (!file.isNamed) return false;
  return hasFormerName(bookmark, file.name) ||
    (bookmark.name === file.name && !held.includes(bookmark));
}

/**
 * Ranks files with equal content. The one that is most likely to grow ranks highest and is read.
 */
function byRank(a: Facts, b: Facts): number {
  const rank = ({ file, own }: Facts): number =>
    (file.isNamed ? 8 : 0) + (own ? 4 : 0) + (file.isCompressed ? 0 : 2) +
    (isRotatedName(file.name) ? 0 : 1);
  return rank(a) - rank(b) || a.place - b.place;
}

function bestFirst(files: Facts[]): Facts[] {
  return files.toSorted((a, b) => byRank(b, a));
}
