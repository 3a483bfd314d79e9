import type { Settings } from "../../options.ts";
import type { InstructionSink } from "../../readers/instruction_sink.ts";
import { SourceFailure } from "../failure.ts";
import type { Bookmark } from "../state/position_file.ts";
import type { Progress } from "../state/progress.ts";
import { Trail } from "../state/trail.ts";
import { FileCursor } from "./file_cursor.ts";
import { type LogFile, Rewritten } from "./log_file.ts";
import { OpenFiles } from "./open_files.ts";
import { type Identity, recognise } from "./recognise.ts";

const POLL_MS = 70;
/** Without a journal, only the files of the last few rotations need to be remembered. */
const MAX_UNSAVED = 16;

/** What a tracker needs of the run that it reads for. */
export interface TrackerHost extends InstructionSink {
  setSource(name: string): void;
  flush(): void;
  count(bytes: number, lines: number): void;
  say(message: string): void;
  /** Reports a file that cannot be read. It may throw to stop the run. */
  fail(failure: SourceFailure): void;
  beforeWaiting(): void;
}

/** `--follow` and `--resume`: folds what is new in some files, whatever has become of their names. */
export class Tracker {
  readonly #paths: string[];
  readonly #settings: Settings;
  readonly #host: TrackerHost;
  readonly #progress: Progress | undefined;
  readonly #bookmarks: Bookmark[];
  readonly #files: OpenFiles;
  readonly #cursors = new Map<LogFile, FileCursor>();
  /** The files that may hold something new. */
  readonly #unread = new Set<LogFile>();
  /** Bookmarks whose file has to turn up again, or else lines may have been lost. */
  readonly #sought = new Set<Bookmark>();
  readonly #said = new Set<string>();
  #follows = false;

  constructor(
    paths: string[],
    settings: Settings,
    host: TrackerHost,
    progress: Progress | undefined,
  ) {
    this.#paths = paths;
    this.#settings = settings;
    this.#host = host;
    this.#progress = progress;
    this.#bookmarks = progress?.bookmarks ?? [];
    this.#files = new OpenFiles(paths);
    if (progress) progress.updateBookmarks = () => this.#updateBookmarks();
  }

