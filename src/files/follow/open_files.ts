import { explain, SourceFailure } from "../../system/failure.ts";
import { readableFolderOf } from "../journal/durable_files.ts";
import { attemptOr, infoOf, inodeOf, isPattern, TICK_MS, timeOf } from "../sources/file_info.ts";
import { matchesOf, noMatch, toRegExp } from "../sources/patterns.ts";
import { Descriptors } from "./descriptors.ts";
import { type Change, LogFile } from "./log_file.ts";
import type { TrackerHost } from "./tracker_host.ts";

/** A file that has lost its name is watched for this long, in case its writer has not moved on. */
const GRACE_MS = 60_000;
/** This many of the most recently written files count as active, and are polled more often. */
const MAX_ACTIVE = 32;

/**
 * The files that the command's paths and patterns name. A file that loses its name, as in a
 * rotation, stays among them for a while as an unnamed file.
 */
export class OpenFiles {
  #paths: string[];
  #listed: Set<string>;
  #patterns: RegExp[] = [];
  readonly #host: TrackerHost;
  readonly #descriptors = new Descriptors();
  #named = new Map<string, LogFile>();
  #ofLastPath: [string, LogFile][] = [];
  /** The files that no path names any more, each with the time when it last changed. */
  readonly #unnamed = new Map<LogFile, number>();
  #all: LogFile[] | undefined;
  /** When the paths were last listed. It is real time, to be compared with the times of folders. */
  #listedAt = 0;
  /** The files that are most likely to change next. */
  active: ReadonlySet<LogFile> = new Set();
  /** The paths that lead to no readable file, each with the reason. */
  readonly failures: Map<string, { failure: SourceFailure; isMissing: boolean }> = new Map();

  constructor(paths: string[], host: TrackerHost) {
    this.#paths = paths;
    this.#listed = new Set(paths);
    this.#host = host;
  }

  /** All files, the oldest first. It is a new array whenever files or names may have changed. */
  get all(): readonly LogFile[] {
    return this.#all ??= [...this.#unnamed.keys(), ...new Set(this.#named.values())];
  }

  at(name: string): LogFile | undefined {
    return this.#named.get(name);
  }

  /** Whether a file with this name would be read. */
  watches(name: string): boolean {
    return this.#named.has(name) || this.lists(name) || this.#patterns.some((it) => it.test(name));
  }

  /** Whether the command lists this exact name, as opposed to a pattern that matches it. */
  lists(name: string): boolean {
    return this.#listed.has(name);
  }

