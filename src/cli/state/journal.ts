import { SPACE, TAB } from "../../bytes/ascii.ts";
import { LineBuffer } from "../../input/lines.ts";
import { PatchPrinter } from "../../patch/patch_printer.ts";
import { Changes, Op } from "../../rule/changes.ts";
import { Patcher } from "../../patch/patcher.ts";
import { Node, type Store } from "../../tree/store.ts";
import { explain, Failure } from "../failure.ts";
import { stateReader } from "./load_state.ts";
import { chunksOf } from "../sources/source.ts";
import { mayBeTornPatch } from "./torn_line.ts";

const PERMISSION = "--allow-read and --allow-write (-RW)";
const UNTOUCHED = "the journal is left untouched: mend that line, or keep only the lines above it";

/**
 * `--journal`: a file of patch lines that one process at a time appends to. A line counts once its
 * line end is written, so a crash can leave nothing worse than a torn last line.
 */
export class Journal {
  readonly #path: string;
  readonly #file: Deno.FsFile;
  readonly #store: Store;
  /** The length of the whole lines in the file. */
  #size = 0;
  #isEmpty = true;
  #isSynced = true;

  /** Opens or creates the file, and locks it until it is disposed of or the process ends. */
  constructor(path: string, store: Store) {
    this.#path = path;
    this.#store = store;
    this.#file = this.#attempt("open", () => {
      if (!("tryLockSync" in Deno.FsFile.prototype)) {
        throw new Error(`it takes Deno 2.7 or later, and this is ${Deno.version.deno}`);
      }
      const file = Deno.openSync(path, { read: true, write: true, create: true });
      if (!file.statSync().isFile) throw new Error("it is not a regular file");
      if (!file.tryLockSync(true)) {
        throw new Error("it is locked: another process is writing to it");
      }
      return file;
    });
  }

  [Symbol.dispose](): void {
    this.#file.close();
  }

  /** Whether `replay` found no patch. */
  get isEmpty(): boolean {
    return this.#isEmpty;
  }

  /** Applies the journal to the store. Returns a warning if a torn last line had to go. */
  async replay(): Promise<string | undefined> {
    const patcher = new Patcher(this.#store);
    const reader = stateReader(
      this.#path,
      (tape, patch) => {
        this.#isEmpty = false;
        patcher.applyPatch(tape, patch);
      },
      UNTOUCHED,
    );
    const lines = new LineBuffer(reader);
    for await (const chunk of chunksOf(this.#file)) {
      lines.write(chunk);
      this.#size += chunk.length;
    }
    reader.end();
    if (this.isEmpty) this.#syncFolder();
    const torn = lines.partial;
    if (torn.every((byte) => byte === SPACE || byte === TAB)) return;
    const place = `${this.#path}:${lines.linesRead + 1}:1`;
    if (!mayBeTornPatch(torn)) throw new Failure(`${place}: this is not a patch; ${UNTOUCHED}`);
    this.#size -= torn.length;
    this.#attempt("repair", () => this.#cutToWholeLines());
    return `${place}: warning: dropped a torn last line of ${torn.length} bytes`;
  }

  /** Writes the tree as it stands as one patch, so that the journal alone can restore it. */
  appendTree(): void {
    const store = this.#store;
    const changes = new Changes();
    for (let key = store.firstChild(Node.ROOT); key !== Node.NONE; key = store.nextSibling(key)) {
      changes.push(key, Op.ADD);
    }
    const printer = new PatchPrinter(store, "patches");
    printer.print(changes, 0);
    this.append(printer.out.take());
    this.sync();
  }

  /** Appends all of `lines`, or none of them and fails. */
  append(lines: Uint8Array): void {
    if (lines.length === 0) return;
    this.#isSynced = false;
    this.#attempt("write to", () => {
      try {
        for (let at = 0; at < lines.length;) at += this.#file.writeSync(lines.subarray(at));
      } catch (error) {
        this.#cutToWholeLines();
        throw error;
      }
    });
    this.#size += lines.length;
  }

  sync(): void {
    if (this.#isSynced) return;
    this.#isSynced = true;
    this.#attempt("sync", () => this.#file.syncDataSync());
  }

  #cutToWholeLines(): void {
    this.#file.truncateSync(this.#size);
    this.#file.seekSync(this.#size, Deno.SeekMode.Start);
    this.#isSynced = false;
  }

  /** A new file's name survives a power cut only once its folder is synced. */
  #syncFolder(): void {
    const path = this.#path.replace(/[^/]*$/, ".");
    if (Deno.permissions.querySync({ name: "read", path }).state !== "granted") return;
    try {
      using folder = Deno.openSync(path);
      folder.syncSync();
    } catch {
      // Windows and some network file systems cannot sync a folder.
    }
  }

  #attempt<T>(action: string, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw new Failure(
        `cannot ${action} the journal ${this.#path}: ${explain(error, PERMISSION)}`,
      );
    }
  }
}
