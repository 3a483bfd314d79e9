import { explain, SourceFailure } from "../../system/failure.ts";
import { attemptOr, infoOf, inodeOf, isPattern, TICK_MS, timeOf } from "../sources/file_info.ts";
import { matchesOf, noMatch, toRegExp } from "../sources/patterns.ts";
import { readableFolderOf } from "../journal/durable_files.ts";
import { Descriptors } from "./descriptors.ts";
import { type Change, LogFile } from "./log_file.ts";
import type { TrackerHost } from "./tracker_host.ts";

/** A file that has lost its name is watched for this long, in case its writer has not moved on. */
const GRACE_MS = 60_000;
/** So many of the files that were written last count as active. */
const MAX_ACTIVE = 32;

/** The files that some paths name, and for a while those that they named before. */
export class OpenFiles {
  #paths: string[];
  #listed: Set<string>;
  #patterns: RegExp[] = [];
  readonly #host: TrackerHost;
  readonly #descriptors = new Descriptors();
  #named = new Map<string, LogFile>();
  #ofLastPath: [string, LogFile][] = [];
  /** Each with the time when it last changed. */
  readonly #unnamed = new Map<LogFile, number>();
  #all: LogFile[] | undefined;
  /** When the paths were last looked at, by the clock that gives folders their times. */
  #listedAt = 0;
  /** The files that are most likely to change next. */
  active: ReadonlySet<LogFile> = new Set();
  /** Why a path has no file. */
  readonly failures: Map<string, { failure: SourceFailure; isMissing: boolean }> = new Map();

  constructor(paths: string[], host: TrackerHost) {
    this.#paths = paths;
    this.#listed = new Set(paths);
    this.#host = host;
  }

  /** The oldest first. It is a new array whenever the files or their names may have changed. */
  get all(): readonly LogFile[] {
    return this.#all ??= [...this.#unnamed.keys(), ...new Set(this.#named.values())];
  }

  at(name: string): LogFile | undefined {
    return this.#named.get(name);
  }

  /** Whether a file of this name is read, if there is one. */
  watches(name: string): boolean {
    return this.#named.has(name) || this.lists(name) || this.#patterns.some((it) => it.test(name));
  }

  /** Whether the command gives this very name, and not a pattern for it. */
  lists(name: string): boolean {
    return this.#listed.has(name);
  }

  /** Looks at the files and then at the paths, so that a copy is seen before any growth past it. */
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
    if (changes.size > 0) this.#rank();
    return changes;
  }

  /** Looks at the active files only. Where a name may have changed, `refresh` has to follow. */
  refreshActive(): { changes: Map<LogFile, Change>; mayBeRenamed: boolean } {
    const atName = [...this.active].filter((file) => file.isAtName);
    const changes = this.#refreshFiles(this.active);
    const grown = [...changes.keys()].filter((file) => changes.get(file) === "grown");
    for (const file of grown) if (!file.isNamed) this.adopt(file);
    // A copy must be seen before any growth past it, and making one changes the folder's time.
    const isFolderNewer = ({ name }: LogFile): boolean => {
      const info = infoOf(readableFolderOf(name) ?? "");
      return !info || timeOf(info) >= this.#listedAt - TICK_MS;
    };
    const mayBeRenamed = atName.some((file) => !file.isAtName) || grown.some(isFolderNewer);
    return { changes, mayBeRenamed };
  }

  /** Whether a name has changed hands since `refresh`, or a file has done more than grow. */
  hasMovedOn(): boolean {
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

  /** Takes on a file that no path names. */
  adopt(file: LogFile): void {
    file.isNamed = false;
    if (!this.#unnamed.has(file)) this.#all = undefined;
    this.#unnamed.set(file, this.#host.clock.now());
  }

  /** Those without a name that have not changed for long. */
  get expired(): LogFile[] {
    const now = this.#host.clock.now();
    return [...this.#unnamed].filter(([, time]) => now - time >= GRACE_MS).map(([file]) => file);
  }

  /** The files that the last path does not name. */
  get beforeLastPath(): LogFile[] {
    const last = new Set(this.#ofLastPath.map(([, file]) => file));
    return this.all.filter((file) => !last.has(file));
  }

  keepLastPath(): void {
    this.#paths = this.#paths.slice(-1);
    this.#listed = new Set(this.#paths);
    this.#named = new Map(this.#ofLastPath);
    this.#all = undefined;
    this.#listedAt = 0;
    this.#rank();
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

  /** Whether the paths lead to the same files as before. It costs far less than listing them anew. */
  #hasSameNames(): boolean {
    for (const [name, file] of this.#named) if (!file.isAtName || file.name !== name) return false;
    const { journal } = this.#host.pipeline.settings;
    const ifNew = (name: string): Deno.FileInfo | undefined =>
      this.#named.has(name) ? undefined : infoOf(name);
    const hasNewFile = (path: string): boolean =>
      isPattern(path) ? matchesOf(path, journal, ifNew).length > 0 : !!ifNew(path);
    return [...this.failures.values()].every(({ isMissing }) => isMissing) &&
      !attemptOr(true, () => this.#paths.some(hasNewFile));
  }

  /** The files that were written last stay open, after those that could not be opened again. */
  #rank(): void {
    const newest = this.all.toReversed().sort((a, b) => timeOf(b.info) - timeOf(a.info));
    this.active = new Set(newest.slice(0, MAX_ACTIVE));
    this.#descriptors.prefer(newest.sort((a, b) => Number(a.isAtName) - Number(b.isAtName)));
  }

  /** `open` has the files by inode, and `unmoved` by name those that were just found under it. */
  async #openAll(
    path: string,
    open: Map<string, LogFile>,
    unmoved: Map<string, LogFile>,
  ): Promise<[string, LogFile][]> {
    const fail = (name: string, failure: SourceFailure, isMissing: boolean): [] => {
      this.failures.set(name, { failure, isMissing });
      return [];
    };
    const { journal } = this.#host.pipeline.settings;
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
    // The path may have been given to yet another file since the look above.
    const opened = this.open(path);
    if (open.has(opened.inode)) this.close(opened);
    else open.set(opened.inode, opened);
    return open.get(opened.inode)!;
  }
}
