import { attemptOr, TICK_MS, timeOf } from "../sources/file_info.ts";
import { compareNames } from "../sources/rotated_names.ts";
import { type Bookmark, hasFormerName, logOf } from "./bookmark.ts";
import { BookmarkIndex } from "./bookmark_index.ts";
import type { BookmarkStore } from "./bookmark_store.ts";
import type { BookmarkTable } from "./bookmark_table.ts";
import { endsAt, unlessDamaged } from "./evidence.ts";
import type { Change, LogFile } from "./log_file.ts";
import type { OpenFiles } from "./open_files.ts";
import { heldIn, type Verdicts } from "./recognise.ts";
import { Siblings, stemsOf } from "./siblings.ts";
import type { TrackerHost } from "./tracker_host.ts";
import type { Warnings } from "./warnings.ts";

/** A file that is rewritten without a pause must not keep all others from being read. */
const MAX_TRIES = 5;
/** Nothing rotates a log twice within this time. */
const AWAY_MS = 500;
/** Looking at all files waits one pause for each so many of them, which bounds an idle run's cost. */
const FILES_PER_PAUSE = 150;

/** Finds out what has become of the files since the last look, and updates the bookmark table. */
export class RotationDetector {
  readonly #files: OpenFiles;
  readonly #table: BookmarkTable;
  readonly #warnings: Warnings;
  readonly #host: TrackerHost;
  readonly #store: BookmarkStore | undefined;
  #isFirst = true;
  #partialLooks = 0;
  /** When the active files were last looked at, and when all were. */
  #activeLookedAt = 0;
  #lookedAt: number | undefined;

  constructor(
    files: OpenFiles,
    table: BookmarkTable,
    warnings: Warnings,
    host: TrackerHost,
    store?: BookmarkStore,
  ) {
    this.#files = files;
    this.#table = table;
    this.#warnings = warnings;
    this.#host = host;
    this.#store = store;
    this.#lookedAt = store?.lookedAt;
  }