  async read(follows: boolean): Promise<void> {
    this.#follows = follows;
    const stored = this.#bookmarks.map((bookmark) => ({ bookmark, name: bookmark.name }));
    await this.#look();
    for (const { failure, isMissing } of this.#files.failures.values()) {
      if (!follows) this.#host.fail(failure);
      else if (!isMissing) throw failure;
    }
    this.#sayWhatIsGone(stored);
    await this.#catchUp(stored.at(-1)?.bookmark);
    while (!await this.#readUnread() || follows) {
      if (this.#unread.size === 0) await this.#wait();
      await this.#look();
    }
    for (const file of this.#cursors.keys()) this.#sayWhatIsLeft(file, "is left for the next run");
  }

  async #wait(): Promise<void> {
    for (const [path, { failure, isMissing }] of this.#files.failures) {
      if (!isMissing) this.#sayOnce(failure.message);
      else if (path === this.#paths.at(-1) && this.#cursors.size === 0) {
        this.#sayOnce(`waiting for ${path}`);
      }
    }
    this.#files.closeQuiet();
    const open = this.#files.all;
    for (const file of this.#cursors.keys()) {
      if (open.includes(file)) continue;
      this.#sayWhatIsLeft(file, "is dropped, because the file is gone");
      this.#release(file);
    }
    this.#host.beforeWaiting();
    this.#progress?.saveIfDue();
    await pause();
  }

  /** Finds out what has changed, and which file is which. */
  async #look(): Promise<void> {
    for (;;) {
      this.#refresh();
      // A file that has been truncated must let go of its bookmark before its copy is judged.
      for (const [file, cursor] of this.#cursors) {
        if (!this.#unread.has(file) || file.stillHolds(cursor.read)) continue;
        // An earlier file is overwritten by the next rotation, long after its last line.
        this.#lose(file, file.name === this.#paths.at(-1));
      }
      const strangers = [...this.#unread].filter((file) => !this.#cursors.has(file));
      if (strangers.length === 0 && this.#sought.size === 0) return;
      const files = this.#files.all.filter((file) => file.info.size > 0);
      const identities = await recognise(files, this.#owners(), this.#bookmarks);
      const isUnsettled = this.#follows &&
        [...identities.values()].some(({ is }) => is === "unsettled");
      // A rotation in the middle of all this would have shown some files from before and some from after.
      const isDisturbed = this.#refresh();
      if (isUnsettled) await pause();
      if (isUnsettled || isDisturbed) continue;
      for (const [file, identity] of identities) this.#take(file, identity);
      if (!await this.#seekCopies()) return;
    }
  }

  /** Returns whether anything has happened but that files have grown at their ends. */
  #refresh(): boolean {
    const sizes = new Map(this.#files.all.map((file) => [file, file.info.size]));
    const changed = this.#files.refresh();
    for (const file of changed) this.#unread.add(file);
    return [...changed].some((file) => !(file.info.size > sizes.get(file)!));
  }

  #take(file: LogFile, identity: Identity): void {
    if (identity.is === "copy") return;
    if (identity.is === "unreadable") {
      if (this.#unread.delete(file)) this.#fail(identity.failure);
      return;
    }
    if (identity.is === "new" && identity.startsAlike && file.name !== this.#paths.at(-1)) {
      this.#host.say(
        `${file.name} starts like a longer file that was read before, and is read from its start`,
      );
    }
    const { bookmark, start, known } = identity.is === "known"
      ? identity
      : { bookmark: this.#addBookmark(), start: Trail.EMPTY, known: Trail.EMPTY };
    Object.assign(bookmark, { name: file.name, inode: file.inode });
    this.#sought.delete(bookmark);
    this.#cursors.set(file, new FileCursor(bookmark, start, known, this.#settings, this.#host));
    this.#unread.add(file);
  }

  #addBookmark(): Bookmark {
    const bookmark = { name: "", inode: "", mark: Trail.EMPTY.mark, offset: 0, line: 1, folded: 0 };
    // The file that was read last stays last.
    this.#bookmarks.splice(this.#progress ? -1 : Infinity, 0, bookmark);
    if (!this.#progress && this.#bookmarks.length > MAX_UNSAVED) this.#bookmarks.shift();
    return bookmark;
  }

  /** Looks for the copies of truncated files under names that were not given. Returns whether it found one. */
  async #seekCopies(): Promise<boolean> {
    for (const bookmark of this.#sought) {
      const isCopy = async (file: LogFile): Promise<boolean> =>
        (await recognise([file], new Map(), [bookmark])).get(file)?.is === "known";
      if (await this.#files.adoptSibling(bookmark.name, isCopy)) return true;
      this.#sought.delete(bookmark);
      this.#warnOfLoss(`${bookmark.name} was truncated`, bookmark);
    }
    return false;
  }

  /** A name whose file has been rotated to where another known file was is no loss. */
  #sayWhatIsGone(stored: { bookmark: Bookmark; name: string }[]): void {
    const owners = this.#owners();
    const namesOfKnown = new Set(stored.map(({ bookmark }) => owners.get(bookmark)?.name));
    for (const [name, { bookmark }] of new Map(stored.map((entry) => [entry.name, entry]))) {
      const isLast = bookmark === stored.at(-1)!.bookmark;
      const isMissed = this.#paths.includes(name)
        ? isLast || !namesOfKnown.has(name)
        : isLast && !exists(name);
      if (owners.has(bookmark) || !isMissed) continue;
      this.#warnOfLoss(`the file that was ${name} is gone or truncated`, bookmark);
    }
  }

  #warnOfLoss(cause: string, { line }: Bookmark): void {
    this.#host.say(`warning: ${cause}, so any lines after its line ${line - 1} are lost`);
  }

  /** The file that the last run ended in has to be read first, if the journal is ahead in it. */
  async #catchUp(last: Bookmark | undefined): Promise<void> {
    while (this.#progress?.isCatchingUp) {
      const file = last && this.#owners().get(last);
      if (file && !await this.#readFile(file)) await this.#look();
      else this.#progress.stopCatchingUp();
    }
  }

  /** Returns false if a file has been rewritten, so that the order has to be worked out again. */
  async #readUnread(): Promise<boolean> {
    for (const file of this.#files.all) {
      if (this.#unread.delete(file) && !await this.#readFile(file)) return false;
    }
    return this.#sought.size === 0;
  }

  async #readFile(file: LogFile): Promise<boolean> {
    const cursor = this.#cursors.get(file);
    if (!cursor) return true;
    const host = this.#host;
    try {
      for await (const chunk of file.readOn(() => cursor.read)) {
        const { linesRead } = cursor.input.lines;
        host.setSource(cursor.bookmark.name = file.name);
        cursor.preview(chunk);
        this.#progress?.beforeFolding(cursor.bookmark);
        cursor.write(chunk, () => host.flush());
        host.count(chunk.length, cursor.input.lines.linesRead - linesRead);
        this.#progress?.saveIfDue();
      }
    } catch (error) {
      if (error instanceof SourceFailure) this.#fail(error);
      else if (error instanceof Rewritten) this.#lose(file, true);
      else throw error;
    }
    return this.#cursors.has(file);
  }

  #lose(file: LogFile, mayHaveHadMore: boolean): void {
    const { bookmark } = this.#cursors.get(file)!;
    this.#release(file);
    this.#unread.add(file);
    if (mayHaveHadMore && bookmark.mark.size > 0) this.#sought.add(bookmark);
  }

  #release(file: LogFile): void {
    this.#cursors.get(file)!.updateBookmark();
    this.#cursors.delete(file);
  }

  #owners(): Map<Bookmark, LogFile> {
    this.#updateBookmarks();
    return new Map([...this.#cursors].map(([file, { bookmark }]) => [bookmark, file]));
  }

  #updateBookmarks(): Set<Bookmark> {
    for (const cursor of this.#cursors.values()) cursor.updateBookmark();
    return new Set([...this.#cursors.values()].map(({ bookmark }) => bookmark));
  }

  /** While following, a gzip file that is cut off is most likely still being written. */
  #fail(failure: SourceFailure): void {
    if (this.#follows) this.#sayOnce(failure.message);
    else this.#host.fail(failure);
  }

  #sayWhatIsLeft(file: LogFile, fate: string): void {
    const { input, read } = this.#cursors.get(file)!;
    if (read.size === 0 || input.isBetweenInstructions) return;
    this.#host.say(
      `the last ${
        input.lines.isMidLine || !input.encoding ? "line" : "instruction"
      } of ${file.name} has no end, and ${fate}`,
    );
  }

  #sayOnce(message: string): void {
    if (!this.#said.has(message)) this.#host.say(message);
    this.#said.add(message);
  }
}

function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, POLL_MS));
}

function exists(path: string): boolean {
  try {
    return Deno.permissions.querySync({ name: "read", path }).state !== "granted" ||
      Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}