  /**
   * Returns the files that have changed. It checks the open files first and the paths afterwards,
   * so that a copy of a log is always seen before any later growth of that log.
   */
  async refresh(): Promise<Map<LogFile, Change>> {
    const changes = this.#refreshFiles(this.all);
    const hasListed = this.#listedAt > 0;
    this.#listedAt = Date.now();
    if (hasListed && changes.size === 0 && this.#hasSameNames()) return changes;
    const before = new Map(this.all.map((file) => [file, file.isNamed && file.name]));
    const open = new Map<string, LogFile>();
    const unmoved = new Map<string, LogFile>();
    for (const file of before.keys()) {
      if (file.isLost) this.close(file);
      else open.set(file.inode, file);
      if (!file.isLost && file.isAtName) unmoved.set(file.name, file);
    }
    this.failures.clear();
    this.#patterns = [];
    const named: [string, LogFile][][] = [];
    for (const path of this.#paths) named.push(await this.#openAll(path, open, unmoved));
    this.#named = new Map(named.flat());
    this.#ofLastPath = named.at(-1)!;
    this.#all = undefined;
    for (const file of open.values()) file.isNamed = false;
    for (const [name, file] of this.#named) {
      file.name = name;
      file.isNamed = file.isAtName = true;
    }
    for (const file of open.values()) {
      if (before.get(file) !== (file.isNamed && file.name)) changes.set(file, "altered");
      if (file.isNamed) this.#unnamed.delete(file);
      else if ((changes.get(file) ?? "unsure") !== "unsure") this.adopt(file);
    }
    if (changes.size > 0) this.#prioritise();
    return changes;
  }

  /** Checks only the active files. If `mayBeRenamed` is true, the caller must call `refresh`. */
  refreshActive(): { changes: Map<LogFile, Change>; mayBeRenamed: boolean } {
    const atName = [...this.active].filter((file) => file.isAtName);
    const changes = this.#refreshFiles(this.active);
    const grown = [...changes.keys()].filter((file) => changes.get(file) === "grown");
    for (const file of grown) if (!file.isNamed) this.adopt(file);
    // A copy must be seen before any later growth, and making one changes the folder's time.
    const isFolderNewer = ({ name }: LogFile): boolean => {
      const info = infoOf(readableFolderOf(name) ?? "");
      return !info || timeOf(info) >= this.#listedAt - TICK_MS;
    };
    const mayBeRenamed = atName.some((file) => !file.isAtName) || grown.some(isFolderNewer);
    return { changes, mayBeRenamed };
  }

  /** Whether, since `refresh`, a name leads to another file or a file was rewritten. */
  hasChangedAgain(): boolean {
    const isNew = (path: string): boolean => this.failures.get(path)!.isMissing && !!infoOf(path);
    if (this.all.some((file) => file.isLost) || [...this.failures.keys()].some(isNew)) return true;
    return [...this.#named].some(([name, file]) => {
      const now = infoOf(name);
      if (!now || inodeOf(now) !== file.inode || now.size < file.info.size) return true;
      return now.size === file.info.size && timeOf(now) !== timeOf(file.info);
    });
  }

  /** Opens a file that is not yet one of these. The caller must adopt or close it. */
  open(path: string): LogFile {
    return new LogFile(path, this.#descriptors);
  }

  /** Adds a file that no path names, or restarts its grace period. */
  adopt(file: LogFile): void {
    file.isNamed = false;
    if (!this.#unnamed.has(file)) this.#all = undefined;
    this.#unnamed.set(file, this.#host.clock.now());
  }

  /** The unnamed files that have not changed during the grace period. */
  get expired(): LogFile[] {
    const now = this.#host.clock.now();
    return [...this.#unnamed].filter(([, time]) => now - time >= GRACE_MS).map(([file]) => file);
  }

  /** The files that the last path does not name. */
  get beforeLastPath(): LogFile[] {
    const last = new Set(this.#ofLastPath.map(([, file]) => file));
    return this.all.filter((file) => !last.has(file));
  }

  /** Stops watching all paths but the last. */
  keepLastPath(): void {
    this.#paths = this.#paths.slice(-1);
    this.#listed = new Set(this.#paths);
    this.#named = new Map(this.#ofLastPath);
    this.#all = undefined;
    this.#listedAt = 0;
    this.#prioritise();
  }

  close(file: LogFile): void {
    this.#descriptors.close(file);
    if (this.#unnamed.delete(file)) this.#all = undefined;
    if (this.active.has(file)) this.active = this.active.difference(new Set([file]));
  }

  #refreshFiles(files: Iterable<LogFile>): Map<LogFile, Change> {
    const changes = new Map<LogFile, Change>();
    for (const file of files) {
      const change = file.refresh();
      if (change) changes.set(file, change);
    }
    return changes;
  }

  /** Whether the paths lead to the same files as before. This is cheaper than a new listing. */
  #hasSameNames(): boolean {
    for (const [name, file] of this.#named) if (!file.isAtName || file.name !== name) return false;
    const { journal } = this.#host.settings;
    const ifNew = (name: string): Deno.FileInfo | undefined =>
      this.#named.has(name) ? undefined : infoOf(name);
    const hasNewFile = (path: string): boolean =>
      isPattern(path) ? matchesOf(path, journal, ifNew).length > 0 : !!ifNew(path);
    return [...this.failures.values()].every(({ isMissing }) => isMissing) &&
      !attemptOr(true, () => this.#paths.some(hasNewFile));
  }

  /**
   * Chooses the active files, and the files that keep their descriptors. Files that have left their
   * names come first there, because they cannot be opened again. The most recently written ones
   * come next.
   */
  #prioritise(): void {
    const newest = this.all.toReversed().sort((a, b) => timeOf(b.info) - timeOf(a.info));
    this.active = new Set(newest.slice(0, MAX_ACTIVE));
    this.#descriptors.prefer(newest.sort((a, b) => Number(a.isAtName) - Number(b.isAtName)));
  }

  /**
   * Opens the files that a path or pattern names. `open` has the files that are open already, by
   * inode. `unmoved` has those that were just found under their old names, by name.
   */
  async #openAll(
    path: string,
    open: Map<string, LogFile>,
    unmoved: Map<string, LogFile>,
  ): Promise<[string, LogFile][]> {
    const fail = (name: string, failure: SourceFailure, isMissing: boolean): [] => {
      this.failures.set(name, { failure, isMissing });
      return [];
    };
    const { journal } = this.#host.settings;
    let names = [path];
    try {
      if (isPattern(path)) {
        this.#patterns.push(toRegExp(path));
        names = matchesOf(path, journal, (name) => unmoved.get(name)?.info ?? infoOf(name));
      }
    } catch (error) {
      return fail(path, error as SourceFailure, false);
    }
    if (names.length === 0) return fail(path, noMatch(path), true);
    const found: [string, LogFile][] = [];
    for (const name of names) {
      await this.#host.pauseIfDue();
      try {
        found.push([name, unmoved.get(name) ?? this.#openOnce(name, open)]);
      } catch (error) {
        const failure = new SourceFailure(`cannot read ${name}: ${explain(error)}`);
        fail(name, failure, error instanceof Deno.errors.NotFound);
      }
    }
    return found;
  }

  #openOnce(path: string, open: Map<string, LogFile>): LogFile {
    const info = Deno.statSync(path);
    if (info.isDirectory) throw new Deno.errors.IsADirectory();
    if (!info.isFile) throw new Error("it is not a regular file");
    if (open.has(inodeOf(info))) return open.get(inodeOf(info))!;
    // The path may lead to yet another file by now.
    const opened = this.open(path);
    if (open.has(opened.inode)) this.close(opened);
    else open.set(opened.inode, opened);
    return open.get(opened.inode)!;
  }
}
