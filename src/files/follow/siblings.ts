import { attemptOr, infoOf, inodeOf, isFileOf, timeOf } from "../sources/file_info.ts";
import { logNameOf } from "../sources/rotated_names.ts";
import { readableFolderOf } from "../journal/durable_files.ts";
import { cached } from "./cached.ts";
import { firstNotBelow } from "./mark_index.ts";

interface Sibling {
  path: string;
  inode: string;
  time: number;
}

/** The files beside a log, where a rotation may have put its lines. Each folder is listed once. */
export class Siblings {
  /** The paths in each folder, sorted, so that those with one start are together. */
  readonly #listings = new Map<string, string[]>();
  readonly #byLog = new Map<string[], Map<string, string[]>>();
  readonly #inodes = new Map<string[], Set<string>>();
  readonly #isOurs: ReturnType<typeof isFileOf>;

  constructor(journal: string | undefined) {
    this.#isOurs = isFileOf(journal);
  }

  /** Those whose names start with one of the log's stems. The newest comes first. */
  alike(log: string): Sibling[] {
    const paths = stemsOf(log).flatMap((stem) => {
      const all = this.#list(stem);
      return all.slice(firstNotBelow(all, stem), firstNotBelow(all, `${stem}\uffff`));
    });
    return this.#describe(paths).sort((a, b) => b.time - a.time);
  }

  /** Its rotated files. One that is still being zipped counts in its plain form. */
  rotated(log: string): Sibling[] {
    const all = namesOf(log).flatMap((name) => {
      const paths = this.#list(name);
      const byLog = cached(this.#byLog, paths, () => Map.groupBy(paths, logNameOf));
      return this.#describe(byLog.get(name)?.filter((path) => path !== name) ?? []);
    });
    const zipped = new Set(all.map(({ path }) => `${path}.gz`));
    return all.filter(({ path }) => !zipped.has(path));
  }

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

/** A log that is a symbolic link is rotated beside its target. */
function namesOf(log: string): string[] {
  const target = attemptOr(false, () => Deno.lstatSync(log).isSymlink && Deno.realPathSync(log));
  return target ? [log, target] : [log];
}
