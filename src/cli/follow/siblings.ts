import { infoOf, inodeOf, isFileOf, timeOf } from "../sources/file_info.ts";
import { logNameOf } from "../sources/rotated_names.ts";
import { readableFolderOf } from "../state/durable_files.ts";

interface Sibling {
  path: string;
  inode: string;
  time: number;
}

/** The files beside a log, where a rotation may have put its lines. Each folder is listed once. */
export class Siblings {
  readonly #listings = new Map<string, string[]>();
  readonly #isOurs: ReturnType<typeof isFileOf>;

  constructor(journal: string | undefined) {
    this.#isOurs = isFileOf(journal);
  }

  /** Those whose names start like the log's, short of its extension. The newest comes first. */
  alike(log: string): Sibling[] {
    return this.#find(log, (path, name) => path.startsWith(name.replace(/(?<=[^/])\.[^./]*$/, "")))
      .sort((a, b) => b.time - a.time);
  }

  /** Its rotated files. One that is still being zipped counts in its plain form. */
  rotated(log: string): Sibling[] {
    const all = this.#find(log, (path, name) => path !== name && logNameOf(path) === name);
    return all.filter(({ path }) => !all.some((other) => `${other.path}.gz` === path));
  }

  has(log: string, inode: string): boolean {
    return this.#find(log, () => true).some((sibling) => sibling.inode === inode);
  }

  /** A log that is a symbolic link is rotated beside its target. */
  #find(log: string, test: (path: string, name: string) => boolean): Sibling[] {
    return [log, ...targetOf(log)].flatMap((name) =>
      this.#list(name).filter((path) => test(path, name)).flatMap((path) => {
        const info = infoOf(path);
        const isWanted = info?.isFile && !this.#isOurs(path, info);
        return isWanted ? [{ path, inode: inodeOf(info), time: timeOf(info) }] : [];
      })
    );
  }

  #list(path: string): string[] {
    const folder = readableFolderOf(path);
    if (!folder) return [];
    const prefix = path.startsWith(folder) ? folder : "";
    if (!this.#listings.has(prefix)) {
      const entries = attemptOr([], () => [...Deno.readDirSync(folder)]);
      this.#listings.set(prefix, entries.map(({ name }) => prefix + name));
    }
    return this.#listings.get(prefix)!;
  }
}

function targetOf(path: string): string[] {
  return attemptOr([], () => Deno.lstatSync(path).isSymlink ? [Deno.realPathSync(path)] : []);
}

export function attemptOr<T>(fallback: T, work: () => T): T {
  try {
    return work();
  } catch {
    return fallback;
  }
}
