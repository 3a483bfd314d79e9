import { Buffer } from "node:buffer";
import { concat } from "../../input/transcoders.ts";
import { timeOf } from "../sources/file_info.ts";
import { isRotatedName, logNameOf } from "../sources/rotated_names.ts";
import { type Bookmark, carryOver, logOf, recordSuccessor } from "./bookmark.ts";
import type { BookmarkTable } from "./bookmark_table.ts";
import { type FileCursor, leadingZeros } from "./file_cursor.ts";
import type { LogFile } from "./log_file.ts";
import { WINDOW } from "./mark.ts";
import type { OpenFiles } from "./open_files.ts";
import { joinedCopy } from "./prefix.ts";
import type { TrackerHost } from "./tracker_host.ts";
import { continuesIn, countLines, hasLineEnd, isDocument, type OpenText } from "./trial_parse.ts";

/** A longer text is not carried into the next file, since the position file has to hold it. */
const MAX_CARRIED = 16 * 2 ** 20;
/** At least this much of a file is parsed to find out whether it continues a line. */
const HEAD = 65_536;
/** A writer gets this long to end its line in a file that has been rotated. */
const QUIET_MS = 1000;

/** One of the files of a log. If the file was truncated, only its cursor may be left. */
interface Part {
  bookmark: Bookmark;
  file: LogFile | undefined;
}

/** A part with its neighbours, both among all files and within its own log. */
interface Link extends Part {
  previous?: Link | undefined;
  next?: Link;
  /** The last earlier part of the same log that has been rotated or closed. */
  earlierInLog?: Link | undefined;
  nextInLog?: Link;
}

/** The step from a file's predecessor to the file itself. */
interface Handover {
  from: Part;
  /** The predecessor's unfinished text, if the file continues it. */
  open?: OpenText;
}

/** Decides whether a last line without a line end is complete, or continues in the next file. */
export class SplitLineJoiner {
  readonly #files: OpenFiles;
  readonly #table: BookmarkTable;
  readonly #host: TrackerHost;
  #links: { of: readonly LogFile[]; byFile: Map<LogFile, Link> } | undefined;
  /** Tells which files are read only once. They are treated as if they could not grow. */
  isReadOnce: (file: LogFile) => boolean = () => false;

  constructor(files: OpenFiles, table: BookmarkTable, host: TrackerHost) {
    this.#files = files;
    this.#table = table;
    this.#host = host;
  }

