import {
  addFormerName,
  assignTo,
  type Bookmark,
  hasFormerName,
  newBookmark,
  newCopyBookmark,
  recordUnchanged,
  recordUnreadRest,
} from "./bookmark.ts";
import { WINDOW } from "./mark.ts";
import { BookmarkIndex } from "./bookmark_index.ts";
import type { Facts } from "./copies.ts";
import { holdsIntact, trailOf } from "./evidence.ts";
import { FileCursor } from "./file_cursor.ts";
import { type LogFile, Rewritten, Unreadable } from "./log_file.ts";
import { mayTake, originalOf, recognise, type Verdicts } from "./recognise.ts";
import type { TrackerHost } from "./tracker_host.ts";
import { Trail } from "./trail.ts";

/** A copy can turn up a few rotations after its original was truncated. */
const MAX_RECENT = 16;
/** How many bookmarks without a file are kept. One name must not crowd out all the others. */
const MAX_ABSENT = { inAll: 1000, ofOneName: 100 };
/** A cursor holds buffers, so only those of the files that were read last are kept without need. */
const MAX_IDLE_CURSORS = 256;

/** Keeps the bookmarks, which open file holds each, and the cursors that move them. */
export class BookmarkTable {
  readonly bookmarks: Bookmark[];
  readonly #host: TrackerHost;
  readonly #held = new Map<LogFile, Bookmark>();
  /** A cursor with an open line outlives its file, since the next file may have the rest. */
  readonly #cursors = new Map<Bookmark, FileCursor>();
  /** What was read last in the files that have been truncated or closed. */
  readonly #recent = new Map<Bookmark, Trail>();
  /** Copies are noted once their originals have been folded as far as they go. */
  readonly #unnoted = new Map<LogFile, { copy: Bookmark; original: Bookmark | undefined }>();
  /** The bookmarks that were read since the last `update`, which moves them to the end in this order. */
  readonly #justRead = new Set<Bookmark>();
  /** The copies that were noted since then, which it puts at the start. */
  #justNoted: Bookmark[] = [];
  /** The bookmarks that were read last, in that order. */
  readonly #lastRead = new Set<Bookmark>();
  /** The files that cannot be read as they now are. */
  readonly unreadable: Map<LogFile, Unreadable> = new Map();

  constructor(bookmarks: Bookmark[], host: TrackerHost) {
    this.bookmarks = bookmarks;
    this.#host = host;
  }

  /** The bookmark that the file is read on from. A copy has none. */
  of(file: LogFile): Bookmark | undefined {
    const bookmark = this.#held.get(file);
    return bookmark?.isCopy ? undefined : bookmark;
  }

  cursorOf(bookmark: Bookmark): FileCursor | undefined {
    return this.#cursors.get(bookmark);
  }

  cursorIn(file: LogFile): FileCursor | undefined {
    return this.#cursors.get(this.of(file)!);
  }

