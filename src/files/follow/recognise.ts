/**
 * Which file is which. A bookmark stands for bytes that have been folded, and a file that starts
 * with them holds it. The three rules here are stated in docs/state.md.
 */

import { isRotatedName, logNameOf } from "../sources/rotated_names.ts";
import { type Bookmark, hasFormerName } from "./bookmark.ts";
import { cached } from "./cached.ts";
import { type Copy, type Facts, findCopies } from "./copies.ts";
import type { LogFile } from "./log_file.ts";
import { openingOf, type Trail } from "./trail.ts";

export type Verdict =
  | { is: "known"; bookmark: Bookmark }
  | Copy
  /** `alike` is a bookmark that it holds, but that is another file's, or only a copy's. */
  | { is: "new"; alike: Bookmark | undefined };

export type Verdicts = Map<LogFile, Verdict>;

export function heldIn(verdicts: Verdicts): Set<Bookmark> {
  return new Set([...verdicts.values()].flatMap((it) => it.is === "known" ? it.bookmark : []));
}

/** The file that a copy is a copy of. Copies of copies are followed to the end of the chain. */
export function originalOf(file: LogFile, verdicts: Verdicts): LogFile {
  for (let it; (it = verdicts.get(file)!).is === "copy" && it.original;) file = it.original;
  return file;
}

/** Rule 1: a name does not return to bytes that it has left, unless their very file is moved back. */
export function mayTake(file: LogFile, bookmark: Bookmark): boolean {
  return !file.isNamed || !hasFormerName(bookmark, file.name) ||
    (file.inode === bookmark.inode && !hasFormerName(bookmark, bookmark.name));
}

/**
 * Gives a verdict on each file. None is empty, and the oldest comes first. `recent` has what was read
 * last of some bookmarks whose files are gone.
 */
export async function recognise(
  holdings: Map<LogFile, Pick<Facts, "held" | "own">>,
  recent: ReadonlyMap<Bookmark, Trail>,
): Promise<Verdicts> {
  const all: Facts[] = [];
  const rivals = new Map<Bookmark, Facts[]>();
  for (const [file, { held, own }] of holdings) {
    const facts = { file, place: all.length, opening: openingOf(await file.head()), held, own };
    all.push(facts);
    for (const bookmark of held) cached(rivals, bookmark, () => []).push(facts);
  }
  const verdicts: Verdicts = await findCopies(all, rivals, recent);
  // Rule 3: each bookmark goes to one file.
  const taken = new Set<Bookmark>();
  // An inode stays with a log that is copied and truncated, so it does not count against a copy.
  const hasFirstClaim = (facts: Facts): boolean =>
    facts.own !== undefined &&
    !rivals.get(facts.own)!.some((it) => it.held[0] === facts.own && isRotatedBefore(it, facts));
  const turns = all.map((it) => verdicts.has(it.file) ? 2 : hasFirstClaim(it) ? 0 : 1);
  for (const { file, held } of all.toSorted((a, b) => turns[a.place]! - turns[b.place]!)) {
    let copy = verdicts.get(file);
    if (copy?.is === "copy" && taken.has(copy.bookmark!)) copy = { is: "copy" };
    const bookmark = held.find((it) =>
      !taken.has(it) && (copy ? standsInFor(copy, it) : mayContinue(file, it))
    );
    if (bookmark) taken.add(bookmark);
    if (bookmark) verdicts.set(file, { is: "known", bookmark });
    else verdicts.set(file, copy ?? { is: "new", alike: held[0] });
  }
  return verdicts;
}

/** Whether both are files of one log, which went on in `later`. */
function isRotatedBefore({ file, place }: Facts, later: Facts): boolean {
  return isRotatedName(file.name) && logNameOf(file.name) === logNameOf(later.file.name) &&
    (!isRotatedName(later.file.name) || place < later.place);
}

/** After `sed -i` the replaced file is a copy, which a writer that has it open may still add to. */
function mayContinue(file: LogFile, { isCopy, inode }: Bookmark): boolean {
  return !isCopy || (!file.isNamed && file.inode === inode);
}

/** A noted copy that has just the bytes of a bookmark keeps it, if no other file does. */
function standsInFor(copy: Verdict, { isCopy, mark }: Bookmark): boolean {
  return !isCopy && copy.is === "copy" && copy.bookmark?.mark.size === mark.size;
}
