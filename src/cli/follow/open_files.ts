import { explain, SourceFailure } from "../failure.ts";
import { readableFolderOf } from "../state/durable_files.ts";
import { inodeOf, LogFile } from "./log_file.ts";

/** A file that has lost its name is watched for this long, in case its writer has not moved on. */
const GRACE_MS = 60_000;

/** Keeps open the files that some paths name, and for a while those that they named before. */
export class OpenFiles {
  readonly #paths: string[];
  #named: LogFile[] = [];
  /** Each with the time when it last changed. */
  readonly #retired = new Map<LogFile, number>();
  /** Why the paths that have no file could not be opened. */
  readonly failures: Map<string, { failure: SourceFailure; isMissing: boolean }> = new Map();

  constructor(paths: string[]) {
    this.#paths = paths;
  }

  /** The oldest first. */
  get all(): LogFile[] {
    return [...this.#retired.keys(), ...this.#named];
  }

  /** Looks at the paths again. Returns the files that are new or have changed. */
  refresh(): Set<LogFile> {
    const before = this.all;
    const changed = new Set(before.filter((file) => file.refresh()));
    this.failures.clear();
    const open = new Map(before.map((file) => [file.inode, file]));
    const named = new Set(this.#paths.flatMap((path) => this.#open(path, open) ?? []));
    this.#named = [...named];
    for (const file of open.values()) {
      if (!before.includes(file)) changed.add(file);
      if (named.has(file)) this.#retired.delete(file);
      else if (changed.has(file) || !this.#retired.has(file)) {
        this.#retired.set(file, performance.now());
      }
    }
    return changed;
  }

  /** Closes the files without a name that have been quiet for long. They must have been read. */
  closeQuiet(): void {
    for (const [file, changedAt] of this.#retired) {
      if (performance.now() - changedAt < GRACE_MS) continue;
      file.close();
      this.#retired.delete(file);
    }
  }

  /** Takes on a file beside `path` that is named after it and passes `test`, if any. */
  async adoptSibling(path: string, test: (file: LogFile) => Promise<boolean>): Promise<boolean> {
    const folder = readableFolderOf(path);
    if (!folder) return false;
    const prefix = path.startsWith(folder) ? folder : "";
    const stem = path.slice(prefix.length).replace(/(?<=.)\.[^.]*$/, "");
    const open = new Set(this.all.map(({ inode }) => inode));
    for (const { name, isFile } of attemptOr([], () => [...Deno.readDirSync(folder)])) {
      const file = isFile && name.startsWith(stem) &&
        attemptOr(undefined, () => new LogFile(prefix + name));
      if (!file) continue;
      if (!open.has(file.inode) && await test(file)) {
        this.#retired.set(file, performance.now());
        return true;
      }
      file.close();
    }
    return false;
  }

  #open(path: string, open: Map<string, LogFile>): LogFile | undefined {
    try {
      const info = Deno.statSync(path);
      if (info.isDirectory) throw new Deno.errors.IsADirectory();
      if (!info.isFile) throw new Error("it is not a regular file");
      let file = open.get(inodeOf(info));
      if (!file) {
        // The path may have been given to yet another file since the look above.
        const opened = new LogFile(path);
        file = open.get(opened.inode) ?? opened;
        if (file !== opened) opened.close();
        open.set(file.inode, file);
      }
      file.name = path;
      return file;
    } catch (error) {
      const failure = new SourceFailure(`cannot read ${path}: ${explain(error)}`);
      this.failures.set(path, { failure, isMissing: error instanceof Deno.errors.NotFound });
    }
  }
}

function attemptOr<T>(fallback: T, work: () => T): T {
  try {
    return work();
  } catch {
    return fallback;
  }
}