  /**
   * Among many files, a `routine` look mostly sees the active ones only, unless one of those was
   * rotated. It is "idle" if it did and none has changed. It is "upset" if any file has done more
   * than grow, so that bookmarks may have changed hands.
   */
  async look(routine = false): Promise<boolean> {
    const { clock, pipeline } = this.#host;
    const files = this.#files;
    const { active } = files;
    const time = clock.now();
    const upset = new Set<LogFile>();
    const count = files.all.length + files.failures.size;
    if (routine && ++this.#partialLooks * FILES_PER_PAUSE < count) {
      const { changes, mayBeRenamed } = files.refreshActive();
      await this.#verify(changes, upset);
      if (upset.size === 0 && !mayBeRenamed) {
        this.#activeLookedAt = time;
        return changes.size > 0;
      }
    }
    this.#partialLooks = 0;
    await this.#verify(await files.refresh(), upset);
    const isUpset = upset.size > 0 || this.#isFirst;
    if (isUpset && pipeline.settings.follow && !this.#isFirst && this.#isInFlux(upset)) {
      await clock.pause();
      await this.#verify(await files.refresh(), upset);
    }
    if (isUpset) {
      await this.#handOut(upset, (file) => {
        const last = active.has(file) ? this.#activeLookedAt : this.#lookedAt!;
        return time - last >= AWAY_MS || clock.wokenAt >= last;
      });
    }
    this.#lookedAt = this.#activeLookedAt = time;
    this.#isFirst = false;
    if (isUpset) this.#store?.touch();
    if (this.#store) this.#store.lookedAt = time;
    return true;
  }

  /** Adds to `upset` the files that have done more than grow. */
  async #verify(changes: Map<LogFile, Change>, upset: Set<LogFile>): Promise<void> {
    for (const [file, change] of changes) {
      const isGood = await this.#table.verify(file, change === "unsure");
      if (change === "altered" || !isGood) upset.add(file);
    }
  }

  /** A rewrite or a rotation takes several steps, and is best seen when they are over. */
  #isInFlux(upset: Set<LogFile>): boolean {
    const names = new Set([...upset].map(({ name }) => name));
    return this.#table.bookmarks.some(({ name }) => names.has(name));
  }

  /** `wasUnwatched` tells the files that may have been rotated twice since they were last seen. */
  async #handOut(upset: Set<LogFile>, wasUnwatched: (file: LogFile) => boolean): Promise<void> {
    const [files, table] = [this.#files, this.#table];
    let verdicts = await this.#judge(upset);
    // A rotation in the middle of this has shown some files from before it and some from after.
    for (let tries = 1; tries < MAX_TRIES && files.hasMovedOn(); tries++) {
      await this.#verify(await files.refresh(), upset);
      verdicts = await this.#judge(upset);
    }
    const before = new Map(table.bookmarks.map((it) => [it, { ...it }]));
    await this.#warnings.ofVerdicts(verdicts, table.bookmarks);
    await table.apply(verdicts, (name) => files.at(name));
    const holders = table.holders();
    this.#warnings.ofMissing(before, holders, this.#isFirst);
    if (this.#isFirst) return;
    const siblings = new Siblings(this.#host.pipeline.settings.journal);
    for (const [bookmark, was] of before) {
      const file = holders.get(bookmark);
      const isRotated = hasFormerName(bookmark, was.name) && !hasFormerName(was, was.name);
      if (!isRotated || file?.isNamed !== false || !wasUnwatched(file)) continue;
      if (!siblings.has(was.name, file.inode)) this.#warnings.ofBlindSpot(bookmark);
    }
  }

  /** Where a log has been rotated, files that no path names may have some of its lines. */
  async #judge(upset: Set<LogFile>): Promise<Verdicts> {
    const [files, table] = [this.#files, this.#table];
    const verdicts = await table.judge(files.all);
    const found = await this.#findUnnamed(verdicts, upset);
    if (found.length === 0) return verdicts;
    if (this.#host.pipeline.settings.follow) {
      for (const file of found) files.adopt(file);
      return table.judge(files.all);
    }
    const all = await table.judge([...found, ...files.all]);
    const missing = new Set(this.#sought(verdicts));
    for (const file of found) {
      const verdict = all.get(file);
      // One that goes on from a bookmark that is missing has its own warning.
      const hasMore = verdict?.is === "known" && !missing.has(verdict.bookmark) &&
        !await endsAt(file, verdict.bookmark).catch(() => false);
      if (verdict?.is === "new" || hasMore) this.#warnings.ofUnnamed(file);
      table.release(file);
      files.close(file);
    }
    return verdicts;
  }

  async #findUnnamed(verdicts: Verdicts, upset: Set<LogFile>): Promise<LogFile[]> {
    const siblings = new Siblings(this.#host.pipeline.settings.journal);
    const inodes = new Set(this.#files.all.map(({ inode }) => inode));
    const open = ({ path, inode }: { path: string; inode: string }): LogFile | undefined =>
      inodes.has(inode) ? undefined : attemptOr(undefined, () => this.#files.open(path));
    const found: LogFile[] = [];
    const keep = (file: LogFile): void => {
      inodes.add(file.inode);
      found.push(file);
    };
    // Logs with one stem have the same siblings, which are opened once for all of them.
    const allSought = this.#host.pipeline.settings.follow ? this.#sought(verdicts) : [];
    const groups = Map.groupBy(allSought, (bookmark) => stemsOf(logOf(bookmark)).join("\0"));
    for (const sought of groups.values()) {
      const index = new BookmarkIndex(sought);
      const missing = new Set(sought);
      for (const sibling of siblings.alike(logOf(sought[0]!))) {
        const file = missing.size > 0 && open(sibling);
        if (!file) continue;
        const [held] = await unlessDamaged(() => index.heldBy(file, (it) => missing.has(it))) ?? [];
        if (held && missing.delete(held)) keep(file);
        else this.#files.close(file);
      }
    }
    for (const name of new Set([...upset].map(({ name }) => name))) {
      for (const sibling of this.#lookedAt === undefined ? [] : siblings.rotated(name)) {
        const file = sibling.time >= this.#lookedAt! - TICK_MS && open(sibling);
        if (file) keep(file);
      }
    }
    return found.sort((a, b) => timeOf(a.info) - timeOf(b.info) || compareNames(a.name, b.name));
  }

  #sought(verdicts: Verdicts): Bookmark[] {
    const held = heldIn(verdicts);
    return this.#table.bookmarks.filter((it) => !held.has(it) && this.#warnings.wouldMiss(it));
  }
}