  /** The file that each bookmark is read on in. Copies are left out. */
  holders(): Map<Bookmark, LogFile> {
    return new Map([...this.#held].flatMap(([file, it]) => it.isCopy ? [] : [[it, file]]));
  }

  /** Those that have something open, and no file. */
  get stranded(): Bookmark[] {
    const held = new Set(this.#held.values());
    return [...this.#cursors.keys()].filter((bookmark) => !held.has(bookmark));
  }

  /** Whether the file still starts with all that was read of it. If not, it loses its bookmark. */
  async verify(file: LogFile, looksTheSame: boolean): Promise<boolean> {
    if (!looksTheSame) this.unreadable.delete(file);
    if (file.isLost) this.release(file);
    const bookmark = this.#held.get(file);
    if (!bookmark) return looksTheSame && !file.isLost;
    const read = this.#cursors.get(bookmark)?.read;
    const mark = read && read.size >= bookmark.mark.size ? read.mark : bookmark.mark;
    const isGood = (looksTheSame || !bookmark.isCopy) &&
      await holdsIntact(file, mark, looksTheSame ? file.stamp : bookmark.stamp);
    if (!isGood) this.release(file);
    return isGood;
  }

  /** Takes a file's bookmark from it. */
  release(file: LogFile): void {
    this.#noteIfDue(file);
    const bookmark = this.#held.get(file);
    const cursor = bookmark && this.#cursors.get(bookmark);
    cursor?.updateBookmark();
    const hasUnreadRest = bookmark && file.isLost && (cursor ?? bookmark).stamp !== file.stamp;
    if (hasUnreadRest) recordUnreadRest(bookmark);
    this.#held.delete(file);
    this.#unnoted.delete(file);
    this.unreadable.delete(file);
    if (!cursor) return;
    if (!cursor.isOpen) this.#cursors.delete(bookmark);
    this.#recent.set(bookmark, cursor.read);
    if (this.#recent.size > MAX_RECENT) this.#recent.delete(this.#recent.keys().next().value!);
  }

  /** Works out which file is which, and changes nothing yet. */
  async judge(files: readonly LogFile[]): Promise<Verdicts> {
    this.update();
    const holdings = new Map<LogFile, Pick<Facts, "held" | "own">>();
    const setAside = (error: unknown): void => {
      if (!(error instanceof Unreadable)) throw error;
      this.unreadable.set(error.file, error);
      holdings.delete(error.file);
    };
    const index = new BookmarkIndex(this.bookmarks);
    const gather = async (file: LogFile): Promise<void> => {
      await this.#host.pauseIfDue();
      if ((await file.head()).length === 0 && (await file.trailAt(1)).size === 0) return;
      // A file that still has its bookmark has been verified, and needs no second look.
      const settled = this.of(file);
      const held = settled ? [settled] : await index.heldBy(file, (it) => mayTake(file, it));
      const isOwn = settled || (held[0]?.inode === file.inode && !held[0].isCopy);
      holdings.set(file, { held, own: isOwn ? held[0] : undefined });
    };
    for (const file of files) if (!this.unreadable.has(file)) await gather(file).catch(setAside);
    for (;;) {
      const verdicts = await recognise(holdings, this.#recent).catch(setAside);
      if (verdicts) return verdicts;
    }
  }

  /** Hands out the bookmarks. `fileAt` gives the file that has a name now. */
  async apply(verdicts: Verdicts, fileAt: (name: string) => LogFile | undefined): Promise<void> {
    const created = await this.#createBookmarks(verdicts);
    // There is no pause from here on, because a signal would save bookmarks that are half updated.
    const before = new Map(this.#held);
    const names = new Map(this.bookmarks.map((bookmark) => [bookmark, bookmark.name]));
    this.#held.clear();
    this.#unnoted.clear();
    for (const [file, verdict] of verdicts) {
      const bookmark = verdict.is === "new" ? created.get(file) : verdict.bookmark;
      if (!bookmark) continue;
      this.#held.set(file, bookmark);
      if (verdict.is === "new") this.bookmarks.push(bookmark);
      else if (verdict.is === "copy") recordUnchanged(bookmark, file);
      else await this.#hand(bookmark, file, before.get(file) === bookmark);
    }
    for (const [file, copy] of created) {
      if (copy.isCopy) {
        this.#unnoted.set(file, { copy, original: this.of(originalOf(file, verdicts)) });
      }
    }
    for (const [bookmark, name] of names) {
      const file = fileAt(name);
      if (hasFormerName(bookmark, name) || (file && this.unreadable.has(file))) continue;
      const isLeft = file
        ? this.#held.get(file) !== bookmark && !await holdsIntact(file, bookmark.mark)
        : bookmark.name !== name;
      if (isLeft) addFormerName(bookmark, name);
    }
    this.update();
    this.#forgetOldest();
  }

  /** Gives the cursor that reads on in a file, which becomes the last to have been read. */
  async open(file: LogFile): Promise<FileCursor> {
    const bookmark = this.#held.get(file)!;
    for (const order of [this.#justRead, this.#lastRead]) {
      order.delete(bookmark);
      order.add(bookmark);
    }
    if (this.#lastRead.size > MAX_IDLE_CURSORS) this.#dropOldestCursor();
    if (this.#cursors.has(bookmark)) return this.#cursors.get(bookmark)!;
    const { mark, offset, offsetCrc } = bookmark;
    const known = await trailOf(file, mark.size, mark.crc);
    const start = offset === mark.size ? known : await trailOf(file, offset, offsetCrc);
    if (!known.matches(mark)) throw new Rewritten();
    const cursor = new FileCursor(bookmark, start, known, this.#host);
    this.#cursors.set(bookmark, cursor);
    return cursor;
  }

  /** Forgets a cursor that has ended. */
  close(bookmark: Bookmark): void {
    this.#cursors.delete(bookmark);
  }

  /** Brings the bookmarks up to date with all that has been folded. */
  update(): void {
    for (const cursor of this.#cursors.values()) cursor.updateBookmark();
    for (const file of this.#unnoted.keys()) this.#noteIfDue(file);
    if (this.#justRead.size + this.#justNoted.length === 0) return;
    const others = this.bookmarks.filter((bookmark) => !this.#justRead.has(bookmark));
    this.#replaceAll([...this.#justNoted.reverse(), ...others, ...this.#justRead]);
    this.#justRead.clear();
    this.#justNoted = [];
  }

  #forgetOldest(): void {
    const inUse = new Set([...this.#held.values(), ...this.#cursors.keys()]);
    const counts = new Map<string, number>();
    let absent = 0;
    const kept = this.bookmarks.toReversed().filter((bookmark) => {
      if (inUse.has(bookmark)) return true;
      const count = (counts.get(bookmark.name) ?? 0) + 1;
      counts.set(bookmark.name, count);
      return count <= MAX_ABSENT.ofOneName && ++absent <= MAX_ABSENT.inAll;
    });
    this.#replaceAll(kept.reverse());
  }

  /** Changes the array in place, because the store shares it. */
  #replaceAll(bookmarks: Bookmark[]): void {
    this.bookmarks.length = 0;
    for (const bookmark of bookmarks) this.bookmarks.push(bookmark);
  }

  #noteIfDue(file: LogFile): void {
    const { copy, original } = this.#unnoted.get(file) ?? {};
    if (!copy) return;
    if (original) this.#cursors.get(original)?.updateBookmark();
    const hasAll = original && (original.folded > 0 || original.isEnded);
    if (original && copy.mark.size > (hasAll ? original.mark.size : original.offset)) return;
    // Its own line numbers would take a pass over it, and matter only if it ever goes on.
    const noted = { ...copy, line: original?.line ?? 1, encoding: original?.encoding };
    this.#justNoted.push(noted);
    this.#held.set(file, noted);
    this.#unnoted.delete(file);
  }

  /** A cursor that stands at its bookmark can be made again from that. */
  #dropOldestCursor(): void {
    const oldest = this.#lastRead.values().next().value!;
    this.#lastRead.delete(oldest);
    const cursor = this.#cursors.get(oldest);
    cursor?.updateBookmark();
    if (cursor && !cursor.isOpen && cursor.read.size === oldest.offset) this.close(oldest);
  }

  /** Makes bookmarks for the new files and the new copies, but does not add them to the table. */
  async #createBookmarks(verdicts: Verdicts): Promise<Map<LogFile, Bookmark>> {
    const created = new Map<LogFile, Bookmark>();
    for (const [file, verdict] of verdicts) {
      await this.#host.pauseIfDue();
      if (verdict.is === "new") {
        created.set(file, newBookmark(file, Trail.EMPTY.extended(await file.head()).mark));
      } else if (!verdict.bookmark) {
        const { mark } = await trailOf(file, file.isPacked ? Infinity : file.info.size);
        created.set(file, newCopyBookmark(file, mark));
      }
    }
    return created;
  }

  async #hand(bookmark: Bookmark, file: LogFile, hadIt: boolean): Promise<void> {
    assignTo(bookmark, file);
    this.#recent.delete(bookmark);
    const cursor = this.#cursors.get(bookmark);
    if (cursor && !hadIt && !await holdsIntact(file, cursor.read.mark)) this.close(bookmark);
  }
}
