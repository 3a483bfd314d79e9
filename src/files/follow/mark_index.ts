/** Finds the marks that a file may start with, in a time that does not depend on how many there are. */

import { checksums, type LogMark, WINDOW } from "./mark.ts";
import type { LogFile } from "./log_file.ts";
import { crc32 } from "./trail.ts";

/** Up to this many candidates are compared one by one, which reads less than summing a file does. */
export const FEW = 16;

/** The items whose marks are equal. */
export interface Group<T> {
  mark: LogMark;
  items: T[];
}

/** A place in a file where the CRC-32 of all before it is known. */
type Start = Pick<LogMark, "size" | "crc">;
const FILE_START: Start = { size: 0, crc: 0 };

export class MarkIndex<T extends { mark: LogMark }> {
  /** The marks that end within a file's head. */
  readonly #short: SumTable<T>;
  /** The others, by the checksum of their heads. */
  readonly #long = new Map<string, SumTable<T>>();
  /** Marks of version 1 and of large copies have no CRC-32, and are found by their heads alone. */
  readonly #unsummed: Map<string, Group<T>[]>;
  readonly #headSizes: number[];

  constructor(items: T[]) {
    const groups = [...Map.groupBy(items, ({ mark }) => keyOf(mark)).values()]
      .map((items) => ({ mark: items[0]!.mark, items }));
    const { short = [], long = [], unsummed = [] } = Object.groupBy(
      groups,
      ({ mark }) => mark.crc === undefined ? "unsummed" : mark.size > WINDOW ? "long" : "short",
    );
    this.#short = new SumTable(short);
    for (const [head, alike] of Map.groupBy(long, ({ mark }) => mark.head)) {
      this.#long.set(head, new SumTable(alike));
    }
    this.#unsummed = Map.groupBy(unsummed, ({ mark }) => mark.head);
    this.#headSizes = ascending([...long, ...unsummed].map((it) => Math.min(it.mark.size, WINDOW)));
  }

  /**
   * Gives every group that the file starts with, and perhaps some that it does not. Where many share
   * its head, it asks `findStart` for a mark that the file holds, and may leave out the shorter ones.
   */
  async *candidatesFor(
    file: LogFile,
    findStart?: () => Promise<LogMark | undefined>,
  ): AsyncGenerator<Group<T>> {
    const head = await file.head();
    yield* this.#short.scan([head], FILE_START);
    for (const sum of checksums(head, this.#headSizes.filter((size) => size <= head.length))) {
      yield* this.#unsummed.get(sum) ?? [];
      const table = this.#long.get(sum);
      if (!table || table.groups.length <= FEW) {
        yield* table?.groups ?? [];
        continue;
      }
      const mark = await findStart?.();
      const start = mark?.crc === undefined ? FILE_START : mark;
      // A gzip file that was read to its end need not be unzipped to find that nothing follows.
      const isAtEnd = start === mark && file.isPacked;
      yield* table.scan(isAtEnd ? [] : file.chunks(start.size), start);
    }
  }
}

/** Marks by their CRC-32, so that one pass over some bytes finds all that they start with. */
class SumTable<T> {
  readonly groups: Group<T>[];
  readonly #sizes: number[];
  readonly #bySum: Map<number, Group<T>[]>;

  constructor(groups: Group<T>[]) {
    this.groups = groups;
    this.#sizes = ascending(groups.map(({ mark }) => mark.size));
    this.#bySum = Map.groupBy(groups, ({ mark }) => mark.crc! | 0);
  }

  /** `chunks` are the content after `start`. */
  async *scan(
    chunks: AsyncIterable<Uint8Array> | Uint8Array[],
    start: Start,
  ): AsyncGenerator<Group<T>> {
    const sizes = this.#sizes;
    let [at, crc, next] = [start.size, start.crc!, firstNotBelow(sizes, start.size + 1)];
    yield* this.#bySum.get(crc | 0)?.filter(({ mark }) => mark.size === at) ?? [];
    if (next === sizes.length) return;
    for await (const chunk of chunks) {
      const chunkStart = at;
      for (const end = at + chunk.length; at < end;) {
        const stop = Math.min(sizes[next]!, end);
        crc = sumOf(chunk, at - chunkStart, stop - chunkStart, crc);
        at = stop;
        if (at < sizes[next]!) break;
        const alike = this.#bySum.get(crc | 0);
        if (alike) yield* alike.filter(({ mark }) => mark.size === at);
        if (++next === sizes.length) return;
      }
    }
  }
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, n) => ~crc32(Uint8Array.of(n), 2 ** 32 - 1));

/** Marks can lie a byte apart, and a call to zlib costs as much as summing a hundred bytes here. */
function sumOf(bytes: Uint8Array, start: number, end: number, crc: number): number {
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
