import { Buffer } from "node:buffer";
import { concat } from "../../input/transcoders.ts";
import { timeOf } from "../sources/file_info.ts";
import { isRotatedName, logNameOf } from "../sources/rotated_names.ts";
import { type Bookmark, carryOver, logOf, recordSuccessor } from "./bookmark.ts";
import { WINDOW } from "./mark.ts";
import { countLines, goesOnIn, hasLineEnd, isDocument, type OpenPart } from "./cut_line.ts";
import { type FileCursor, skipHole } from "./file_cursor.ts";
import type { BookmarkTable } from "./bookmark_table.ts";
import type { LogFile } from "./log_file.ts";
import type { OpenFiles } from "./open_files.ts";
import { joinedCopy } from "./trail.ts";
import type { TrackerHost } from "./tracker_host.ts";

/** More than this is not carried into the next file, since the position file has to hold it. */
const MAX_CARRIED = 16 * 2 ** 20;
/** So much of a file is parsed to find out whether it goes on with a line, if its first is shorter. */
const HEAD = 65_536;
/** A writer gets this long to end its line in a file that has been rotated. */
const QUIET_MS = 1000;

/** A file that a log has been in. A truncated one may have left only its cursor. */
interface Part {
  bookmark: Bookmark;
  file: LogFile | undefined;
}

/** A part, and its neighbours among all files. */
interface Link extends Part {
  previous?: Link | undefined;
  next?: Link;
  /** The last earlier part of the same log that has been rotated or closed. */
  earlierInLog?: Link | undefined;
  nextInLog?: Link;
}

/** What has to happen before a file is begun. */
interface Crossing {
  from: Part;
  /** What is to be carried over. */
  open?: OpenPart;
}

/** Decides whether a file's last line without an end goes on in the next file, or is complete. */
export class SplitLineJoiner {
  readonly #files: OpenFiles;
  readonly #table: BookmarkTable;
  readonly #host: TrackerHost;
  #links: { of: readonly LogFile[]; byFile: Map<LogFile, Link> } | undefined;
  /** Tells the files that are read only once, which is as good as finished. */
  isReadOnce: (file: LogFile) => boolean = () => false;

  constructor(files: OpenFiles, table: BookmarkTable, host: TrackerHost) {
    this.#files = files;
    this.#table = table;
    this.#host = host;
  }

