import { SPACE, TAB } from "../../bytes/ascii.ts";
import { LineBuffer } from "../../input/lines.ts";
import { Patcher } from "../../patch/patcher.ts";
import { treeAsPatches } from "../../patch/tree_as_patches.ts";
import { Failure } from "../../system/failure.ts";
import type { Store } from "../../tree/store.ts";
import { type Mark, readAt, readMark } from "../follow/mark.ts";
import { stateReader } from "../load_state.ts";
import { attempt, replaceFile, syncFolderOf, writeAll } from "./durable_files.ts";
import { mayBeTornPatch } from "./torn_line.ts";

const READ_SIZE = 262_144;
const ADVICE = "the journal is left untouched: mend that line, or keep only the lines above it";
const LOCKED = "it is locked: another process is writing to it";

/**
 * `--journal`: a file of patch lines that one process at a time appends to. A line counts once its
 * line end is written, so a crash can leave nothing worse than a torn last line.
 */
export class Journal {
  readonly path: string;
  readonly store: Store;
  #file: Deno.FsFile;
  /** The length of the whole lines in the file. */
  size = 0;
  /** Whether `replay` found no patch. */
  isEmpty = true;
  #isSynced = true;

  /** Opens or creates the file, and locks it until it is disposed of or the process ends. */
  constructor(path: string, store: Store) {
    this.path = path;
    this.store = store;
    this.#file = this.#attempt("open", () => {
      if (!("tryLockSync" in Deno.FsFile.prototype)) {
        throw new Error(`it takes Deno 2.7 or later, and this is ${Deno.version.deno}`);
      }
      const file = Deno.openSync(path, { read: true, write: true, create: true });
      if (!file.statSync().isFile) throw new Error("it is not a regular file");
      // A writer that compacts unlocks the old file after it has been replaced, so the inode is
      // checked too.
      if (!file.tryLockSync(true) || file.statSync().ino !== Deno.statSync(path).ino) {
        throw new Error(LOCKED);
      }
      return file;
    });
  }

  [Symbol.dispose](): void {
    // Closing alone would leave the lock with any child process that is just being started.
    this.#file.unlockSync();
    this.#file.close();
  }

  get info(): Deno.FileInfo {
    return this.#file.statSync();
  }

  /** Returns the mark of the first `size` bytes, or `undefined` if the journal is shorter. */
  markAt(size: number): Mark | undefined {
    return this.#attempt("read", () => readMark(this.#file, size));
  }

  readAt(offset: number, buffer: Uint8Array): Uint8Array {
    return this.#attempt("read", () => readAt(this.#file, offset, buffer));
  }

  /** Applies the journal to the store. Returns a warning if a torn last line was removed. */
  replay(): string | undefined {
    const { lines, size } = this.#load(Infinity);
    this.size = size;
    if (this.isEmpty) syncFolderOf(this.path);
    const torn = lines.partial;
    if (torn.every((byte) => byte === SPACE || byte === TAB)) return;
    const place = `${this.path}:${lines.linesRead + 1}:1`;
    if (!mayBeTornPatch(torn)) throw new Failure(`${place}: this is not a patch; ${ADVICE}`);
    this.size -= torn.length;
    this.#attempt("repair", () => this.#cutToWholeLines());
    return `${place}: warning: dropped a torn last line of ${torn.length} bytes`;
  }

  /** Resets the store to the tree that the journal's first `size` bytes produce. */
  rewindStoreTo(size: number): void {
    this.store.clear();
    this.#load(size);
  }

  /** Writes the tree as it stands as one patch, so that the journal alone can restore it. */
  appendTree(): void {
    for (const line of treeAsPatches(this.store, Infinity)) this.append(line);
    this.sync();
  }

  /** Appends all of `lines`. If that fails, none of them stay in the file. */
  append(lines: Uint8Array): void {
    if (lines.length === 0) return;
    this.#isSynced = false;
    this.#attempt("write to", () => {
      try {
        this.#file.seekSync(this.size, Deno.SeekMode.Start);
        writeAll(this.#file, lines);
      } catch (error) {
        this.#cutToWholeLines();
        throw error;
      }
    });
    this.size += lines.length;
  }

  sync(): void {
    if (this.#isSynced) return;
    this.#isSynced = true;
    this.#attempt("sync", () => this.#file.syncDataSync());
  }

  /** Replaces the journal by a file with these lines, which is locked before it is renamed. */
  replaceWith(lines: Iterable<Uint8Array>, beforeRename: (mark: Mark) => void): void {
    const old = this.#file;
    const lock = (file: Deno.FsFile): void => {
      if (!file.tryLockSync(true)) throw new Error(LOCKED);
      beforeRename(readMark(file, file.statSync().size)!);
    };
    this.#attempt("compact", () => {
      this.#file = replaceFile(Deno.realPathSync(this.path), this.info, lines, lock);
    });
    old.close();
    this.size = this.info.size;
    this.#isSynced = true;
  }

  #load(limit: number): { lines: LineBuffer; size: number } {
    const patcher = new Patcher(this.store);
    const reader = stateReader(this.path, (tape, patch) => {
      this.isEmpty = false;
      patcher.applyPatch(tape, patch);
    }, ADVICE);
    const lines = new LineBuffer(reader);
    const buffer = new Uint8Array(READ_SIZE);
    let size = 0;
    for (let chunk; (chunk = this.readAt(size, buffer.subarray(0, limit - size))).length > 0;) {
      lines.write(chunk);
      size += chunk.length;
    }
    reader.end();
    return { lines, size };
  }

  #cutToWholeLines(): void {
    this.#file.truncateSync(this.size);
    this.#isSynced = false;
  }

  #attempt<T>(action: string, work: () => T): T {
    return attempt(`${action} the journal ${this.path}`, work);
  }
}
