import { infoOf } from "../sources/file_info.ts";
import { isRotatedName, logNameOf } from "../sources/rotated_names.ts";
import { type Bookmark, hasFormerName, logOf, recordGone } from "./bookmark.ts";
import type { LogFile } from "./log_file.ts";
import type { OpenFiles } from "./open_files.ts";
import { heldIn, type Verdicts } from "./recognise.ts";
import type { TrackerHost } from "./tracker_host.ts";
import { openingOf } from "./trail.ts";

/** Says where a line may not have been folded exactly once. */
export class Warnings {
  readonly #files: OpenFiles;
  readonly #host: TrackerHost;
  readonly #said = new Set<string>();
  /** Where each instruction is the whole tree, a newer one makes up for any that were missed. */
  readonly #isEachWhole: boolean;

  constructor(files: OpenFiles, host: TrackerHost) {
    const { merge, key } = host.pipeline.settings;
    this.#files = files;
    this.#host = host;
    this.#isEachWhole = merge === "sync" && key.length === 0;
  }

  sayOnce(message: string): void {
    if (!this.#said.has(message)) this.#host.say(message);
    this.#said.add(message);
  }

  /** Whether it would be a loss if no file held the bookmark. A rotated file has had its last line. */
  wouldMiss(bookmark: Bookmark): boolean {
    const { isCopy, isGone, hasHeir, name } = bookmark;
    return !isCopy && !isGone && !hasHeir &&
      (this.#files.watches(name) || this.#files.watches(logOf(bookmark)));
  }

  /** Where contents fit two stories, says which one is taken. It comes before they are applied. */
  async ofVerdicts(verdicts: Verdicts, bookmarks: Bookmark[]): Promise<void> {
    const held = heldIn(verdicts);
    const absent = new Map(
      bookmarks.filter((bookmark) => !held.has(bookmark)).map(({ mark }) => mark)
        .sort((a, b) => a.size - b.size).map(({ opening, size }) => [opening, size]),
    );
    for (const [file, verdict] of verdicts) {
      if (verdict.is === "copy" && verdict.original) {
        const original = verdicts.get(verdict.original)!;
        const wasRead = original.is === "known" && original.bookmark.inode === file.inode;
        if (isSurprisingCopy(file, verdict.original, wasRead)) {
          this.sayOnce(
            `${verdict.original.name} starts with all of ${file.name}, so those lines count once`,
          );
        }
      } else if (verdict.is === "new" && (verdict.alike || await mayBeShortCopy(file, absent))) {
        const like = `like a ${verdict.alike ? "file" : "longer file"} that was read before`;
        this.#host.say(`${file.name} starts ${like}, and is read from its start`);
      }
    }
  }

  /** `before` has each bookmark as it was until `holders` were given theirs. */
  ofMissing(
    before: Map<Bookmark, Bookmark>,
    holders: Map<Bookmark, LogFile>,
    isFirstLook: boolean,
  ): void {
    const last = [...before.keys()].at(-1);
    const namesOfKnown = new Set([...before.keys()].map((it) => holders.get(it)?.name));
    for (const [bookmark, { name, formerNames }] of before) {
      if (holders.has(bookmark) || bookmark.isGone || bookmark.isCopy) continue;
      const isRotated = !!formerNames?.length || (bookmark !== last && namesOfKnown.has(name));
      const isMissed = this.wouldMiss(bookmark)
        ? bookmark.stamp === undefined || (!isRotated && this.#files.watches(name))
        : bookmark === last && !bookmark.hasHeir && isKnownMissing(name);
      if (isMissed || hasFormerName(bookmark, name)) recordGone(bookmark);
      if (!isMissed || (this.#isEachWhole && this.#files.at(name))) continue;
      const cause = isFirstLook || this.#files.at(name)?.inode !== bookmark.inode
        ? `the file that was ${name} is gone or truncated`
        : `${name} was truncated`;
      this.#host.say(
        `warning: ${cause}, so any lines after its line ${bookmark.line - 1} are lost`,
      );
    }
  }

  ofUnnamed({ name }: LogFile): void {
    this.sayOnce(`warning: the rotated file ${name} is not named, so its new lines are lost`);
  }

  ofBlindSpot({ name }: Bookmark): void {
    if (this.#isEachWhole) return;
    this.#host.say(
      `warning: cannot tell how often ${name} was rotated since the last look, so lines may be lost`,
    );
  }
}

/** Rotation explains a copy under the log's own names, unless that is the file that was being read. */
function isSurprisingCopy(copy: LogFile, original: LogFile, wasRead: boolean): boolean {
  if (wasRead && !original.isPacked && copy.info.nlink !== 0) return true;
  return copy.isNamed && original.isNamed && logNameOf(copy.name) !== logNameOf(original.name);
}

/**
 * Of a file that is gone, too little is kept to know a copy that ends before its bookmark. `absent`
 * has the size of the longest such bookmark for each first line.
 */
async function mayBeShortCopy(file: LogFile, absent: Map<unknown, number>): Promise<boolean> {
  if (file.isNamed && !isRotatedName(file.name)) return false;
  const opening = openingOf(await file.head());
  const size = opening && absent.get(opening);
  return !!size && (file.isPacked || file.info.size < size);
}

function isKnownMissing(path: string): boolean {
  return Deno.permissions.querySync({ name: "read", path }).state === "granted" && !infoOf(path);
}
