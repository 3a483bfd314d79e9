/**
 * Which file is which. A bookmark stands for bytes that have been folded, and a file that starts
 * with them holds it. The three rules here are stated in docs/state.md.
 */

import { isRotatedName, logNameOf } from "../sources/rotated_names.ts";
import { type Bookmark, hasLeft } from "../state/bookmark.ts";

export interface Candidate {
  readonly name: string;
  readonly inode: string;
  /** Whether a path of the command still names it. */
  readonly isNamed: boolean;
  readonly isPacked: boolean;
}

/** All that is asked about contents. */
export interface Evidence<F> {
  heldBy(file: F, bookmarks: Bookmark[]): Promise<Bookmark[]>;
  /** Whether the file has nothing after a bookmark that it holds. */
  endsAt(file: F, bookmark: Bookmark): Promise<boolean>;
  isStartOf(file: F, other: F): Promise<boolean>;
  /** The same for files with the same first line. A fragment, with less than a line, has none. */
  opening(file: F): Promise<string | undefined>;
  /** Whether the file is known to be wholly the start of the bookmark's bytes. */
  isWithin(file: F, bookmark: Bookmark): Promise<boolean>;
}

export type Verdict<F> =
  | { is: "known"; bookmark: Bookmark }
  /** It has a `bookmark` if it was noted as a copy before, and an `original` if that is there. */
  | { is: "copy"; bookmark?: Bookmark; original?: F }
  /** `alike` is a bookmark that it holds, but that is another file's, or only a copy's. */
  | { is: "new"; alike: Bookmark | undefined };

interface Facts<F> {
  file: F;
  opening: string | undefined;
  /** The bookmarks that it holds and may take, the longest first. */
  held: Bookmark[];
  /** The one that was made in this very file, if none reaches further. */
  own: Bookmark | undefined;
}

/**
 * Gives a verdict on each file. None is empty, and the oldest comes first. `settled` has those that
 * are known to hold the bookmark that they were last given, and so need no second look.
 */
export async function recognise<F extends Candidate>(
  files: F[],
  settled: ReadonlyMap<F, Bookmark>,
  bookmarks: Bookmark[],
  evidence: Evidence<F>,
): Promise<Map<F, Verdict<F>>> {
  const all: Facts<F>[] = [];
  for (const file of files) {
    const own = settled.get(file);
    const holdings = own && !own.isCopy
      ? { held: [own], own }
      : await gather(file, bookmarks, evidence);
    all.push({ file, opening: await evidence.opening(file), ...holdings });
  }
  const verdicts = new Map<F, Verdict<F>>();
  for (const facts of all) {
    const copy = await asCopy(facts, all, bookmarks, evidence);
    if (copy) verdicts.set(facts.file, copy);
  }
  // Rule 3: each bookmark goes to one file.
  const taken = new Set<Bookmark>();
  // An inode stays with a log that is copied and truncated, so it does not count against a copy.
  const hasFirstClaim = (facts: Facts<F>): boolean =>
    facts.own !== undefined &&
    !all.some((it) => it.held[0] === facts.own && isRotatedBefore(it.file, facts.file, files));
  const turns = new Map(
    all.map((it) => [it, verdicts.has(it.file) ? 2 : hasFirstClaim(it) ? 0 : 1]),
  );
  for (const { file, held } of all.toSorted((a, b) => turns.get(a)! - turns.get(b)!)) {
    let copy = verdicts.get(file);
    if (copy?.is === "copy" && taken.has(copy.bookmark!)) copy = { is: "copy" };
    const bookmark = held.find((it) =>
      !taken.has(it) && (copy ? standsInFor(copy, it) : mayContinue(file, it))
    );
    if (bookmark) taken.add(bookmark);
    verdicts.set(
      file,
      bookmark ? { is: "known", bookmark } : copy ?? { is: "new", alike: held[0] },
    );
  }
  return verdicts;
}

/** Whether both are files of one log, which went on in `later`. */
function isRotatedBefore(file: Candidate, later: Candidate, oldestFirst: Candidate[]): boolean {
  return isRotatedName(file.name) && logNameOf(file.name) === logNameOf(later.name) &&
    (!isRotatedName(later.name) || oldestFirst.indexOf(file) < oldestFirst.indexOf(later));
}

