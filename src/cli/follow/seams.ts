import { Buffer } from "node:buffer";
import { concat } from "../../input/transcoders.ts";
import type { Settings } from "../../options.ts";
import { timeOf } from "../sources/file_info.ts";
import { isRotatedName, logNameOf } from "../sources/rotated_names.ts";
import { type Bookmark, logOf } from "../state/bookmark.ts";
import { WINDOW } from "../state/mark.ts";
import { countLines, goesOnIn, hasLineEnd, isDocument, type OpenPart } from "./cut_line.ts";
import { type FileCursor, skipHole } from "./file_cursor.ts";
import type { Ledger } from "./ledger.ts";
import type { LogFile } from "./log_file.ts";
import type { Watch } from "./lookout.ts";
import type { OpenFiles } from "./open_files.ts";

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

/** What has to happen before a file is begun. */
interface Crossing {
  from: Part;
  /** What is to be carried over. */
  open?: OpenPart;
}

/** Where one file of a log ends and the next begins: when is a line without its end all there? */
export class Seams {
  readonly #files: OpenFiles;
  readonly #ledger: Ledger;
  readonly #settings: Settings;
  readonly #watch: Watch;
  /** Tells the files that are read only once, which is as good as finished. */
  isReadOnce: (file: LogFile) => boolean = () => false;

  constructor(files: OpenFiles, ledger: Ledger, settings: Settings, watch: Watch) {
    this.#files = files;
    this.#ledger = ledger;
    this.#settings = settings;
    this.#watch = watch;
  }

  /** Looks at the seam before a file, if nothing of it has been read. It changes nothing. */
  async before(file: LogFile): Promise<Crossing | "wait" | undefined> {
    const from = this.isUnbegun(file) ? this.#predecessorOf(file) : undefined;
    if (!from) return;
    const isHeldUp = from.file && this.isUnbegun(from.file) &&
      !this.#ledger.unreadable.has(from.file);
    if (isHeldUp) return "wait";
    const open = await this.#openPartOf(from);
    if (!open) return { from };
    const head = await headOf(file, open.encoding);
    const isHeadWhole = hasLineEnd(head) || head.length >= MAX_CARRIED || this.#isClosed(file) ||
      this.#isRotated({ bookmark: this.#ledger.of(file)!, file }) || isDocument(head);
    if (!isHeadWhole) return "wait";
    if (goesOnIn(open, head, this.#settings)) return { from, open };
    return this.#isRotated(from) && !this.#isQuiet(from.file) ? "wait" : { from };
  }

  /** Carries over what is open, if it goes on. Otherwise it returns the cursor that has to end. */
  cross({ from, open }: Crossing, file: LogFile): FileCursor | void {
    const { bookmark } = from;
    const cursor = this.#ledger.cursorOf(bookmark);
    const isFinished = this.#isRotated(from) || this.#isClosed(from.file!);
    if (open || this.#isRotated(from)) bookmark.hasHeir = true;
    if (!open) return isFinished && cursor?.isOpen ? cursor : undefined;
    if (cursor) {
      cursor.abandon();
      this.#ledger.close(cursor);
    }
    const { folded, countedWith } = bookmark;
    const heir = this.#ledger.of(file)!;
    const unused = this.#ledger.cursorOf(heir);
    if (unused) this.#ledger.close(unused);
    Object.assign(heir, {
      carried: Buffer.from(open.bytes).toString("base64"),
      encoding: open.encoding,
      line: 1 - countLines(open, this.#settings),
      folded,
      countedWith,
    });
  }

  /** Whether nothing more will come of a file, so that what is open is to be read as it stands. */
  isFinished(file: LogFile): boolean {
    const isOver = this.#isClosed(file) || (this.#ledger.of(file)!.hasHeir && this.#isQuiet(file));
    return !!isOver &&
      !this.#files.all.some((it) => this.isUnbegun(it) && this.#predecessorOf(it)?.file === file);
  }

  /** Whether all that has been read is one JSON document, which needs no line end. */
  async isDocument(file: LogFile, { bookmark, read, input }: FileCursor): Promise<boolean> {
    const text = (bytes: Uint8Array): string =>
      new TextDecoder("latin1").decode(bytes).replace(/[\0\s]|[^\0-\x7f]/g, "");
    const brackets = (text(read.head).at(0) ?? "") + text(read.tail).at(-1);
    if (!input.lines.isMidLine || !["{}", "[]"].includes(brackets)) return false;
    this.#ledger.update();
    if (bookmark.offset >= WINDOW) return false;
    return isDocument(await file.slice(0, read.size), input.encoding);
  }

  #isClosed(file: LogFile): boolean {
    return file.isPacked || this.isReadOnce(file);
  }

  #isQuiet(file: LogFile | undefined): boolean {
    const { follows, clock } = this.#watch;
    return !follows || !file || this.#isClosed(file) ||
      Math.abs(clock.now() - timeOf(file.info)) >= QUIET_MS;
  }

  #isRotated({ bookmark: { name, formerNames }, file }: Part): boolean {
    return !file?.isNamed || !!formerNames?.length ||
      (isRotatedName(name) && this.#files.watches(logNameOf(name)));
  }

  isUnbegun(file: LogFile): boolean {
    const bookmark = this.#ledger.of(file);
    return bookmark?.offset === 0 && bookmark.folded === 0 && !bookmark.carried &&
      !bookmark.isEnded && !this.#ledger.cursorOf(bookmark)?.read.size;
  }

  /** The last file of the same log that has no heir yet, or else the one that is listed before. */
  #predecessorOf(file: LogFile): Part | undefined {
    const { all } = this.#files;
    const log = logOf(this.#ledger.of(file)!);
    const earlier: Part[] = [
      ...this.#ledger.stranded.map((bookmark) => ({ bookmark, file: undefined })),
      ...all.slice(0, all.indexOf(file)).map((it) => ({
        bookmark: this.#ledger.of(it)!,
        file: it,
      })),
    ].filter(({ bookmark }) => bookmark);
    const inLog = earlier.findLast((part) =>
      !part.bookmark.hasHeir && logOf(part.bookmark) === log &&
      (this.#isRotated(part) || this.#isClosed(part.file!))
    );
    const last = earlier.at(-1);
    const isListed = last?.file && !last.bookmark.hasHeir &&
      [last.file, file].every((it) => this.#files.lists(it.name) || this.isReadOnce(it));
    return inLog ?? (isListed ? last : undefined);
  }

  async #openPartOf({ bookmark, file }: Part): Promise<OpenPart | undefined> {
    const cursor = this.#ledger.cursorOf(bookmark);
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
    head = concat(
      head,
      new Uint8Array(chunk.subarray(head.length ? 0 : skipHole(chunk, encoding))),
    );
    if (head.length >= MAX_CARRIED || (head.length >= HEAD && hasLineEnd(head))) break;
  }
  return head;
}
