import {
  readingOptions,
  type StoredOptions,
  withNewOptions,
} from "../../options/stored_options.ts";
import { Failure } from "../../system/failure.ts";
import { type Bookmark, newBookmark } from "../follow/bookmark.ts";
import { checksum, type Mark } from "../follow/mark.ts";
import { attempt, replaceFile } from "./durable_files.ts";

const VERSION = 2;
const encoder = new TextEncoder();

/** The content of a position file. docs/state.md describes the format. */
export interface Positions {
  /**
   * The mark of the matching journal. During a compaction, there are the old one and the new one.
   */
  journal: Mark[];
  /** Whether the run ended normally. If so, any patches past the mark are from another run. */
  isFinal: boolean;
  options: StoredOptions;
  /** The file that was read last comes last. */
  files: Bookmark[];
  /** The steps that produced any patches past the mark. `file` is an index into `files`. */
  plan: { file: number; size: number }[];
  /** When the files were last looked at, in milliseconds since 1970. */
  lookedAt?: number | undefined;
}

export function positionPath(journalPath: string): string {
  return `${journalPath}.position`;
}

/** The error for a position file that cannot be used. `problem` completes the sentence. */
function unusable(path: string, problem: string): Failure {
  const advice = `put the right file back, or delete ${path} to read all input from its start`;
  return new Failure(`the position file ${path} ${problem}; nothing was changed: ${advice}`);
}

export function foreignPositions(journalPath: string): Failure {
  return unusable(positionPath(journalPath), `does not belong to the journal ${journalPath}`);
}

function serialise(positions: unknown, version: number): string {
  const json = JSON.stringify(positions);
  const sum = checksum(encoder.encode(json));
  return `{"version":${version},"checksum":"${sum}","positions":${json}}\n`;
}

/**
 * Converts version 1. It kept the mark of a copy inside the original's bookmark. It had no plan,
 * because only the last file could be ahead of its saved position.
 */
function fromVersion1(old: Positions): Positions {
  const options = withNewOptions(old.options);
  const bookmarks = old.files as (Bookmark & { copy?: Mark })[];
  const lastOf = new Map(bookmarks.map(({ name, inode }, i) => [`${inode} ${name}`, i]));
  const files = bookmarks.flatMap(({ copy, ...fields }, i): Bookmark[] => {
    const { name, inode, folded } = fields;
    const bookmark = {
      ...fields,
      ...lastOf.get(`${inode} ${name}`) !== i && { formerNames: [name], isGone: true },
      // Version 1 has no stamps. An empty one says that the file was read to its end.
      stamp: "",
      ...folded > 0 && { countedWith: readingOptions(options) },
    };
    if (!copy) return [bookmark];
    return [{ ...newBookmark({ name: "", inode: "" }, copy), isCopy: true }, bookmark];
  });
  const plan = files.length > 0 ? [{ file: files.length - 1, size: 0 }] : [];
  return { ...old, options, files, plan };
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
    const isLater = Number(stored?.version) > VERSION;
    throw unusable(path, isLater ? "is from a later release, or damaged" : "is damaged");
  });
}

export function writePositions(path: string, positions: Positions, like: Deno.FileInfo): void {
  const bytes = encoder.encode(serialise(positions, VERSION));
  attempt(`write ${path}`, () => replaceFile(path, like, [bytes]).close());
}
