/** Finds the marks that a file may start with, without comparing it with each of them. */

import type { LogFile } from "./log_file.ts";
import { checksums, type LogMark, WINDOW } from "./mark.ts";
import { crc32 } from "./prefix.ts";

/** Up to this many candidates are compared one by one, which is cheaper than a whole CRC-32. */
export const FEW = 16;

/** Items that have the same mark. */
export interface Group<T> {
  mark: LogMark;
  items: T[];
}

/** An offset in a file, with the CRC-32 of all bytes before it. */
type Start = Pick<LogMark, "size" | "crc">;
const FILE_START: Start = { size: 0, crc: 0 };

export class MarkIndex<T extends { mark: LogMark }> {
  /** The marks that cover no more than the first 4 KiB of a file, which are called its head. */
  readonly #short: CrcTable<T>;
  /** The longer marks, by the checksum of their heads. */
  readonly #long = new Map<string, CrcTable<T>>();
  /** Marks of version 1 and of large copies have no CRC-32, and are found by their heads alone. */
  readonly #withoutCrc: Map<string, Group<T>[]>;
  readonly #headSizes: number[];

  constructor(items: T[]) {
    const groups = [...Map.groupBy(items, ({ mark }) => keyOf(mark)).values()]
      .map((items) => ({ mark: items[0]!.mark, items }));
    const { short = [], long = [], withoutCrc = [] } = Object.groupBy(
      groups,
      ({ mark }) => mark.crc === undefined ? "withoutCrc" : mark.size > WINDOW ? "long" : "short",
    );
    this.#short = new CrcTable(short);
    for (const [head, alike] of Map.groupBy(long, ({ mark }) => mark.head)) {
      this.#long.set(head, new CrcTable(alike));
    }
    this.#withoutCrc = Map.groupBy(withoutCrc, ({ mark }) => mark.head);
    const sizes = [...long, ...withoutCrc].map(({ mark }) => Math.min(mark.size, WINDOW));
    this.#headSizes = ascending(sizes);
  }

  /**
   * Yields every group whose content the file starts with, and perhaps some others. If many groups
   * share the file's head, `findStart` is asked for a mark that the file is known to hold. The
   * search then starts at the end of that mark, and leaves out the shorter ones.
   */
  async *candidatesFor(
    file: LogFile,
    findStart?: () => Promise<LogMark | undefined>,
  ): AsyncGenerator<Group<T>> {
    const head = await file.head();
    yield* this.#short.scan([head], FILE_START);
    for (const sum of checksums(head, this.#headSizes.filter((size) => size <= head.length))) {
      yield* this.#withoutCrc.get(sum) ?? [];
      const table = this.#long.get(sum);
      if (!table || table.groups.length <= FEW) {
        yield* table?.groups ?? [];
        continue;
      }
      const mark = await findStart?.();
      const start = mark?.crc === undefined ? FILE_START : mark;
      // A gzip file that was read to its end need not be unzipped to find that nothing follows.
      const isAtEnd = start === mark && file.isCompressed;
      yield* table.scan(isAtEnd ? [] : file.chunks(start.size), start);
    }
  }
}

/** Indexes marks by CRC-32, so that one pass over a file finds all those that it starts with. */
class CrcTable<T> {
  readonly groups: Group<T>[];
  readonly #sizes: number[];
  readonly #byCrc: Map<number, Group<T>[]>;

  constructor(groups: Group<T>[]) {
    this.groups = groups;
    this.#sizes = ascending(groups.map(({ mark }) => mark.size));
    this.#byCrc = Map.groupBy(groups, ({ mark }) => mark.crc! | 0);
  }

  /** Yields the groups whose size and CRC-32 match. `chunks` are the content after `start`. */
  async *scan(
    chunks: AsyncIterable<Uint8Array> | Uint8Array[],
    start: Start,
  ): AsyncGenerator<Group<T>> {
    const sizes = this.#sizes;
    let [at, crc, next] = [start.size, start.crc!, firstNotBelow(sizes, start.size + 1)];
    yield* this.#byCrc.get(crc | 0)?.filter(({ mark }) => mark.size === at) ?? [];
    if (next === sizes.length) return;
    for await (const chunk of chunks) {
      const chunkStart = at;
      for (const end = at + chunk.length; at < end;) {
        const stop = Math.min(sizes[next]!, end);
        crc = continueCrc(chunk, at - chunkStart, stop - chunkStart, crc);
        at = stop;
        if (at < sizes[next]!) break;
        const alike = this.#byCrc.get(crc | 0);
        if (alike) yield* alike.filter(({ mark }) => mark.size === at);
        if (++next === sizes.length) return;
      }
    }
  }
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, n) => ~crc32(Uint8Array.of(n), 2 ** 32 - 1));

/**
 * Continues a CRC-32. Marks can be a single byte apart, and a call to zlib costs as much as a
 * hundred bytes do in JavaScript, so short ranges are computed here.
 */
function continueCrc(bytes: Uint8Array, start: number, end: number, crc: number): number {
  if (end - start > 100) return crc32(bytes.subarray(start, end), crc >>> 0);
  crc = ~crc;
  for (let i = start; i < end; i++) crc = CRC_TABLE[(crc ^ bytes[i]!) & 0xff]! ^ crc >>> 8;
  return ~crc;
}

function keyOf({ size, head, tail, crc }: LogMark): string {
  return `${size} ${head} ${tail} ${crc}`;
}

function ascending(numbers: number[]): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}

/** The index of the first value that is not below `bound`, or the length if there is none. */
export function firstNotBelow<T>(sorted: T[], bound: T): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = low + high >>> 1;
    if (sorted[middle]! < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}
