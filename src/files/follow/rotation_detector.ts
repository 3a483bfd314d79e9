import { attemptOr, TICK_MS, timeOf } from "../sources/file_info.ts";
import { compareNames } from "../sources/rotated_names.ts";
import { type Bookmark, hasFormerName, logOf } from "./bookmark.ts";
import { BookmarkIndex } from "./bookmark_index.ts";
import type { BookmarkStore } from "./bookmark_store.ts";
import type { BookmarkTable } from "./bookmark_table.ts";
import { endsAt, unlessDamaged } from "./compare.ts";
import type { Change, LogFile } from "./log_file.ts";
import type { OpenFiles } from "./open_files.ts";
import { heldIn, type Identities } from "./recognise.ts";
import { Siblings, stemsOf } from "./siblings.ts";
import type { TrackerHost } from "./tracker_host.ts";
import type { Warnings } from "./warnings.ts";

/** Limits the retries, so that a file that is constantly rewritten does not hold up the others. */
const MAX_TRIES = 5;
/** A log is assumed not to be rotated twice within this time. */
const MIN_ROTATION_GAP_MS = 500;
/**
 * A poll of all files waits one more pause for every this many files, to keep an idle run cheap.
 */
const FILES_PER_PAUSE = 150;

/** Finds out what has happened to the files since the last poll, and updates the bookmark table. */
export class RotationDetector {
  readonly #files: OpenFiles;
  readonly #table: BookmarkTable;
  readonly #warnings: Warnings;
  readonly #host: TrackerHost;
  readonly #store: Pick<BookmarkStore, "lookedAt" | "touch">;
  #isFirst = true;
  #partialPolls = 0;
  /** When the active files were last polled. */
  #activeLookedAt = 0;

  constructor(
    files: OpenFiles,
    table: BookmarkTable,
    warnings: Warnings,
    host: TrackerHost,
    store: Pick<BookmarkStore, "lookedAt" | "touch"> = { lookedAt: undefined, touch() {} },
  ) {
    this.#files = files;
    this.#table = table;
    this.#warnings = warnings;
    this.#host = host;
    this.#store = store;
  }

