import { SourceFailure } from "../../system/failure.ts";
import { infoOf, inodeOf, timeOf } from "../sources/file_info.ts";
import { isPacked, unpack } from "../sources/unpack.ts";
import { readAt, sameBytes, WINDOW } from "./mark.ts";
import type { Descriptors } from "./descriptors.ts";
import { joinedCopy, RECENT, Trail } from "./trail.ts";

const READ_SIZE = 1_048_576;
/** A file's times are this coarse at worst, so a change within it may not show in them. */
const CLOCK_STEP_MS = 2000;

/**
 * What has happened to a file. It is "unsure" if it looks the same, but its times are too recent to
 * rule out a write. It is "altered" if it has changed in any other way than by growing.
 */
export type Change = "grown" | "unsure" | "altered";

/** The file no longer holds what has been read from it. */
export class Rewritten extends Error {}

/** The file is packed, and breaks off or is damaged. */
export class Unreadable extends SourceFailure {
  readonly file: LogFile;

  constructor(file: LogFile, cause: SourceFailure) {
    super(cause.message, cause);
    this.file = file;
  }
}

/** A file, which stays the same one if it is renamed while open. Its content is unzipped if need be. */
export class LogFile {
  /** The path that names it, or the last that did. */
  name: string;
  isNamed = true;
  /** Whether `name` led to it at the last look. */
  isAtName = true;
  /** Whether it was not open when it left its name. It then reads as if it had been truncated. */
  isLost = false;
  readonly inode: string;
  readonly #descriptors: Descriptors;
  /** The metadata as of the last `refresh`. */
  info: Deno.FileInfo;
  #refreshedAt = Date.now();
  #rawHead: Uint8Array | undefined;
  #head: Promise<Uint8Array> | undefined;
  #lastTrail: Trail | undefined;
  static #buffer: Uint8Array | undefined;

  constructor(name: string, descriptors: Descriptors) {
    const descriptor = Deno.openSync(name);
    this.name = name;
    this.info = descriptor.statSync();
    this.inode = inodeOf(this.info);
    this.#descriptors = descriptors;
    descriptors.add(this, descriptor);
  }

  get isPacked(): boolean {
    return isPacked(this.#start);
  }

  get #start(): Uint8Array {
    return this.#rawHead ??= this.#readAt(0, Math.min(this.info.size, WINDOW));
  }

  /** The inode, size and time in one string, which changes whenever the file is seen to. */
  get stamp(): string {
    return `${this.inode}:${this.info.size}:${timeOf(this.info)}`;
  }

