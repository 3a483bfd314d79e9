import { explain, SourceFailure } from "../failure.ts";
import { infoOf, inodeOf, isPattern, timeOf } from "../sources/file_info.ts";
import { matchesOf, noMatch, toRegExp } from "../sources/patterns.ts";
import type { Clock } from "../surroundings.ts";
import { LogFile } from "./log_file.ts";

/** A file that has lost its name is watched for this long, in case its writer has not moved on. */
const GRACE_MS = 60_000;

/** A file may have only "grown", or be "doubtful" although it looks the same. All else "upsets". */
export type Change = "grown" | "doubtful" | "upsets";

/** Keeps open the files that some paths name, and for a while those that they named before. */
export class OpenFiles {
  #paths: string[];
  readonly #journal: string | undefined;
  readonly #clock: Clock;
  #named = new Map<string, LogFile>();
  #ofLastPath: [string, LogFile][] = [];
  /** Each with the time when it last changed. */
  readonly #unnamed = new Map<LogFile, number>();
  /** Why a path has no file. */
  readonly failures: Map<string, { failure: SourceFailure; isMissing: boolean }> = new Map();

  constructor(paths: string[], journal: string | undefined, clock: Clock) {
    this.#paths = paths;
    this.#journal = journal;
    this.#clock = clock;
  }

  /** The oldest first. */
  get all(): LogFile[] {
    return [...this.#unnamed.keys(), ...new Set(this.#named.values())];
  }

  at(name: string): LogFile | undefined {
    return this.#named.get(name);
  }

  /** Whether a file of this name is read, if there is one. */
  watches(name: string): boolean {
    return this.#named.has(name) ||
      this.#paths.some((path) => path === name || (isPattern(path) && toRegExp(path).test(name)));
  }

  /** Whether the command gives this very name, and not a pattern for it. */
  lists(name: string): boolean {
    return this.#paths.includes(name);
  }

  /** Looks at the files and then at the paths, so that a copy is seen before any growth past it. */
  refresh(): Map<LogFile, Change> {
    const changes = new Map<LogFile, Change>();
    const before = new Map(this.all.map((file) => [file, file.isNamed && file.name]));
    for (const file of before.keys()) {
      const { size } = file.info;
      const change = file.refresh();
      if (change === "possible") changes.set(file, "doubtful");
      if (change === "changed") changes.set(file, file.info.size > size ? "grown" : "upsets");
    }
    const open = new Map([...before.keys()].map((file) => [file.inode, file]));
    this.failures.clear();
    const named = this.#paths.map((path) => this.#openAll(path, open));
    this.#named = new Map(named.flat());
    this.#ofLastPath = named.at(-1)!;
    for (const file of open.values()) file.isNamed = false;
    for (const [name, file] of this.#named) Object.assign(file, { name, isNamed: true });
    for (const file of open.values()) {
      if (before.get(file) !== (file.isNamed && file.name)) changes.set(file, "upsets");
      if (file.isNamed) this.#unnamed.delete(file);
      else if ((changes.get(file) ?? "doubtful") !== "doubtful") this.adopt(file);
    }
    return changes;
  }

  /** Whether a name has changed hands since `refresh`, or a file has done more than grow. */
  hasMovedOn(): boolean {
    const isNew = (path: string): boolean => this.failures.get(path)!.isMissing && !!infoOf(path);
    return [...this.failures.keys()].some(isNew) || [...this.#named].some(([name, file]) => {
      const now = infoOf(name);
      if (!now || inodeOf(now) !== file.inode || now.size < file.info.size) return true;
      return now.size === file.info.size && timeOf(now) !== timeOf(file.info);
    });
  }

  /** Takes on a file that no path names. */
  adopt(file: LogFile): void {
    file.isNamed = false;
    this.#unnamed.set(file, this.#clock.now());
  }

  /** Those without a name that have not changed for long. */
  get expired(): LogFile[] {
    const now = this.#clock.now();
    return [...this.#unnamed].filter(([, time]) => now - time >= GRACE_MS).map(([file]) => file);
  }

  /** The files that the last path does not name. */
  get beforeLastPath(): LogFile[] {
    return this.all.filter((file) => !this.#ofLastPath.some(([, it]) => it === file));
  }

  keepLastPath(): void {
    this.#paths = this.#paths.slice(-1);
    this.#named = new Map(this.#ofLastPath);
  }

  close(file: LogFile): void {
    file.close();
    this.#unnamed.delete(file);
  }

  #openAll(path: string, open: Map<string, LogFile>): [string, LogFile][] {
    const fail = (name: string, failure: SourceFailure, isMissing: boolean): [] => {
      this.failures.set(name, { failure, isMissing });
      return [];
    };
    let names = [path];
    try {
      if (isPattern(path)) names = matchesOf(path, this.#journal);
    } catch (error) {
      return fail(path, error as SourceFailure, false);
    }
    if (names.length === 0) return fail(path, noMatch(path), true);
    return names.flatMap((name) => {
      try {
        return [[name, openOnce(name, open)]];
      } catch (error) {
        const failure = new SourceFailure(`cannot read ${name}: ${explain(error)}`);
        return fail(name, failure, error instanceof Deno.errors.NotFound);
      }
    });
  }
}

function openOnce(path: string, open: Map<string, LogFile>): LogFile {
  const info = Deno.statSync(path);
  if (info.isDirectory) throw new Deno.errors.IsADirectory();
  if (!info.isFile) throw new Error("it is not a regular file");
  if (open.has(inodeOf(info))) return open.get(inodeOf(info))!;
  // The path may have been given to yet another file since the look above.
  const opened = new LogFile(path);
  if (open.has(opened.inode)) opened.close();
  else open.set(opened.inode, opened);
  return open.get(opened.inode)!;
}
