import { SourceFailure } from "../../system/failure.ts";
import { infoOf, inodeOf, timeOf } from "../sources/file_info.ts";
import { isCompressed, unpack } from "../sources/unpack.ts";
import type { Descriptors } from "./descriptors.ts";
import { readAt, sameBytes, WINDOW } from "./mark.ts";
import { joinedCopy, Prefix, RECENT } from "./prefix.ts";

const READ_SIZE = 1_048_576;
/** A file's times are this coarse at worst, so a change within it may not show in them. */
const CLOCK_STEP_MS = 2000;

/**
 * What has happened to a file. It is "unsure" if it looks the same, but its times are too recent to
 * rule out a write. It is "altered" if it has changed in any other way than by growing.
 */
export type Change = "grown" | "unsure" | "altered";

/** Thrown when a file no longer starts with what has been read from it. */
export class Rewritten extends Error {}

/** Thrown when a compressed file is cut off, damaged or in an unsupported format. */
export class Unreadable extends SourceFailure {
  readonly file: LogFile;

  constructor(file: LogFile, cause: SourceFailure) {
    super(cause.message, cause);
    this.file = file;
  }
}

/**
 * An input file. It keeps its identity if it is renamed while it is open. Its content is
 * decompressed if necessary, and offsets refer to the decompressed bytes.
 */
export class LogFile {
  /** The path that names the file, or the last one that did. */
  name: string;
  /** Whether one of the command's paths or patterns names the file. */
  isNamed = true;
  /** Whether `name` still led to this file at the last check. */
  isAtName = true;
  /** Whether the file was renamed or deleted while it was closed. It then reads as empty. */
  isLost = false;
  readonly inode: string;
  readonly #descriptors: Descriptors;
  /** The metadata as of the last `refresh`. */
  info: Deno.FileInfo;
  #refreshedAt = Date.now();
  #rawHead: Uint8Array | undefined;
  #head: Promise<Uint8Array> | undefined;
  #lastPrefix: Prefix | undefined;
  static #buffer: Uint8Array | undefined;

  constructor(name: string, descriptors: Descriptors) {
    const descriptor = Deno.openSync(name);
    this.name = name;
    this.info = descriptor.statSync();
    this.inode = inodeOf(this.info);
    this.#descriptors = descriptors;
    descriptors.add(this, descriptor);
  }

  get isCompressed(): boolean {
    return isCompressed(this.#start);
  }

  get #start(): Uint8Array {
    return this.#rawHead ??= this.#readAt(0, Math.min(this.info.size, WINDOW));
  }

  /** The inode, size and time in one string. An equal stamp suggests an unchanged file. */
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
    if (!isSame || !this.isCompressed) this.#rawHead = this.#head = this.#lastPrefix = undefined;
    return isSame ? "unsure" : info.size > size ? "grown" : "altered";
  }

  /** The first 4 KiB of the content, or as much as can be unzipped. */
  head(): Promise<Uint8Array> {
    return this.#head ??= this.isCompressed ? this.slice(0, WINDOW) : Promise.resolve(this.#start);
  }

  /** The content between two offsets. It is shorter if the file ends or is damaged before `end`. */
  async slice(start: number, end: number): Promise<Uint8Array> {
    if (!this.isCompressed) {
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
    if (!this.isCompressed) return yield* this.#rawChunks(start);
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

  /** Reads and summarises the first `size` bytes, or all bytes if there are fewer. */
  async readPrefix(size: number): Promise<Prefix> {
    if (this.#lastPrefix?.size === size) return this.#lastPrefix;
    let prefix = Prefix.EMPTY;
    for await (const chunk of size > 0 ? this.chunks() : []) {
      prefix = prefix.extended(chunk.subarray(0, size - prefix.size));
      if (prefix.size === size) break;
    }
    // Caching is worth the memory only if it saves decompressing.
    if (this.isCompressed) this.#lastPrefix = prefix;
    return prefix;
  }

  /**
   * Summarises the first `size` bytes of an uncompressed file by reading only their two ends. The
   * given `crc` is trusted.
   */
  readEnds(size: number, crc?: number): Prefix {
    const start = Math.max(size - RECENT, 0);
    const recent = this.#readAt(start, size - start);
    return new Prefix(start + recent.length, this.#start.subarray(0, size), recent, crc);
  }

  /**
   * Yields the content after `read()`, until the point where the file had `size` bytes. The caller
   * must extend what `read` returns by each chunk. A chunk is valid until the next is asked for.
   */
  async *readOn(read: () => Prefix, size: number): AsyncGenerator<Uint8Array> {
    if (this.isCompressed) {
      yield* this.chunks(read().size);
      if (this.isLost) throw new Rewritten();
      return;
    }
    const buffer = LogFile.#buffer ??= new Uint8Array(WINDOW + READ_SIZE);
    while (read().size < size) {
      // Both ends of what was read are compared again, since the file may have been truncated and
      // refilled.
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
