// Also compiled into the kernel: kernel/README.md says what it may contain.

/** Memory has run out, or some data has grown too large for its offsets to address. */
export class CapacityError extends RangeError {}

const MIB = 2 ** 20;
/** Offsets into arrays of words are themselves stored in 32-bit words. */
export const MAX_WORDS = 2 ** 31 - 1;
const MAX_BYTES = 2 ** 33;
/**
 * The sizes through which an array grows once it has 1 MiB. Past the last, it grows fourfold again.
 * The jump to 1 GiB comes later than a tree of 1 MB needs, because a program may have many such
 * trees, and a process that has reserved more memory than the machine has cannot fork.
 */
const BUFFER_SIZES = [4 * MIB, 16 * MIB, 1024 * MIB];
/**
 * The same for a tree's arrays. These are smaller, because an outgrown array stays in memory until
 * it is collected, which adds to the peak of a large tree.
 */
let treeSizes = [2 * MIB, 8 * MIB, 1024 * MIB];

type Storage = Uint8Array<ArrayBuffer> | Int32Array<ArrayBuffer>;

/**
 * Makes a tree's arrays jump straight to the largest size, so that few outgrown arrays are left
 * behind. This suits a process that has many large trees and never forks.
 */
export function growTreesInOneStep(): void {
  treeSizes = treeSizes.slice(-1);
}

export function allocateWords(length: number): Int32Array<ArrayBuffer> {
  return allocate(Int32Array, length);
}

/** Returns `words` followed by as many zeros. The kernel's version grows in place if it can. */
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
 * Returns a copy of `array` with room for `needed` elements. Only a tree's arrays have a `limit`.
 *
 * Pages cost nothing until they are written to, but copying holds the contents twice for a moment.
 * So large arrays grow in a few big steps, and in small ones only if a big allocation fails.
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