  /**
   * Works out how an unread file follows on from its predecessor, and changes nothing. It returns
   * "wait" if that cannot be decided yet, and `undefined` if the file has been begun or has no
   * predecessor.
   */
  async planHandover(file: LogFile): Promise<Handover | "wait" | undefined> {
    const from = this.isUnread(file) ? this.#predecessorOf(file) : undefined;
    if (!from) return;
    const isHeldUp = from.file && this.isUnread(from.file) &&
      !this.#table.unreadable.has(from.file);
    if (isHeldUp) return "wait";
    const open = await this.#openTextOf(from);
    if (!open) return { from };
    const head = await headOf(file, open.encoding);
    const isHeadWhole = hasLineEnd(head) || head.length >= MAX_CARRIED || this.#cannotGrow(file) ||
      this.#isRotated({ bookmark: this.#table.of(file)!, file }) || isDocument(head);
    if (!isHeadWhole) return "wait";
    if (continuesIn(open, head, this.#host.pipeline)) return { from, open };
    return this.#isRotated(from) && !this.#isQuiet(from.file) ? "wait" : { from };
  }

  /**
   * Carries the predecessor's unfinished text over, if the file continues it. Otherwise it returns
   * the predecessor's cursor if the caller has to end that.
   */
  handOver({ from, open }: Handover, file: LogFile): FileCursor | void {
    const { bookmark } = from;
    const cursor = this.#table.cursorOf(bookmark);
    const isFinished = this.#isRotated(from) || this.#cannotGrow(from.file!);
    if (open || this.#isRotated(from)) recordSuccessor(bookmark);
    if (!open) return isFinished && cursor?.isOpen ? cursor : undefined;
    const next = this.#table.of(file)!;
    cursor?.abandon();
    this.#table.close(bookmark);
    this.#table.close(next);
    const line = 1 - countLines(open, this.#host.pipeline);
    carryOver(bookmark, next, Buffer.from(open.bytes).toString("base64"), line);
  }

  /** Whether a file's text will not be continued, so that its last line is read as it stands. */
  isFinished(file: LogFile): boolean {
    if (this.#table.of(file)!.hasHeir) return this.#isQuiet(file);
    if (!this.#cannotGrow(file)) return false;
    const link = this.#linkOf(file);
    const mayContinueIn = (it: Link | undefined): boolean =>
      !!it && this.isUnread(it.file!) && this.#predecessorOf(it.file!) === link;
    for (let it = link.nextInLog; it && this.#earlierInLog(it) === link; it = it.nextInLog) {
      if (mayContinueIn(it)) return false;
    }
    return !mayContinueIn(link.next);
  }

  /** Whether all that has been read is one JSON document, which needs no line end. */
  async isDocument(file: LogFile, cursor: FileCursor): Promise<boolean> {
    const { bookmark, read, input } = cursor;
    const text = (bytes: Uint8Array): string =>
      new TextDecoder("latin1").decode(bytes).replace(/[\0\s]|[^\0-\x7f]/g, "");
    const brackets = (text(read.head).at(0) ?? "") + text(read.tail).at(-1);
    if (!input.lines.isMidLine || !["{}", "[]", "/}"].includes(brackets)) return false;
    cursor.updateBookmark();
    if (bookmark.offset >= WINDOW) return false;
    return isDocument(await file.slice(0, read.size), input.encoding);
  }

  #cannotGrow(file: LogFile): boolean {
    return file.isCompressed || this.isReadOnce(file);
  }

  #isQuiet(file: LogFile | undefined): boolean {
    const { settings, clock } = this.#host;
    return !settings.follow || !file || this.#cannotGrow(file) ||
      Math.abs(clock.now() - timeOf(file.info)) >= QUIET_MS;
  }

  #isRotated({ bookmark: { name, formerNames }, file }: Part): boolean {
    return !file?.isNamed || !!formerNames?.length ||
      (isRotatedName(name) && this.#files.watches(logNameOf(name)));
  }

  isUnread(file: LogFile): boolean {
    const bookmark = this.#table.of(file);
    return bookmark?.offset === 0 && bookmark.folded === 0 && !bookmark.carried &&
      !bookmark.isEnded && !this.#table.cursorOf(bookmark)?.read.size;
  }

  /**
   * The latest earlier file of the same log that has no successor yet, or else the file that the
   * command lists just before this one.
   */
  #predecessorOf(file: LogFile): Part | undefined {
    const link = this.#linkOf(file);
    const last = link.previous;
    const isListed = last?.file && !last.bookmark.hasHeir &&
      [last.file, file].every((it) => this.#files.lists(it.name) || this.isReadOnce(it));
    return this.#earlierInLog(link) ?? (isListed ? last : undefined);
  }

  /**
   * The latest earlier part of the log that may still be continued. A part that cannot be continued
   * stays that way, so it is unlinked, which keeps the cost linear.
   */
  #earlierInLog(link: Link): Link | undefined {
    const cannotContinue = ({ bookmark, file }: Part): boolean =>
      !!bookmark.hasHeir || (!file && !this.#table.cursorOf(bookmark));
    while (link.earlierInLog && cannotContinue(link.earlierInLog)) {
      link.earlierInLog = link.earlierInLog.earlierInLog;
    }
    return link.earlierInLog;
  }

  /** The links are made when they are first needed after a change among the files. */
  #linkOf(file: LogFile): Link {
    const { all } = this.#files;
    if (this.#links?.of !== all) this.#links = { of: all, byFile: this.#link(all) };
    return this.#links.byFile.get(file)!;
  }

  #link(files: readonly LogFile[]): Map<LogFile, Link> {
    const links: Link[] = [
      ...this.#table.withoutFile.map((bookmark) => ({ bookmark, file: undefined })),
      ...files.map((file) => ({ bookmark: this.#table.of(file)!, file })),
    ].filter(({ bookmark }) => bookmark);
    links.forEach((link, i) => Object.assign(link, { previous: links[i - 1], next: links[i + 1] }));
    for (const parts of Map.groupBy(links, ({ bookmark }) => logOf(bookmark)).values()) {
      let earlierInLog: Link | undefined;
      for (const [i, link] of parts.entries()) {
        Object.assign(link, { earlierInLog, nextInLog: parts[i + 1] });
        if (this.#isRotated(link) || this.#cannotGrow(link.file!)) earlierInLog = link;
      }
    }
    return new Map(links.flatMap((link) => link.file ? [[link.file, link]] : []));
  }

  async #openTextOf({ bookmark, file }: Part): Promise<OpenText | undefined> {
    const cursor = this.#table.cursorOf(bookmark);
    if (cursor ? !cursor.isOpen : !bookmark.isEnded) return;
    cursor?.updateBookmark();
    const { offset, encoding, carried = "" } = bookmark;
    const end = cursor?.read.size ?? bookmark.mark.size;
    const length = end - offset;
    if (length === 0 || length > MAX_CARRIED) return;
    const bytes = cursor && length <= cursor.read.recent.length
      ? cursor.read.recent.subarray(-length)
      : await file?.slice(offset, end);
    return bytes && { bytes: concat(Buffer.from(carried, "base64"), bytes), encoding };
  }
}

/** The start of a file without any leading zeros, at least up to its first line end. */
async function headOf(file: LogFile, encoding: string | undefined): Promise<Uint8Array> {
  let head: Uint8Array = new Uint8Array();
  for await (const chunk of file.chunks()) {
    head = joinedCopy(head, chunk.subarray(head.length > 0 ? 0 : leadingZeros(chunk, encoding)));
    if (head.length >= MAX_CARRIED || (head.length >= HEAD && hasLineEnd(head))) break;
  }
  return head;
}
