import { describeChanges, storedOptions } from "../../options/stored_options.ts";
import { Failure } from "../../system/failure.ts";
import { timeOf } from "../sources/file_info.ts";
import { type Bookmark, recordGone, recordUnchanged } from "./bookmark.ts";
import type { BookmarkStore, Step } from "./bookmark_store.ts";
import { BookmarkTable } from "./bookmark_table.ts";
import { endsAt } from "./compare.ts";
import type { FileCursor } from "./file_cursor.ts";
import { type LogFile, Rewritten, Unreadable } from "./log_file.ts";
import { OpenFiles } from "./open_files.ts";
import { RotationDetector } from "./rotation_detector.ts";
import { SplitLineJoiner } from "./split_line_joiner.ts";
import type { TrackerHost } from "./tracker_host.ts";
import { Warnings } from "./warnings.ts";

/** A gzip file that is cut off is assumed to be still in the making for this long after a write. */
const COMPRESSING_MS = 2000;

/**
 * Implements `--follow` and `--resume`. It reads whatever is new in a set of files, even if they
 * have been renamed, truncated or compressed in the meantime.
 */
export class Tracker {
  readonly #paths: string[];
  readonly #host: TrackerHost;
  readonly #store: BookmarkStore | undefined;
  readonly #files: OpenFiles;
  readonly #table: BookmarkTable;
  readonly #warnings: Warnings;
  readonly #detector: RotationDetector;
  readonly #joiner: SplitLineJoiner;

  constructor(paths: string[], host: TrackerHost, store: BookmarkStore | undefined) {
    this.#paths = paths;
    this.#host = host;
    this.#store = store;
    this.#files = new OpenFiles(paths, host);
    this.#table = new BookmarkTable(store?.bookmarks ?? [], host);
    this.#warnings = new Warnings(this.#files, host);
    this.#detector = new RotationDetector(this.#files, this.#table, this.#warnings, host, store);
    this.#joiner = new SplitLineJoiner(this.#files, this.#table, host);
    if (store) store.updateBookmarks = () => this.#table.update();
  }

