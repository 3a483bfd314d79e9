import { infoOf, inodeOf, isFileOf, timeOf } from "../sources/file_info.ts";
import { logNameOf } from "../sources/rotated_names.ts";
import { readableFolderOf } from "../journal/durable_files.ts";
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
    return this.#describe(
      stemsOf(log).flatMap((stem) => {
        const paths = this.#list(stem);
        return paths.slice(firstNotBelow(paths, stem), firstNotBelow(paths, `${stem}\uffff`));
      }),
    ).sort((a, b) => b.time - a.time);
  }

  /** Its rotated files. One that is still being zipped counts in its plain form. */
  rotated(log: string): Sibling[] {
    const all = this.#describe(
      namesOf(log).flatMap((name) => {
        const paths = this.#list(name);
        const byLog = cached(this.#byLog, paths, () => Map.groupBy(paths, logNameOf));
        return byLog.get(name)?.filter((path) => path !== name) ?? [];
      }),
    );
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
    return cached(
      this.#listings,
      prefix,
      () => attemptOr([], () => [...Deno.readDirSync(folder)]).map((it) => prefix + it.name).sort(),
    );
  }
}

function cached<K, V>(cache: Map<K, V>, key: K, compute: () => V): V {
  if (!cache.has(key)) cache.set(key, compute());
  return cache.get(key)!;
}

/** The log's names without their extensions. */
export function stemsOf(log: string): string[] {
  return namesOf(log).map((name) => name.replace(/(?<=[^/])\.[^./]*$/, ""));
}

/** A log that is a symbolic link is rotated beside its target. */
function namesOf(log: string): string[] {
  return attemptOr(
    [log],
    () => Deno.lstatSync(log).isSymlink ? [log, Deno.realPathSync(log)] : [log],
  );
}

export function attemptOr<T>(fallback: T, work: () => T): T {
  try {
    return work();
  } catch {
    return fallback;
  }
}
