// Also compiled into the kernel: kernel/README.md says what it may contain.

/** Memory has run out, or something has outgrown the numbers that address it. */
export class CapacityError extends RangeError {}

const MIB = 2 ** 20;
/** Offsets into arrays of words are themselves stored in 32-bit words. */
export const MAX_WORDS = 2 ** 31 - 1;
const MAX_BYTES = 2 ** 33;
/**
 * The sizes that an array goes through from 1 MiB on, before it grows fourfold again. The long step
 * lies beyond what a tree of 1 MB needs: a program may have many, and a process that has reserved
 * more than the machine has cannot fork.
 */
const BUFFER_SIZES = [4 * MIB, 16 * MIB, 1024 * MIB];
/** Outgrown arrays stay in memory until they are collected, which would add to a large tree's peak. */
let treeSizes = [2 * MIB, 8 * MIB, 1024 * MIB];

type Storage = Uint8Array<ArrayBuffer> | Int32Array<ArrayBuffer>;

/** For a process that never forks, and has many large trees that would each leave such arrays. */
export function growTreesInOneStep(): void {
  treeSizes = treeSizes.slice(-1);
}

export function allocateWords(length: number): Int32Array<ArrayBuffer> {
  return allocate(Int32Array, length);
}

/** `words`, followed by as many zeros. The kernel's version spares the copy where it can. */
export function doubled(words: Int32Array): Int32Array<ArrayBuffer> {
  const larger = allocateWords(words.length * 2);
  larger.set(words);
  return larger;
}

function allocate<T extends Storage>(Type: new (length: number) => T, length: number): T {
  try {
    return new Type(length);
  } catch (cause) {
    throw new CapacityError("out of memory: an allocation failed", { cause });
  }
}

/**
 * A copy of `array` with room for `needed` elements. Only the tree's arrays have a `limit`.
 *
 * Pages cost nothing until they are written to, but a copy holds its contents twice for a moment.
 * So large arrays grow in few, long steps, and in short ones only when a long one is refused.
 */
export function grow<T extends Storage>(array: T, needed: number, limit?: number): T {
  const sizes = limit === undefined ? BUFFER_SIZES : treeSizes;
  limit ??= array instanceof Int32Array ? MAX_WORDS : MAX_BYTES;
  if (needed > limit) {
    const mebibytes = Math.round(limit * array.BYTES_PER_ELEMENT / MIB);
    throw new CapacityError(
      `out of memory: the data has outgrown the ${mebibytes} MiB it can address`,
    );
  }
  const Type = array.constructor as new (length: number) => T;
  const size = sizes.find((size) => size > array.byteLength && array.byteLength >= MIB);
  let length = size === undefined ? array.length * 4 : size / array.BYTES_PER_ELEMENT;
  while (length < needed) length *= 4;
  let larger: T;
  try {
    larger = allocate(Type, Math.min(length, limit));
  } catch {
    larger = allocate(Type, Math.min(Math.ceil(needed * 1.25), limit));
  }
  larger.set(array);
  return larger;
}
