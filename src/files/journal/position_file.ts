import { DEFAULTS } from "../../options/settings.ts";
import { Failure } from "../../system/failure.ts";
import { type Bookmark, newBookmark } from "../follow/bookmark.ts";
import { attempt, replaceFile } from "./durable_files.ts";
import { checksum, type Mark } from "../follow/mark.ts";
import { readingOptions, type StoredOptions, storedOptions } from "../../options/stored_options.ts";

const VERSION = 2;
const encoder = new TextEncoder();

export interface Positions {
  /** The journal that goes with them: one mark, or during a compaction the old and the new. */
  journal: Mark[];
  /** Whether the run ended in order, so that any patches past the mark are another run's. */
  isFinal: boolean;
  options: StoredOptions;
  /** The file that was read last comes last. */
  files: Bookmark[];
  /** The steps that any patches past the mark come from. `file` is an index into `files`. */
  plan: { file: number; size: number }[];
  /** When the files were last looked at, in milliseconds since 1970. */
  lookedAt?: number | undefined;
}

export function positionPath(journalPath: string): string {
  return `${journalPath}.position`;
}

export function startAfreshAdvice(path: string): string {
  return `nothing was changed: put the right file back, or delete ${path} to read all input from its start`;
}

function serialise(positions: unknown, version: number): string {
  const json = JSON.stringify(positions);
  return `{"version":${version},"checksum":"${
    checksum(encoder.encode(json))
  }","positions":${json}}\n`;
}

/** Version 1 kept a copy inside its original's bookmark, and lagged by the last file at most. */
function fromVersion1(old: Positions): Positions {
  const options = { ...storedOptions(DEFAULTS), ...old.options };
  const bookmarks = old.files as (Bookmark & { copy?: Mark })[];
  const lastOf = new Map(bookmarks.map(({ name, inode }, i) => [`${inode} ${name}`, i]));
  const files = bookmarks.flatMap(({ copy, ...bookmark }, i): Bookmark[] => {
    const { name, inode, folded } = bookmark;
    if (lastOf.get(`${inode} ${name}`) !== i) {
      Object.assign(bookmark, { formerNames: [name], isGone: true });
    }
    // It has no stamp, but is taken to have been read to its end.
    bookmark.stamp = "";
    if (folded > 0) bookmark.countedWith = readingOptions(options);
    if (!copy) return [bookmark];
    return [{ ...newBookmark({ name: "", inode: "" }, copy), isCopy: true }, bookmark];
  });
  return {
    ...old,
    options,
    files,
    plan: files.length > 0 ? [{ file: files.length - 1, size: 0 }] : [],
  };
}

export function readPositions(path: string): Positions | undefined {
  return attempt(`read ${path}`, () => {
    let stored: { version?: unknown; positions: Positions } | undefined;
    try {
      const text = Deno.readTextFileSync(path);
      stored = JSON.parse(text);
      if (stored?.positions) {
        if (serialise(stored.positions, VERSION) === text) return stored.positions;
        if (serialise(stored.positions, 1) === text) return fromVersion1(stored.positions);
      }
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return undefined;
      if (!(error instanceof SyntaxError)) throw error;
    }
    const what = Number(stored?.version) > VERSION
      ? "is from a later release, or damaged"
      : "is damaged";
    throw new Failure(`the position file ${path} ${what}; ${startAfreshAdvice(path)}`);
  });
}

export function writePositions(path: string, positions: Positions, like: Deno.FileInfo): void {
  attempt(
    `write ${path}`,
    () => replaceFile(path, like, [encoder.encode(serialise(positions, VERSION))]).close(),
  );
}
