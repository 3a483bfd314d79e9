import type { Settings } from "../../options/settings.ts";
import {
  describeChanges,
  newOptionsNotice,
  type StoredOptions,
  storedOptions,
  withNewOptions,
} from "../../options/stored_options.ts";
import type { Changes } from "../../rule/changes.ts";
import { Failure } from "../../system/failure.ts";
import type { Bookmark } from "../follow/bookmark.ts";
import type { BookmarkStore, Step } from "../follow/bookmark_store.ts";
import { type Mark, sameMark } from "../follow/mark.ts";
import { CatchUp } from "./catch_up.ts";
import type { Journal } from "./journal.ts";
import { foreignPositions, positionPath, type Positions, writePositions } from "./position_file.ts";

const SAVE_EVERY_MS = 1000;
/** A save writes every bookmark, so the interval between saves grows with their number. */
const MS_PER_BOOKMARK = 0.2;

/**
 * Keeps the position file, which says how much of the input the journal covers. The saved position
 * is never ahead of the journal. If it is behind, repeating the steps of the saved plan produces
 * the missing patches again.
 */
export class Progress implements BookmarkStore {
  readonly bookmarks: Bookmark[];
  lookedAt: number | undefined;
  updateBookmarks: () => void = () => {};
  readonly #journal: Journal;
  readonly #say: (message: string) => void;
  readonly #stored: Positions | undefined;
  /** How much of the journal the stored position accounts for. */
  readonly #storedSize: number;
  #options: StoredOptions;
  #catchUp: CatchUp | undefined;
  /** The steps that are being taken. The last has no limit, so a growing file needs no new plan. */
  #plan: Step[] = [];
  /** A bookmark can move to another file. The plan is then saved again, with the new inode. */
  #plannedInode: string | undefined;
  /** The time of the first `saveIfDue` after the last save. */
  #savedAt: number | undefined;
  #isSaved = true;

  /**
   * Throws if `stored` belongs to another journal. This changes no file, so it is called before the
   * journal is repaired.
   */
  constructor(journal: Journal, stored: Positions | undefined, say: (message: string) => void) {
    this.#journal = journal;
    this.#say = say;
    this.#stored = stored;
    this.#options = stored ? withNewOptions(stored.options) : {};
    this.bookmarks = stored?.files ?? [];
    this.lookedAt = stored?.lookedAt;
    const marks = stored?.journal.filter((mark) => sameMark(mark, journal.markAt(mark.size)));
    if (marks?.length === 0) throw foreignPositions(journal.path);
    this.#storedSize =
      (marks?.find(({ size }) => size === journal.info.size) ?? marks?.[0])?.size ?? 0;
  }

  get isCatchingUp(): boolean {
    return this.#catchUp !== undefined;
  }

  /** Whether the last run broke off with patches that its position does not account for. */
  get isBehind(): boolean {
    return this.#stored?.isFinal === false && this.#storedSize < this.#journal.size;
  }

  /** The steps that will produce those patches again. */
  get stepsToRepeat(): Step[] {
    const plan = this.#catchUp ? this.#plan : [];
    return plan.map((step, i) => i < plan.length - 1 ? step : { ...step, size: Infinity });
  }

  /** Prepares to continue from the stored position. The journal must have been replayed. */
  resume(settings: Settings): void {
    const options = storedOptions(settings);
    const changed = describeChanges(this.#options, options);
    if (changed && this.isBehind) {
      throw new Failure(
        `the last run broke off, and must be finished with its own options (${changed}); nothing was changed`,
      );
    }
    if (changed) this.#say(newOptionsNotice(changed));
    if (!this.#stored && !this.#journal.isEmpty) {
      this.#say(
        `the journal ${this.#journal.path} has no position yet, so all input is read from its start`,
      );
    }
    this.#options = options;
    if (!this.isBehind) return;
    this.#catchUp = new CatchUp(this.#journal, this.#storedSize);
    const { plan, files } = this.#stored!;
    this.#plan = plan.map(({ file, size }) => ({ bookmark: files[file]!, size }));
  }

  /**
   * Whether these changes are the journal's next patch. If they are not, catching up ends, and the
   * tree is reset to the end of the journal.
   */
  recognises(changes: Changes): boolean {
    const isKnown = this.#catchUp!.recognises(changes);
    if (!isKnown) this.stopCatchingUp();
    else if (this.#catchUp!.isDone) this.#catchUp = undefined;
    return isKnown;
  }

  stopCatchingUp(): void {
    if (!this.#catchUp) return;
    this.#catchUp = undefined;
    this.#journal.rewindStoreTo(this.#journal.size);
    this.#isSaved = false;
    this.#say(
      "warning: the input does not lead to the journal's last patches, so some lines may be folded twice or not at all",
    );
  }

  /** Must be called before anything is folded, with the steps that will be taken from now on. */
  plan(steps: Step[]): void {
    const { bookmark } = steps[0]!;
    const isLone = steps.length === 1 && this.#plan.length === 1;
    const isSameFile = bookmark === this.#plan[0]?.bookmark &&
      bookmark.inode === this.#plannedInode;
    if (isLone && isSameFile) return;
    this.#plan = steps;
    this.#plannedInode = bookmark.inode;
    this.save();
  }

  touch(): void {
    this.#isSaved = false;
  }

  saveIfDue(now: number): void {
    this.#savedAt ??= now;
    const interval = Math.max(SAVE_EVERY_MS, this.bookmarks.length * MS_PER_BOOKMARK);
    if (!this.#isSaved && Math.abs(now - this.#savedAt) > interval) this.save();
  }

  /**
   * Saves the position. Everything that has been folded must be in the journal by now. During a
   * compaction, `next` is the mark of the journal that is about to replace the current one.
   */
  save(next?: Mark): void {
    // Without a plan, no file has been read, so any later patches cannot come from these files.
    this.#write(next, this.#plan.length === 0);
  }

  finish(): void {
    if (this.#plan.length > 0 || !this.#isSaved) this.#write(undefined, !this.#catchUp);
  }

  #write(next: Mark | undefined, isFinal: boolean): void {
    const journal = this.#journal;
    journal.sync();
    this.updateBookmarks();
    const files = this.bookmarks;
    const indexes = new Map(files.map((bookmark, i) => [bookmark, i]));
    const plan = (isFinal ? [] : this.#plan).filter(({ bookmark }) => indexes.has(bookmark));
    writePositions(positionPath(journal.path), {
      journal: [journal.markAt(this.#catchUp?.at ?? journal.size)!, ...next ? [next] : []],
      isFinal,
      options: this.#options,
      files,
      plan: plan.map(({ bookmark, size }) => ({ file: indexes.get(bookmark)!, size })),
      lookedAt: this.lookedAt,
    }, journal.info);
    this.#savedAt = undefined;
    this.#isSaved = true;
  }
}
