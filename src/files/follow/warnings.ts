import { infoOf } from "../sources/file_info.ts";
import { isRotatedName, logNameOf } from "../sources/rotated_names.ts";
import { type Bookmark, hasFormerName, logOf, recordGone } from "./bookmark.ts";
import type { LogFile } from "./log_file.ts";
import type { OpenFiles } from "./open_files.ts";
import { firstLineChecksum } from "./prefix.ts";
import { heldIn, type Identities } from "./recognise.ts";
import type { TrackerHost } from "./tracker_host.ts";

/** Warns the user whenever a line may have been missed or folded twice. */
export class Warnings {
  readonly #files: OpenFiles;
  readonly #host: TrackerHost;
  readonly #said = new Set<string>();
  /** Whether each instruction is the whole tree, so that a newer one makes up for missed ones. */
  readonly #isEachWhole: boolean;

  constructor(files: OpenFiles, host: TrackerHost) {
    const { merge, key } = host.settings;
    this.#files = files;
    this.#host = host;
    this.#isEachWhole = merge === "sync" && key.length === 0;
  }

  sayOnce(message: string): void {
    if (!this.#said.has(message)) this.#host.say(message);
    this.#said.add(message);
  }

  /**
   * Whether lines could be lost if no file held this bookmark. None can once the log has continued
   * in another file.
   */
  wouldMiss(bookmark: Bookmark): boolean {
    const { isCopy, isGone, hasHeir, name } = bookmark;
    return !isCopy && !isGone && !hasHeir &&
      (this.#files.watches(name) || this.#files.watches(logOf(bookmark)));
  }

  /**
   * Where a file could be either a copy or new, says which was assumed. It must be called before
   * the identities are applied.
   */
  async ofAmbiguities(identities: Identities, bookmarks: Bookmark[]): Promise<void> {
    const held = heldIn(identities);
    const absent = new Map(
      bookmarks.filter((bookmark) => !held.has(bookmark)).map(({ mark }) => mark)
        .sort((a, b) => a.size - b.size).map(({ opening, size }) => [opening, size]),
    );
    for (const [file, identity] of identities) {
      if (identity.is === "copy" && identity.original) {
        const original = identities.get(identity.original)!;
        const wasRead = original.is === "known" && original.bookmark.inode === file.inode;
        if (isSurprisingCopy(file, identity.original, wasRead)) {
          this.sayOnce(
            `${identity.original.name} starts with all of ${file.name}, so those lines count once`,
          );
        }
      } else if (identity.is === "new" && (identity.alike || await mayBeShortCopy(file, absent))) {
        const like = `like a ${identity.alike ? "file" : "longer file"} that was read before`;
        this.#host.say(`${file.name} starts ${like}, and is read from its start`);
      }
    }
  }

  /**
   * Warns of bookmarks that no file holds any more, and records them as gone. `before` has a copy
   * of each bookmark from before the files in `holders` were assigned.
   */
  ofMissing(
    before: Map<Bookmark, Bookmark>,
    holders: Map<Bookmark, LogFile>,
    isFirstPoll: boolean,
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
      const cause = isFirstPoll || this.#files.at(name)?.inode !== bookmark.inode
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

  ofUnseenRotations({ name }: Bookmark): void {
    if (this.#isEachWhole) return;
    this.#host.say(
      `warning: cannot tell how often ${name} was rotated since the last look, so lines may be lost`,
    );
  }
}

/**
 * Whether a copy deserves a notice. Rotation explains a copy under one of the log's own names,
 * unless the copy is the very file that was being read.
 */
function isSurprisingCopy(copy: LogFile, original: LogFile, wasRead: boolean): boolean {
  if (wasRead && !original.isCompressed && copy.info.nlink !== 0) return true;
  return copy.isNamed && original.isNamed && logNameOf(copy.name) !== logNameOf(original.name);
}

/**
 * Whether a file may be a copy of a vanished file that ends before that file's bookmark. A mark is
 * not enough to tell for sure. `absent` maps the checksum of a first line to the size of the
 * longest vanished content that starts with that line.
 */
async function mayBeShortCopy(file: LogFile, absent: Map<unknown, number>): Promise<boolean> {
  if (file.isNamed && !isRotatedName(file.name)) return false;
  const opening = firstLineChecksum(await file.head());
  const size = opening && absent.get(opening);
  return !!size && (file.isCompressed || file.info.size < size);
}

function isKnownMissing(path: string): boolean {
  return Deno.permissions.querySync({ name: "read", path }).state === "granted" && !infoOf(path);
}
