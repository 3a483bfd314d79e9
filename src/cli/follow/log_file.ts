import { isPacked, unpack } from "../sources/unpack.ts";
import { readAt, sameBytes, Trail, WINDOW } from "../state/trail.ts";

const READ_SIZE = 1_048_576;

/** The file no longer holds what has been read from it. */
export class Rewritten extends Error {}

export function inodeOf({ dev, ino, birthtime }: Deno.FileInfo): string {
  return `${dev}:${ino ?? birthtime?.getTime()}`;
}

/** An open file, which stays the same one when it is renamed. Its content is unzipped if need be. */
export class LogFile {
  name: string;
  readonly inode: string;
  readonly #file: Deno.FsFile;
  /** As of the last `refresh`. */
  info: Deno.FileInfo;
  #head: Uint8Array = new Uint8Array();
  static #buffer: Uint8Array | undefined;

  constructor(name: string) {
    this.name = name;
    this.#file = Deno.openSync(name);
    this.info = this.#file.statSync();
    this.inode = inodeOf(this.info);
  }

  get isPacked(): boolean {
    return isPacked(this.#head);
  }

  close(): void {
    this.#file.close();
  }

  /** Returns whether the file has changed. */
  refresh(): boolean {
    const { size, mtime } = this.info;
    this.info = this.#file.statSync();
    return this.info.size !== size || this.info.mtime?.getTime() !== mtime?.getTime();
  }

  /** Notes how the file starts now. If that changes, `readOn` throws. */
  noteHead(): void {
    this.#head = readAt(this.#file, 0, new Uint8Array(WINDOW));
  }

  /** A gzip file is taken to hold the same as long as it starts the same. */
  stillHolds({ size, tail }: Trail): boolean {
    return this.#startsTheSame() &&
      (this.isPacked ||
        sameBytes(readAt(this.#file, size - tail.length, new Uint8Array(tail.length)), tail));
  }

  /** The trails at those of these sizes that the content has. */
  async trailsAt(sizes: number[]): Promise<Map<number, Trail>> {
    const trails = new Map<number, Trail>();
    const wanted = [...new Set(sizes)].sort((a, b) => b - a);
    if (!this.isPacked) {
      for (const trail of wanted.map((size) => Trail.read(this.#file, size))) {
        if (trail) trails.set(trail.size, trail);
      }
      return trails;
    }
    let trail = Trail.EMPTY;
    for await (let chunk of wanted.length > 0 ? this.#unpacked() : []) {
      for (
        let size;
        (size = wanted.at(-1)) !== undefined && size <= trail.size + chunk.length;
        wanted.pop()
      ) {
        const count = size - trail.size;
        trails.set(size, trail = trail.extended(chunk.subarray(0, count)));
        chunk = chunk.subarray(count);
      }
      if (wanted.length === 0) break;
      trail = trail.extended(chunk);
    }
    return trails;
  }

  /** The content after `read()`, which must move on with each chunk. A chunk is valid until the next. */
  async *readOn(read: () => Trail): AsyncGenerator<Uint8Array> {
    if (this.isPacked) {
      let offset = 0;
      for await (const chunk of this.#unpacked()) {
        offset += chunk.length;
        if (offset > read().size) yield chunk.subarray(chunk.length - (offset - read().size));
      }
      return;
    }
    const buffer = LogFile.#buffer ??= new Uint8Array(WINDOW + READ_SIZE);
    for (;;) {
      // The last bytes are read again, since the file may have been truncated and refilled.
      const { size, tail } = read();
      this.#file.seekSync(size - tail.length, Deno.SeekMode.Start);
      const count = await this.#file.read(buffer) ?? 0;
      const isSame = sameBytes(buffer.subarray(0, Math.min(count, tail.length)), tail) &&
        this.#startsTheSame();
      if (!isSame) throw new Rewritten();
      if (count === tail.length) return;
      if (size < WINDOW) this.#head = buffer.slice(0, Math.min(count, WINDOW));
      yield buffer.subarray(tail.length, count);
    }
  }

  #startsTheSame(): boolean {
    return sameBytes(readAt(this.#file, 0, new Uint8Array(this.#head.length)), this.#head);
  }

  #unpacked(): AsyncGenerator<Uint8Array> {
    const file = this.#file;
    async function* chunks(): AsyncGenerator<Uint8Array> {
      const buffer = new Uint8Array(READ_SIZE / 16);
      file.seekSync(0, Deno.SeekMode.Start);
      for (let count; (count = await file.read(buffer)) !== null;) yield buffer.subarray(0, count);
    }
    return unpack(this.name, chunks());
  }
}