  /**
   * Checks the files, and returns whether there may be something to read. If there are many files,
   * most `routine` polls check only the active ones. If any file has changed in another way than by
   * growing, the bookmarks are assigned anew.
   */
  async poll(routine = false): Promise<boolean> {
    const { clock, settings } = this.#host;
    const files = this.#files;
    const { active } = files;
    const time = clock.now();
    const altered = new Set<LogFile>();
    const count = files.all.length + files.failures.size;
    if (routine && ++this.#partialPolls * FILES_PER_PAUSE < count) {
      const { changes, mayBeRenamed } = files.refreshActive();
      await this.#verify(changes, altered);
      if (altered.size === 0 && !mayBeRenamed) {
        this.#activeLookedAt = time;
        return changes.size > 0;
      }
    }
    this.#partialPolls = 0;
    await this.#verify(await files.refresh(), altered);
    const mustReassign = altered.size > 0 || this.#isFirst;
    if (settings.follow && !this.#isFirst && this.#mayBeMidRotation(altered)) {
      await clock.pause();
      await this.#verify(await files.refresh(), altered);
    }
    if (mustReassign) {
      await this.#reassign(altered, (file) => {
        const last = active.has(file) ? this.#activeLookedAt : this.#store.lookedAt!;
        return time - last >= MIN_ROTATION_GAP_MS || clock.wokenAt >= last;
      });
      this.#store.touch();
    }
    this.#store.lookedAt = this.#activeLookedAt = time;
    this.#isFirst = false;
    return true;
  }

  /** Adds to `altered` the files that have changed in another way than by growing. */
  async #verify(changes: Map<LogFile, Change>, altered: Set<LogFile>): Promise<void> {
    for (const [file, change] of changes) {
      const isGood = await this.#table.verify(file, change === "unsure");
      if (change === "altered" || !isGood) altered.add(file);
    }
  }

  /**
   * Whether a known log is among the altered files. A rewrite or a rotation takes several steps, so
   * it is better to wait a moment until they are over.
   */
  #mayBeMidRotation(altered: Set<LogFile>): boolean {
    const names = new Set([...altered].map(({ name }) => name));
    return names.size > 0 && this.#table.bookmarks.some(({ name }) => names.has(name));
  }

  /**
   * Assigns the bookmarks to the files anew, and warns of possible losses. `wasUnwatched` tells
   * whether a file may have been rotated twice since it was last polled.
   */
  async #reassign(altered: Set<LogFile>, wasUnwatched: (file: LogFile) => boolean): Promise<void> {
    const [files, table] = [this.#files, this.#table];
    let identities = await this.#identify(altered);
    // If a rotation happened meanwhile, some files were seen before it and some after it.
    for (let tries = 1; tries < MAX_TRIES && files.hasChangedAgain(); tries++) {
      await this.#verify(await files.refresh(), altered);
      identities = await this.#identify(altered);
    }
    const before = new Map(table.bookmarks.map((it) => [it, { ...it }]));
    await this.#warnings.ofAmbiguities(identities, table.bookmarks);
    await table.apply(identities, files);
    const holders = table.holders();
    this.#warnings.ofMissing(before, holders, this.#isFirst);
    if (this.#isFirst) return;
    const siblings = new Siblings(this.#host.settings.journal);
    for (const [bookmark, was] of before) {
      const file = holders.get(bookmark);
      const isRotated = hasFormerName(bookmark, was.name) && !hasFormerName(was, was.name);
      if (!isRotated || file?.isNamed !== false || !wasUnwatched(file)) continue;
      if (!siblings.has(was.name, file.inode)) this.#warnings.ofUnseenRotations(bookmark);
    }
  }

  /**
   * Identifies the files. After a rotation, files that no path names may have some of a log's
   * lines. A follower adopts such files, and any other run only warns of them.
   */
  async #identify(altered: Set<LogFile>): Promise<Identities> {
    const [files, table] = [this.#files, this.#table];
    const identities = await table.identify(files.all);
    const found = await this.#findUnnamed(identities, altered);
    if (found.length === 0) return identities;
    if (this.#host.settings.follow) {
      for (const file of found) files.adopt(file);
      return table.identify(files.all);
    }
    const all = await table.identify([...found, ...files.all]);
    const missing = new Set(this.#missingBookmarks(identities));
    for (const file of found) {
      const identity = all.get(file);
      // A file that continues a missing bookmark is covered by the warning about that bookmark.
      const hasMore = identity?.is === "known" && !missing.has(identity.bookmark) &&
        !await endsAt(file, identity.bookmark).catch(() => false);
      if (identity?.is === "new" || hasMore) this.#warnings.ofUnnamed(file);
      table.release(file);
      files.close(file);
    }
    return identities;
  }

  /** Opens the files beside the logs that hold a missing bookmark or were rotated recently. */
  async #findUnnamed(identities: Identities, altered: Set<LogFile>): Promise<LogFile[]> {
    const siblings = new Siblings(this.#host.settings.journal);
    const inodes = new Set(this.#files.all.map(({ inode }) => inode));
    const open = ({ path, inode }: { path: string; inode: string }): LogFile | undefined =>
      inodes.has(inode) ? undefined : attemptOr(undefined, () => this.#files.open(path));
    const found: LogFile[] = [];
    const keep = (file: LogFile): void => {
      inodes.add(file.inode);
      found.push(file);
    };
    // Logs with one stem have the same siblings, which are opened once for all of them.
    const allSought = this.#host.settings.follow ? this.#missingBookmarks(identities) : [];
    const groups = Map.groupBy(allSought, (bookmark) => stemsOf(logOf(bookmark)).join("\0"));
    for (const sought of groups.values()) {
      const index = new BookmarkIndex(sought);
      const missing = new Set(sought);
      for (const sibling of siblings.withSimilarName(logOf(sought[0]!))) {
        const file = missing.size > 0 && open(sibling);
        if (!file) continue;
        const [held] = await unlessDamaged(() => index.heldBy(file, (it) => missing.has(it))) ?? [];
        if (held && missing.delete(held)) keep(file);
        else this.#files.close(file);
      }
    }
    const { lookedAt } = this.#store;
    for (const name of new Set([...altered].map(({ name }) => name))) {
      for (const sibling of lookedAt === undefined ? [] : siblings.rotated(name)) {
        const file = sibling.time >= lookedAt! - TICK_MS && open(sibling);
        if (file) keep(file);
      }
    }
    return found.sort((a, b) => timeOf(a.info) - timeOf(b.info) || compareNames(a.name, b.name));
  }

  /** The bookmarks that no file holds, and whose loss would matter. */
  #missingBookmarks(identities: Identities): Bookmark[] {
    const held = heldIn(identities);
    return this.#table.bookmarks.filter((it) => !held.has(it) && this.#warnings.wouldMiss(it));
  }
}