  /** Looks at the seam before a file, if nothing of it has been read. It changes nothing. */
  async before(file: LogFile): Promise<Crossing | "wait" | undefined> {
    const from = this.isUnbegun(file) ? this.#predecessorOf(file) : undefined;
    if (!from) return;
    const isHeldUp = from.file && this.isUnbegun(from.file) &&
      !this.#table.unreadable.has(from.file);
    if (isHeldUp) return "wait";
    const open = await this.#openPartOf(from);
    if (!open) return { from };
    const head = await headOf(file, open.encoding);
    const isHeadWhole = hasLineEnd(head) || head.length >= MAX_CARRIED || this.#isClosed(file) ||
      this.#isRotated({ bookmark: this.#table.of(file)!, file }) || isDocument(head);
    if (!isHeadWhole) return "wait";
    if (goesOnIn(open, head, this.#host.pipeline)) return { from, open };
    return this.#isRotated(from) && !this.#isQuiet(from.file) ? "wait" : { from };
  }

  /** Carries over what is open, if it goes on. Otherwise it returns the cursor that has to end. */
  cross({ from, open }: Crossing, file: LogFile): FileCursor | void {
    const { bookmark } = from;
    const cursor = this.#table.cursorOf(bookmark);
    const isFinished = this.#isRotated(from) || this.#isClosed(from.file!);
    if (open || this.#isRotated(from)) recordSuccessor(bookmark);
    if (!open) return isFinished && cursor?.isOpen ? cursor : undefined;
    const next = this.#table.of(file)!;
    cursor?.abandon();
    this.#table.close(bookmark);
    this.#table.close(next);
    const line = 1 - countLines(open, this.#host.pipeline);
    carryOver(bookmark, next, Buffer.from(open.bytes).toString("base64"), line);
  }

  /** Whether nothing more will come of a file, so that what is open is to be read as it stands. */
  isFinished(file: LogFile): boolean {
    if (this.#table.of(file)!.hasHeir) return this.#isQuiet(file);
    if (!this.#isClosed(file)) return false;
    const link = this.#linkOf(file);
    const mayGoOnIn = (it: Link | undefined): boolean =>
      !!it && this.isUnbegun(it.file!) && this.#predecessorOf(it.file!) === link;
    for (let it = link.nextInLog; it && this.#earlierInLog(it) === link; it = it.nextInLog) {
      if (mayGoOnIn(it)) return false;
    }
    return !mayGoOnIn(link.next);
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

  #isClosed(file: LogFile): boolean {
    return file.isPacked || this.isReadOnce(file);
  }

  #isQuiet(file: LogFile | undefined): boolean {
    const { pipeline, clock } = this.#host;
    return !pipeline.settings.follow || !file || this.#isClosed(file) ||
      Math.abs(clock.now() - timeOf(file.info)) >= QUIET_MS;
  }

  #isRotated({ bookmark: { name, formerNames }, file }: Part): boolean {
    return !file?.isNamed || !!formerNames?.length ||
      (isRotatedName(name) && this.#files.watches(logNameOf(name)));
  }

  isUnbegun(file: LogFile): boolean {
    const bookmark = this.#table.of(file);
    return bookmark?.offset === 0 && bookmark.folded === 0 && !bookmark.carried &&
      !bookmark.isEnded && !this.#table.cursorOf(bookmark)?.read.size;
  }

  /** The last file of the same log that has no heir yet, or else the one that is listed before. */
  #predecessorOf(file: LogFile): Part | undefined {
    const link = this.#linkOf(file);
    const last = link.previous;
    const isListed = last?.file && !last.bookmark.hasHeir &&
      [last.file, file].every((it) => this.#files.lists(it.name) || this.isReadOnce(it));
    return this.#earlierInLog(link) ?? (isListed ? last : undefined);
  }

  /** A part that has been passed over once stays so, and is unlinked. */
  #earlierInLog(link: Link): Link | undefined {
    const isSpent = ({ bookmark, file }: Part): boolean =>
      !!bookmark.hasHeir || (!file && !this.#table.cursorOf(bookmark));
    while (link.earlierInLog && isSpent(link.earlierInLog)) {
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
      ...this.#table.stranded.map((bookmark) => ({ bookmark, file: undefined })),
      ...files.map((file) => ({ bookmark: this.#table.of(file)!, file })),
    ].filter(({ bookmark }) => bookmark);
    links.forEach((link, i) => Object.assign(link, { previous: links[i - 1], next: links[i + 1] }));
    for (const parts of Map.groupBy(links, ({ bookmark }) => logOf(bookmark)).values()) {
      let earlierInLog: Link | undefined;
      for (const [i, link] of parts.entries()) {
        Object.assign(link, { earlierInLog, nextInLog: parts[i + 1] });
        if (this.#isRotated(link) || this.#isClosed(link.file!)) earlierInLog = link;
      }
    }
    return new Map(links.flatMap((link) => link.file ? [[link.file, link]] : []));
  }

  async #openPartOf({ bookmark, file }: Part): Promise<OpenPart | undefined> {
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

/** The first text of a file, as far as its first line end at least. */
async function headOf(file: LogFile, encoding: string | undefined): Promise<Uint8Array> {
  let head: Uint8Array = new Uint8Array();
  for await (const chunk of file.chunks()) {
    head = joinedCopy(head, chunk.subarray(head.length > 0 ? 0 : skipHole(chunk, encoding)));
    if (head.length >= MAX_CARRIED || (head.length >= HEAD && hasLineEnd(head))) break;
  }
  return head;
}
