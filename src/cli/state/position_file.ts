import { Failure } from "../failure.ts";
import { attempt, replaceFile } from "./durable_files.ts";
import { checksum, type Mark } from "./trail.ts";

const VERSION = 1;
const encoder = new TextEncoder();

/** How far one file has been folded. Offsets count its bytes after any unzipping. */
export interface Bookmark {
  /** The file's name and inode when it was last read. They only word messages and break ties. */
  name: string;
  inode: string;
  /** What the file is known by. It reaches at least to `offset`. */
  mark: Mark;
  /** A shorter copy that was seen beside it. */
  copy?: Mark;
  /** The start of a line that is between instructions, that line's number, and the encoding. */
  offset: number;
  line: number;
  encoding?: string | undefined;
  /** How many instructions after `offset` are folded already. */
  folded: number;
}

export interface Positions {
  /** The journal that goes with them: one mark, or during a compaction the old and the new. */
  journal: Mark[];
  /** Whether the run ended in order, so that any patches past the mark are another run's. */
  isFinal: boolean;
  options: Record<string, unknown>;
  /** The file that was read last comes last. */
  files: Bookmark[];
}

export function positionPath(journalPath: string): string {
  return `${journalPath}.position`;
}

export function startAfreshAdvice(path: string): string {
  return `nothing was changed: put the right file back, or delete ${path} to read all input from its start`;
}

function serialise(positions: Positions): string {
  const json = JSON.stringify(positions);
  return `{"version":${VERSION},"checksum":"${
    checksum(encoder.encode(json))
  }","positions":${json}}\n`;
}

export function readPositions(path: string): Positions | undefined {
  return attempt(`read ${path}`, () => {
    let stored: { version?: unknown; positions: Positions } | undefined;
    try {
      const text = Deno.readTextFileSync(path);
      stored = JSON.parse(text);
      if (stored?.positions && serialise(stored.positions) === text) return stored.positions;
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
    () => replaceFile(path, like, [encoder.encode(serialise(positions))]).close(),
  );
}