  #open(): Deno.FsFile | undefined {
    const descriptor = this.isLost ? undefined : this.#descriptors.get(this);
    this.isLost = !descriptor;
    return descriptor;
  }

  /** Checks the file again, and returns how it has changed, if at all. */
  refresh(): Change | undefined {
    const { size, ctime } = this.info;
    const lastChange = Math.max(timeOf(this.info), ctime?.getTime() ?? 0);
    const wasFresh = Math.abs(this.#refreshedAt - lastChange) < CLOCK_STEP_MS;
    this.#refreshedAt = Date.now();
    const named = infoOf(this.name);
    this.isAtName = !!named && inodeOf(named) === this.inode;
    const info = this.isAtName ? named : this.#descriptors.peek(this)?.statSync();
    this.isLost ||= !info;
    if (!info || this.isLost) return "altered";
    const isSame = info.size === size && timeOf(info) === timeOf(this.info);
    this.info = info;
    if (isSame && !wasFresh && this.info.ctime?.getTime() === ctime?.getTime()) return;
    if (!isSame || !this.isPacked) this.#rawHead = this.#head = this.#lastTrail = undefined;
    return isSame ? "unsure" : info.size > size ? "grown" : "altered";
  }

  /** The first 4 KiB of the content, or as much as can be unzipped. */
  head(): Promise<Uint8Array> {
    return this.#head ??= this.isPacked ? this.slice(0, WINDOW) : Promise.resolve(this.#start);
  }

  /** What there is of the content between two offsets, as far as it is not damaged. */
  async slice(start: number, end: number): Promise<Uint8Array> {
    if (!this.isPacked) {
      return this.#readAt(start, Math.max(Math.min(end, this.info.size) - start, 0));
    }
    let bytes: Uint8Array = new Uint8Array();
    try {
      for await (const chunk of this.chunks(start)) {
        bytes = joinedCopy(bytes, chunk.subarray(0, end - start - bytes.length));
        if (start + bytes.length === end) break;
      }
    } catch (error) {
      if (!(error instanceof SourceFailure)) throw error;
    }
    return bytes;
  }

  /** The content from `start` on. A chunk is valid until the next is asked for. */
  async *chunks(start = 0): AsyncGenerator<Uint8Array> {
    if (!this.isPacked) return yield* this.#rawChunks(start);
    try {
      for await (const chunk of unpack(this.name, this.#rawChunks(0))) {
        if (start < chunk.length) yield chunk.subarray(start);
        start = Math.max(start - chunk.length, 0);
      }
    } catch (error) {
      if (this.isLost && error instanceof SourceFailure) return;
      throw error instanceof SourceFailure ? new Unreadable(this, error) : error;
    }
  }

  /** The trail of the first `size` bytes, or of all if there are fewer. It reads every one. */
  async trailAt(size: number): Promise<Trail> {
    if (this.#lastTrail?.size === size) return this.#lastTrail;
    let trail = Trail.EMPTY;
    for await (const chunk of size > 0 ? this.chunks() : []) {
      trail = trail.extended(chunk.subarray(0, size - trail.size));
      if (trail.size === size) break;
    }
    // It is worth its memory only where it saves unzipping.
    if (this.isPacked) this.#lastTrail = trail;
    return trail;
  }

  /** The same for a plain file, which reads only the two ends and takes the sum on trust. */
  endsAt(size: number, crc?: number): Trail {
    const start = Math.max(size - RECENT, 0);
    const recent = this.#readAt(start, size - start);
    return new Trail(start + recent.length, this.#start.subarray(0, size), recent, crc);
  }

  /**
   * The content after `read()`, which must move on with each chunk, as far as a file of `size` bytes
   * has it. A chunk is valid until the next.
   */
  async *readOn(read: () => Trail, size: number): AsyncGenerator<Uint8Array> {
    if (this.isPacked) {
      yield* this.chunks(read().size);
      if (this.isLost) throw new Rewritten();
      return;
    }
    const buffer = LogFile.#buffer ??= new Uint8Array(WINDOW + READ_SIZE);
    while (read().size < size) {
      // The ends of what was read are read again, since the file may have been truncated and refilled.
      const { size: at, tail } = read();
      const count = await this.#read(at - tail.length, buffer.subarray(0, tail.length + size - at));
      const isSame = !this.isLost && count >= tail.length &&
        sameBytes(buffer.subarray(0, tail.length), tail) &&
        sameBytes(this.#readAt(0, this.#start.length), this.#start);
      if (!isSame) throw new Rewritten();
      if (count === tail.length) return;
      yield buffer.subarray(tail.length, count);
    }
  }

  #readAt(offset: number, length: number): Uint8Array {
    const descriptor = this.#open();
    return descriptor ? readAt(descriptor, offset, new Uint8Array(length)) : new Uint8Array();
  }

  async #read(offset: number, buffer: Uint8Array): Promise<number> {
    const descriptor = this.#open();
    descriptor?.seekSync(offset, Deno.SeekMode.Start);
    return await descriptor?.read(buffer) ?? 0;
  }

  async *#rawChunks(at: number): AsyncGenerator<Uint8Array> {
    const { size } = this.info;
    const buffer = new Uint8Array(Math.min(size, READ_SIZE / 4));
    while (at < size) {
      const count = await this.#read(at, buffer.subarray(0, size - at));
      if (!count) return;
      at += count;
      yield buffer.subarray(0, count);
    }
  }
}
