import { timeOf } from "../sources/file_info.ts";
import { compareNames } from "../sources/rotated_names.ts";
import { type Bookmark, hasLeft, logOf } from "../state/bookmark.ts";
import type { Clock } from "../surroundings.ts";
import { endsAt } from "./evidence.ts";
import { heldIn, holds, type Ledger, type Verdicts } from "./ledger.ts";
import { LogFile } from "./log_file.ts";
import type { OpenFiles } from "./open_files.ts";
import { attemptOr, Siblings } from "./siblings.ts";
import type { Warnings } from "./warnings.ts";

/** A file that is rewritten without a pause must not keep all others from being read. */
const MAX_TRIES = 5;
/** The times of files come from a clock that lags by up to a tick. */
const TICK_MS = 10;
/** Nothing rotates a log twice within this time. */
const AWAY_MS = 500;

export interface Watch {
  follows: boolean;
  journal: string | undefined;
  clock: Clock;
}

/** Finds out what has become of the files since the last look, and tells the ledger. */
export class Lookout {
  readonly #files: OpenFiles;
  readonly #ledger: Ledger;
  readonly #warnings: Warnings;
  readonly #watch: Watch;
  #isFirst = true;
  lookedAt: number | undefined;

  constructor(files: OpenFiles, ledger: Ledger, warnings: Warnings, watch: Watch) {
    this.#files = files;
    this.#ledger = ledger;
    this.#warnings = warnings;
    this.#watch = watch;
  }

  /** Returns whether the bookmarks had to be handed out anew. */
  async look(): Promise<boolean> {
    const { clock, follows } = this.#watch;
    const time = clock.now();
    const upset = new Set<LogFile>();
    const isUpset = await this.#refresh(upset) || this.#isFirst;
    if (isUpset && follows && !this.#isFirst && this.#isInFlux(upset)) {
      await clock.pause();
      await this.#refresh(upset);
    }
    if (isUpset) await this.#handOut(upset, time);
    this.lookedAt = time;
    this.#isFirst = false;
    return isUpset;
  }

  /** Adds to `upset` the files that have done more than grow, and returns whether there were any. */
  async #refresh(upset: Set<LogFile>): Promise<boolean> {
    let isUpset = false;
    for (const [file, change] of this.#files.refresh()) {
      const isGood = await this.#ledger.verify(file, change === "doubtful");
      if (change !== "upsets" && isGood) continue;
      upset.add(file);
      isUpset = true;
    }
    return isUpset;
  }

  /** A rewrite or a rotation takes several steps, and is best seen when they are over. */
  #isInFlux(upset: Set<LogFile>): boolean {
    const names = new Set([...upset].map(({ name }) => name));
    return this.#ledger.bookmarks.some(({ name }) => names.has(name));
  }

  async #handOut(upset: Set<LogFile>, time: number): Promise<void> {
    const [files, ledger] = [this.#files, this.#ledger];
    let verdicts = await this.#judge(upset);
    // A rotation in the middle of this has shown some files from before it and some from after.
    for (let tries = 1; tries < MAX_TRIES && files.hasMovedOn(); tries++) {
      await this.#refresh(upset);
      verdicts = await this.#judge(upset);
    }
    const before = new Map(ledger.bookmarks.map((it) => [it, { ...it }]));
    await this.#warnings.ofVerdicts(verdicts, ledger.bookmarks);
    await ledger.apply(verdicts, (name) => files.at(name));
    const holders = new Map(files.all.map((file) => [ledger.of(file), file]));
    this.#warnings.ofMissing(before, holders, this.#isFirst);
    const { wokenAt } = this.#watch.clock;
    if (this.#isFirst || (time - this.lookedAt! < AWAY_MS && wokenAt < this.lookedAt!)) return;
    const siblings = new Siblings(this.#watch.journal);
    for (const [bookmark, was] of before) {
      const file = holders.get(bookmark);
      const isRotated = hasLeft(bookmark, was.name) && !hasLeft(was, was.name);
      if (isRotated && file?.isNamed === false && !siblings.has(was.name, file.inode)) {
        this.#warnings.ofBlindSpot(bookmark);
      }
    }
  }

  /** Where a log has been rotated, files that no path names may have some of its lines. */
  async #judge(upset: Set<LogFile>): Promise<Verdicts> {
    const [files, ledger] = [this.#files, this.#ledger];
    const verdicts = await ledger.judge(files.all);
    const found = await this.#findUnnamed(verdicts, upset);
    if (found.length === 0) return verdicts;
    if (this.#watch.follows) {
      for (const file of found) files.adopt(file);
      return ledger.judge(files.all);
    }
    const all = await ledger.judge([...found, ...files.all]);
    const missing = this.#sought(verdicts);
    for (const file of found) {
      const verdict = all.get(file);
      // One that goes on from a bookmark that is missing has its own warning.
      const hasMore = verdict?.is === "known" && !missing.includes(verdict.bookmark) &&
        !await endsAt(file, verdict.bookmark).catch(() => false);
      if (verdict?.is === "new" || hasMore) this.#warnings.ofUnnamed(file);
      ledger.release(file);
      file.close();
    }
    return verdicts;
  }

  async #findUnnamed(verdicts: Verdicts, upset: Set<LogFile>): Promise<LogFile[]> {
    const siblings = new Siblings(this.#watch.journal);
    const inodes = new Set(this.#files.all.map(({ inode }) => inode));
    const open = ({ path, inode }: { path: string; inode: string }): LogFile | undefined =>
      inodes.has(inode) ? undefined : attemptOr(undefined, () => new LogFile(path));
    const found: LogFile[] = [];
    const keep = (file: LogFile): void => {
      inodes.add(file.inode);
      found.push(file);
    };
    for (const bookmark of this.#watch.follows ? this.#sought(verdicts) : []) {
      const { mark, stamp } = bookmark;
      for (const sibling of siblings.alike(logOf(bookmark))) {
        const file = open(sibling);
        if (file && await holds(file, mark, stamp)) {
          keep(file);
          break;
        }
        file?.close();
      }
    }
    for (const { name } of upset) {
      for (const sibling of this.lookedAt === undefined ? [] : siblings.rotated(name)) {
        const file = sibling.time >= this.lookedAt! - TICK_MS && open(sibling);
        if (file) keep(file);
      }
    }
    return found.sort((a, b) => timeOf(a.info) - timeOf(b.info) || compareNames(a.name, b.name));
  }

  #sought(verdicts: Verdicts): Bookmark[] {
    const held = heldIn(verdicts);
    return this.#ledger.bookmarks.filter((it) => !held.has(it) && this.#warnings.wouldMiss(it));
  }
}
