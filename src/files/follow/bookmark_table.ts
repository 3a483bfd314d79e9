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
import { BookmarkIndex } from "./bookmark_index.ts";
import { holdsIntact, prefixOf } from "./compare.ts";
import type { Facts } from "./copies.ts";
import { FileCursor } from "./file_cursor.ts";
import { type LogFile, Rewritten, Unreadable } from "./log_file.ts";
import type { OpenFiles } from "./open_files.ts";
import { firstLineChecksum, Prefix } from "./prefix.ts";
import { type Identities, mayTake, originalOf, recognise } from "./recognise.ts";
import type { TrackerHost } from "./tracker_host.ts";

/**
 * For this many truncated or closed files, the bytes that were read last stay in memory, because a
 * copy can turn up a few rotations later.
 */
const MAX_RECENT = 16;
/** How many bookmarks without a file are kept. One name must not crowd out all the others. */
const MAX_ABSENT = { inAll: 1000, ofOneName: 100 };
/** Cursors hold buffers, so only this many are kept for files that do not need one. */
const MAX_IDLE_CURSORS = 256;

/** Keeps the list of bookmarks, the file that holds each one, and the cursors that advance them. */
export class BookmarkTable {
  readonly bookmarks: Bookmark[];
  readonly #host: TrackerHost;
  readonly #held = new Map<LogFile, Bookmark>();
  /** A cursor with an unfinished line outlives its file, as the next file may have the rest. */
  readonly #cursors = new Map<Bookmark, FileCursor>();
  /** The bytes that were read last in files that have since been truncated or closed. */
  readonly #recent = new Map<Bookmark, Prefix>();
  /**
   * The bookmark of a copy waits here until its original has been folded as far as the copy goes.
   * If it were saved earlier, a restart could skip lines that were never folded.
   */
  readonly #pendingCopies = new Map<LogFile, { copy: Bookmark; original: Bookmark | undefined }>();
  /** The bookmarks that were read since the last `update`, which moves them to the list's end. */
  readonly #justRead = new Set<Bookmark>();
  /** The copies that were recorded since the last `update`, which puts them at its start. */
  #justRecorded: Bookmark[] = [];
  /** The bookmarks that were read most recently, the oldest first. Their cursors are kept. */
  readonly #lastRead = new Set<Bookmark>();
  /** The compressed files that cannot be read in their present state, each with its error. */
  readonly unreadable: Map<LogFile, Unreadable> = new Map();

  constructor(bookmarks: Bookmark[], host: TrackerHost) {
    this.bookmarks = bookmarks;
    this.#host = host;
  }

  /** The bookmark from which reading continues in a file. A copy has none. */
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