  [Symbol.dispose](): void {
    for (const file of this.#files.all) this.#files.close(file);
  }

  /** Reads to the end of the files. With `--follow`, it then polls them until the run ends. */
  async read(): Promise<void> {
    const { follow } = this.#host.settings;
    await this.#detector.poll();
    // Without a store, only the last path is followed, and the others are read once.
    const once = new Set(this.#store ? [] : this.#files.beforeLastPath);
    this.#joiner.isReadOnce = (file) => once.has(file);
    for (const [path, { failure, isMissing }] of this.#files.failures) {
      const isFollowed = follow && (this.#store || path === this.#paths.at(-1));
      if (!isFollowed) this.#host.fail(failure);
      else if (!isMissing) throw failure;
    }
    await this.#takeSteps(this.#store?.stepsToRepeat ?? [], true);
    this.#store?.stopCatchingUp?.();
    await this.#readNewContent();
    for (const [file, failure] of this.#table.unreadable) {
      if (!follow || once.has(file)) this.#host.fail(failure);
    }
    if (!follow) return this.#sayWhatIsLeft();
    if (!this.#store) this.#files.keepLastPath();
    for (const file of once) this.#close(file);
    for (;;) {
      await this.#wait();
      if (await this.#detector.poll(true)) await this.#readNewContent();
    }
  }

  /** Reports files that cannot be read, closes the expired ones, and sleeps until the next poll. */
  async #wait(): Promise<void> {
    const { clock } = this.#host;
    for (const [path, { failure, isMissing }] of this.#files.failures) {
      if (!isMissing) this.#warnings.sayOnce(failure.message);
      else if (path === this.#paths.at(-1) && this.#files.all.length === 0) {
        this.#warnings.sayOnce(`waiting for ${path}`);
      }
    }
    for (const [{ info }, { message }] of this.#table.unreadable) {
      if (Math.abs(clock.now() - timeOf(info)) > COMPRESSING_MS) this.#warnings.sayOnce(message);
    }
    for (const file of this.#files.expired) {
      const cursor = this.#table.cursorIn(file);
      if (cursor?.isOpen) {
        this.#store?.plan?.([{ bookmark: cursor.bookmark, size: file.info.size }]);
        this.#end(cursor);
      }
      this.#close(file);
    }
    this.#host.beforeWaiting();
    this.#store?.saveIfDue(clock.now());
    await clock.pause();
    this.#host.pacer.restart();
  }

  #close(file: LogFile): void {
    const bookmark = this.#table.of(file);
    if (bookmark) recordGone(bookmark);
    this.#table.release(file);
    this.#files.close(file);
  }

  /** Reads all new content. If a file is rewritten meanwhile, the steps are worked out again. */
  async #readNewContent(): Promise<void> {
    while (!await this.#takeSteps(this.#nextSteps(), false)) await this.#detector.poll();
  }

  /**
   * Returns a step for each file with new content. If some file is still unread, the files with an
   * unfinished line are included too. The unread file may continue such a line, so a restart has to
   * read that line again first.
   */
  #nextSteps(): Step[] {
    const { all } = this.#files;
    const hasUnreadFile = all.some((file) => this.#joiner.isUnread(file));
    const isDue = (file: LogFile): boolean =>
      this.#hasNewContent(file) || (hasUnreadFile && !!this.#table.cursorIn(file)?.isOpen);
    return all.filter((file) => isDue(file) && !this.#table.unreadable.has(file))
      .map((file) => ({ bookmark: this.#table.of(file)!, size: file.info.size }));
  }

  #hasNewContent(file: LogFile): boolean {
    const bookmark = this.#table.of(file);
    if (!bookmark || this.#table.unreadable.has(file)) return false;
    const cursor = this.#table.cursorOf(bookmark);
    return (cursor ?? bookmark).stamp !== file.stamp ||
      (!!cursor?.isOpen && this.#joiner.isFinished(file));
  }

  /** Takes the steps in order. Returns false if a file was rewritten while it was being read. */
  async #takeSteps(steps: Step[], isPlanned: boolean): Promise<boolean> {
    if (steps.length === 0) return true;
    const files = this.#table.holders();
    for (const { bookmark } of steps) this.#checkOptions(bookmark);
    for (const [i, { bookmark, size }] of steps.entries()) {
      const file = files.get(bookmark);
      if (!file) continue;
      try {
        const handover = await this.#joiner.planHandover(file);
        if (handover === "wait") {
          isPlanned = false;
          continue;
        }
        if (!isPlanned) this.#store?.plan?.(steps.slice(i));
        isPlanned = true;
        const finished = handover && this.#joiner.handOver(handover, file);
        if (finished) this.#end(finished);
        // The earlier files may soon be deleted, so the position is saved as soon as they are done.
        if (i === steps.length - 1) this.#store?.plan?.(steps.slice(i));
        await this.#readOn(file, size);
      } catch (error) {
        if (error instanceof Rewritten) return false;
        if (!(error instanceof Unreadable)) throw error;
        this.#table.unreadable.set(file, error);
        const cursor = this.#table.cursorOf(bookmark);
        if (cursor && error.endsText) this.#end(cursor);
      }
    }
    return true;
  }

  /**
   * Fails if the options for reading have changed while a bookmark is inside an array. The position
   * there is a count of instructions, and other options could count differently.
   */
  #checkOptions({ name, countedWith, isEnded }: Bookmark): void {
    const changed = countedWith &&
      describeChanges(countedWith, storedOptions(this.#host.settings));
    if (!changed || isEnded) return;
    throw new Failure(
      `the last run stopped inside an array or instruction of ${name}, which must be finished with its own options (${changed})`,
    );
  }

  async #readOn(file: LogFile, size: number): Promise<void> {
    const [host, bookmark] = [this.#host, this.#table.of(file)!];
    this.#store?.touch();
    if (bookmark.isEnded && !this.#table.cursorOf(bookmark)) {
      if (await endsAt(file, bookmark)) return recordUnchanged(bookmark, file);
      this.#checkOptions({ ...bookmark, isEnded: false });
    }
    const cursor = await this.#table.open(file);
    cursor.stamp = undefined;
    host.setSource(file.name);
    for await (const chunk of file.readOn(() => cursor.read, Math.min(size, file.info.size))) {
      const { linesRead } = cursor.input.lines;
      await cursor.write(chunk);
      host.count(chunk.length, cursor.input.lines.linesRead - linesRead);
      this.#store?.touch();
      this.#store?.saveIfDue(this.#host.clock.now());
      await host.throttle?.();
    }
    if (size >= file.info.size) cursor.stamp = file.stamp;
    if (!cursor.isOpen) return;
    const isFinished = cursor.stamp && this.#joiner.isFinished(file);
    if (isFinished || await this.#joiner.isDocument(file, cursor)) this.#end(cursor);
  }

  /** Reads a cursor's unfinished text as it stands, and drops the cursor. */
  #end(cursor: FileCursor): void {
    this.#host.setSource(cursor.bookmark.name);
    cursor.end();
    this.#table.close(cursor.bookmark);
    this.#host.flush();
    this.#store?.touch();
  }

  #sayWhatIsLeft(): void {
    for (const file of this.#files.all.filter((file) => !this.#table.unreadable.has(file))) {
      const input = this.#table.cursorIn(file)?.input;
      if (input ? input.isBetweenInstructions : !this.#hasNewContent(file)) continue;
      if (input?.lines.ignoring === "all") continue;
      const what = !input?.encoding || input.lines.isMidLine ? "line" : "instruction";
      this.#host.say(`the last ${what} of ${file.name} has no end, and is left for the next run`);
    }
  }
}