/** Rule 1: a name does not return to bytes that it has left, unless their very file is moved back. */
function mayTake(file: Candidate, bookmark: Bookmark): boolean {
  return !file.isNamed || !hasLeft(bookmark, file.name) ||
    (file.inode === bookmark.inode && !hasLeft(bookmark, bookmark.name));
}

/** After `sed -i` the replaced file is a copy, which a writer that has it open may still add to. */
function mayContinue(file: Candidate, { isCopy, inode }: Bookmark): boolean {
  return !isCopy || (!file.isNamed && file.inode === inode);
}

/** A noted copy that has just the bytes of a bookmark keeps it, if no other file does. */
function standsInFor(copy: Verdict<unknown>, { isCopy, mark }: Bookmark): boolean {
  return !isCopy && copy.is === "copy" && copy.bookmark?.mark.size === mark.size;
}

async function gather<F extends Candidate>(
  file: F,
  bookmarks: Bookmark[],
  evidence: Evidence<F>,
): Promise<Pick<Facts<F>, "held" | "own">> {
  const isOwn = ({ inode }: Bookmark): number => Number(inode === file.inode);
  const held = await evidence.heldBy(file, bookmarks.filter((it) => mayTake(file, it)));
  held.sort((a, b) => b.mark.size - a.mark.size || isOwn(b) - isOwn(a));
  const [best] = held;
  return { held, own: best && isOwn(best) && !best.isCopy ? best : undefined };
}

/** Rule 2: a file that is wholly the start of another, or was, is a copy. */
async function asCopy<F extends Candidate>(
  facts: Facts<F>,
  all: Facts<F>[],
  bookmarks: Bookmark[],
  evidence: Evidence<F>,
): Promise<Verdict<F> | undefined> {
  const { file, opening, held, own } = facts;
  const reach = held[0]?.mark.size ?? 0;
  const noted = held.find(({ isCopy, mark }) => isCopy && mark.size === reach);
  if (noted && !own && await evidence.endsAt(file, noted)) return { is: "copy", bookmark: noted };
  // A fragment starts many files, so it is only a copy of its twin or of those that directly follow.
  const isFragment = opening === undefined;
  const at = all.indexOf(facts);
  for (let i = 0; i < all.length; i++) {
    const other = all[i]!;
    if (i === at || (!isFragment && other.opening !== opening)) continue;
    if (!mayBeCopy(facts, other) || !await evidence.isStartOf(file, other.file)) {
      if (isFragment && i > at) break;
      continue;
    }
    const isCopy = await evidence.isStartOf(other.file, file)
      ? !outranks(facts, other, all) || !mayBeCopy(other, facts)
      : !isFragment || i > at;
    if (isCopy) return { is: "copy", original: other.file };
  }
  for (const bookmark of own || isFragment ? [] : bookmarks) {
    if (bookmark.mark.opening !== opening || bookmark.mark.size <= reach) continue;
    if (isLeft(bookmark, facts)) continue;
    if (await evidence.isWithin(file, bookmark)) return { is: "copy" };
  }
}

/** Two files with a bookmark each have been told apart, and rule 1 holds for copies too. */
function mayBeCopy<F extends Candidate>(facts: Facts<F>, other: Facts<F>): boolean {
  const [{ own }, [theirs]] = [facts, other.held];
  if (own) return !other.own && other.held.includes(own) && theirs!.mark.size === own.mark.size;
  return !theirs || !isLeft(theirs, facts);
}

/** Whether the file's name has left the bookmark, or is now seen to. */
function isLeft(bookmark: Bookmark, { file, held }: Facts<Candidate>): boolean {
  if (!file.isNamed) return false;
  return hasLeft(bookmark, file.name) || (bookmark.name === file.name && !held.includes(bookmark));
}

/** Of two files with the same content, the one that is more likely to grow is read. */
function outranks<F extends Candidate>(a: Facts<F>, b: Facts<F>, all: Facts<F>[]): boolean {
  const rank = ({ file, own }: Facts<F>): number =>
    (file.isNamed ? 8 : 0) + (own ? 4 : 0) + (file.isPacked ? 0 : 2) +
    (isRotatedName(file.name) ? 0 : 1);
  return (rank(a) - rank(b) || all.indexOf(a) - all.indexOf(b)) > 0;
}