  /** The file in which reading continues from each bookmark. Copies are left out. */
  holders(): Map<Bookmark, LogFile> {
    return new Map([...this.#held].flatMap(([file, it]) => it.isCopy ? [] : [[it, file]]));
  }

  /** The bookmarks that have a cursor with unfinished text, but no longer a file. */
  get withoutFile(): Bookmark[] {
    const held = new Set(this.#held.values());
    return [...this.#cursors.keys()].filter((bookmark) => !held.has(bookmark));
  }

  /**
   * Returns whether the file still starts with all that was read from it. If it does not, it loses
   * its bookmark. `looksTheSame` says that its size and time are unchanged.
   */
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

  /** Separates a file from its bookmark, which stays in the list for another file to take. */
  release(file: LogFile): void {
    this.#recordCopyIfDue(file);
    const bookmark = this.#held.get(file);
    const cursor = bookmark && this.#cursors.get(bookmark);
    cursor?.updateBookmark();
    const hasUnreadRest = bookmark && file.isLost && (cursor ?? bookmark).stamp !== file.stamp;
    if (hasUnreadRest) recordUnreadRest(bookmark);
    this.#held.delete(file);
    this.#pendingCopies.delete(file);
    this.unreadable.delete(file);
    if (!cursor) return;
    if (!cursor.isOpen) this.#cursors.delete(bookmark);
    this.#recent.set(bookmark, cursor.read);
    if (this.#recent.size > MAX_RECENT) this.#recent.delete(this.#recent.keys().next().value!);
  }

  /** Works out which file continues which bookmark. Nothing is assigned until `apply`. */
  async identify(files: readonly LogFile[]): Promise<Identities> {
    this.update();
    const known = new Map<LogFile, Omit<Facts, "place">>();
    const setAside = (error: unknown): void => {
      if (!(error instanceof Unreadable)) throw error;
      this.unreadable.set(error.file, error);
      known.delete(error.file);
    };
    const index = new BookmarkIndex(this.bookmarks);
    const gather = async (file: LogFile): Promise<void> => {
      await this.#host.pauseIfDue();
      const head = await file.head();
      if (head.length === 0 && (await file.readPrefix(1)).size === 0) return;
      // A file that still has its bookmark has been verified, and need not be compared again.
      const settled = this.of(file);
      const held = settled ? [settled] : await index.heldBy(file, (it) => mayTake(file, it));
      const isOwn = settled || (held[0]?.inode === file.inode && !held[0].isCopy);
      known.set(file, {
        file,
        opening: firstLineChecksum(head),
        held,
        own: isOwn ? held[0] : undefined,
      });
    };
    for (const file of files) if (!this.unreadable.has(file)) await gather(file).catch(setAside);
    for (;;) {
      const identities = await recognise([...known.values()], this.#recent).catch(setAside);
      if (identities) return identities;
    }
  }

  /** Assigns the bookmarks to the files. */
  async apply(identities: Identities, files: OpenFiles): Promise<void> {
    const created = await this.#createBookmarks(identities);
    // This does not pause from here on, because a signal would save half updated bookmarks.
    const before = new Map(this.#held);
    const names = new Map(this.bookmarks.map((bookmark) => [bookmark, bookmark.name]));
    this.#held.clear();
    this.#pendingCopies.clear();
    for (const [file, identity] of identities) {
      const bookmark = identity.is === "new" ? created.get(file) : identity.bookmark;
      if (!bookmark) continue;
      this.#held.set(file, bookmark);
      if (identity.is === "new") this.bookmarks.push(bookmark);
      else if (identity.is === "copy") recordUnchanged(bookmark, file);
      else await this.#assign(bookmark, file, before.get(file) === bookmark);
    }
    for (const [file, copy] of created) {
      if (copy.isCopy) {
        this.#pendingCopies.set(file, { copy, original: this.of(originalOf(file, identities)) });
      }
    }
    for (const [bookmark, name] of names) {
      const file = files.at(name);
      if (hasFormerName(bookmark, name) || (file && this.unreadable.has(file))) continue;
      const isReplaced = file
        ? this.#held.get(file) !== bookmark && !await holdsIntact(file, bookmark.mark)
        : bookmark.name !== name;
      if (isReplaced) addFormerName(bookmark, name);
    }
    this.update();
    this.#forgetOldest();
  }

  /** Returns the cursor for a file, and makes that file the most recently read one. */
  async open(file: LogFile): Promise<FileCursor> {
    const bookmark = this.#held.get(file)!;
    for (const order of [this.#justRead, this.#lastRead]) {
      order.delete(bookmark);
      order.add(bookmark);
    }
    if (this.#lastRead.size > MAX_IDLE_CURSORS) this.#dropOldestCursor();
    if (this.#cursors.has(bookmark)) return this.#cursors.get(bookmark)!;
    const { mark, offset, offsetCrc } = bookmark;
    const known = await prefixOf(file, mark.size, mark.crc);
    const start = offset === mark.size ? known : await prefixOf(file, offset, offsetCrc);
    if (!known.matches(mark)) throw new Rewritten();
    const cursor = new FileCursor(bookmark, start, known, this.#host);
    this.#cursors.set(bookmark, cursor);
    return cursor;
  }

  /** Drops a bookmark's cursor, if it has one. */
  close(bookmark: Bookmark): void {
    this.#cursors.delete(bookmark);
  }

  /** Brings the bookmarks up to date with all that has been folded. */
  update(): void {
    for (const cursor of this.#cursors.values()) cursor.updateBookmark();
    for (const file of this.#pendingCopies.keys()) this.#recordCopyIfDue(file);
    if (this.#justRead.size + this.#justRecorded.length === 0) return;
    const others = this.bookmarks.filter((bookmark) => !this.#justRead.has(bookmark));
    this.#replaceAll([...this.#justRecorded.reverse(), ...others, ...this.#justRead]);
    this.#justRead.clear();
    this.#justRecorded = [];
  }

  /** Limits the number of bookmarks that are not in use. */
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

  #recordCopyIfDue(file: LogFile): void {
    const { copy, original } = this.#pendingCopies.get(file) ?? {};
    if (!copy) return;
    if (original) this.#cursors.get(original)?.updateBookmark();
    const hasAll = original && (original.folded > 0 || original.isEnded);
    if (original && copy.mark.size > (hasAll ? original.mark.size : original.offset)) return;
    // Counting the copy's own lines would take a pass over it, and matters only if it grows.
    const recorded = { ...copy, line: original?.line ?? 1, encoding: original?.encoding };
    this.#justRecorded.push(recorded);
    this.#held.set(file, recorded);
    this.#pendingCopies.delete(file);
  }

  /** Drops the least recently used cursor, if it can be made again from its bookmark. */
  #dropOldestCursor(): void {
    const oldest = this.#lastRead.values().next().value!;
    this.#lastRead.delete(oldest);
    const cursor = this.#cursors.get(oldest);
    cursor?.updateBookmark();
    if (cursor && !cursor.isOpen && cursor.read.size === oldest.offset) this.close(oldest);
  }

  /** Makes bookmarks for the new files and the new copies, but does not add them to the table. */
  async #createBookmarks(identities: Identities): Promise<Map<LogFile, Bookmark>> {
    const created = new Map<LogFile, Bookmark>();
    for (const [file, identity] of identities) {
      await this.#host.pauseIfDue();
      if (identity.is === "new") {
        created.set(file, newBookmark(file, Prefix.EMPTY.extended(await file.head()).mark));
      } else if (!identity.bookmark) {
        const { mark } = await prefixOf(file, file.isCompressed ? Infinity : file.info.size);
        created.set(file, newCopyBookmark(file, mark));
      }
    }
    return created;
  }

  async #assign(bookmark: Bookmark, file: LogFile, hadIt: boolean): Promise<void> {
    assignTo(bookmark, file);
    this.#recent.delete(bookmark);
    const cursor = this.#cursors.get(bookmark);
    if (cursor && !hadIt && !await holdsIntact(file, cursor.read.mark)) this.close(bookmark);
  }
}
