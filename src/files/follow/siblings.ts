import { readableFolderOf } from "../journal/durable_files.ts";
import { attemptOr, infoOf, inodeOf, ownFileTest, timeOf } from "../sources/file_info.ts";
import { logNameOf } from "../sources/rotated_names.ts";
import { cached } from "./cached.ts";
import { firstNotBelow } from "./mark_index.ts";

interface Sibling {
  path: string;
  inode: string;
  time: number;
}

/** Finds the files in a log's folder that a rotation may have made. Each folder is listed once. */
export class Siblings {
  /** The paths in each folder. They are sorted, so paths with a common prefix are adjacent. */
  readonly #listings = new Map<string, string[]>();
  readonly #byLog = new Map<string[], Map<string, string[]>>();
  readonly #inodes = new Map<string[], Set<string>>();
  readonly #isOurs: ReturnType<typeof ownFileTest>;

  constructor(journal: string | undefined) {
    this.#isOurs = ownFileTest(journal);
  }

  /** The files whose names start with the log's name without its extension, the newest first. */
  withSimilarName(log: string): Sibling[] {
    const paths = stemsOf(log).flatMap((stem) => {
      const all = this.#list(stem);
      return all.slice(firstNotBelow(all, stem), firstNotBelow(all, `${stem}\uffff`));
    });
    return this.#describe(paths).sort((a, b) => b.time - a.time);
  }

  /** The log's rotated files. While one is being zipped, only the uncompressed file counts. */
  rotated(log: string): Sibling[] {
    const all = namesOf(log).flatMap((name) => {
      const paths = this.#list(name);
      const byLog = cached(this.#byLog, paths, () => Map.groupBy(paths, logNameOf));
      return this.#describe(byLog.get(name)?.filter((path) => path !== name) ?? []);
    });
    const zipped = new Set(all.map(({ path }) => `${path}.gz`));
    return all.filter(({ path }) => !zipped.has(path));
  }

  /** Whether the log's folder has a file with this inode. */
  has(log: string, inode: string): boolean {
    return namesOf(log).map((name) => this.#list(name)).some((paths) =>
      cached(this.#inodes, paths, () => new Set(this.#describe(paths).map((it) => it.inode)))
        .has(inode)
    );
  }

  #describe(paths: string[]): Sibling[] {
    return paths.flatMap((path) => {
      const info = infoOf(path);
      const isWanted = info?.isFile && !this.#isOurs(path, info);
      return isWanted ? [{ path, inode: inodeOf(info), time: timeOf(info) }] : [];
    });
  }

  #list(path: string): string[] {
    const folder = readableFolderOf(path);
    if (!folder) return [];
    const prefix = path.startsWith(folder) ? folder : "";
    const list = (): string[] => [...Deno.readDirSync(folder)].map(({ name }) => prefix + name);
    return cached(this.#listings, prefix, () => attemptOr([], list).sort());
  }
}

/** The log's names without their extensions. */
export function stemsOf(log: string): string[] {
  return namesOf(log).map((name) => name.replace(/(?<=[^/])\.[^./]*$/, ""));
}

/** The log's name, and its target if it is a symbolic link, since it is rotated there. */
function namesOf(log: string): string[] {
  const target = attemptOr(false, () => Deno.lstatSync(log).isSymlink && Deno.realPathSync(log));
  return target ? [log, target] : [log];
}
