/** Typed arrays and views as bare addresses. Only the checked build checks their bounds. */

import { allocateWords, checkBounds, grownLength, isLast, setLength } from "./heap";

@final
export class Int32Array {
  constructor(length: i32) {
    return changetype<Int32Array>(allocateWords(length));
  }

  get length(): i32 {
    return load<i32>(changetype<usize>(this) - 4);
  }

  @operator("[]")
  get(index: i32): i32 {
    return load<i32>(addressOf(this, index));
  }

  @operator("[]=")
  set(index: i32, word: i32): void {
    store<i32>(addressOf(this, index), word);
  }

  fill(word: i32, start: i32 = 0, end: i32 = this.length): void {
    for (let i = start; i < end; i++) this.set(i, word);
  }

  copyWithin(to: i32, start: i32, end: i32): void {
    const count = end - start;
    memory.copy(addressOf(this, to, count), addressOf(this, start, count), count << 2);
  }
}

export class Uint8Array {
  @operator("[]")
  get(index: i32): i32 {
    return load<u8>(byteAddress(changetype<DataView>(this), index, 1));
  }
}

export class DataView {
  getUint8(at: i32): i32 {
    return load<u8>(byteAddress(this, at, 1));
  }

  getInt32(at: i32, _isLittleEndian: bool): i32 {
    return load<i32>(byteAddress(this, at, 4));
  }

  setUint8(at: i32, byte: i32): void {
    store<u8>(byteAddress(this, at, 1), byte);
  }
}

/** The address of `count` words, which must lie within the array. */
export function addressOf(words: Int32Array, index: i32, count: i32 = 1): usize {
  if (isDefined(SUM_BITS)) checkBounds(index, count, words.length);
  return changetype<usize>(words) + (index << 2);
}

/** The address of `size` bytes, which must lie within the view. */
export function byteAddress(view: DataView, at: i32, size: i32): usize {
  if (isDefined(SUM_BITS)) checkBounds(at, size, changetype<Int32Array>(view).length << 2);
  return changetype<usize>(view) + at;
}

export function viewOf(words: Int32Array): DataView {
  return changetype<DataView>(words);
}

/** Only the tree's arrays have a `limit`. */
export function grow(old: Int32Array, needed: i32, limit: i32 = 0): Int32Array {
  return copyOf(old, grownLength(old.length, needed, limit != 0));
}

export function doubled(old: Int32Array): Int32Array {
  if (!isLast(changetype<usize>(old))) return copyOf(old, old.length * 2);
  return changetype<Int32Array>(setLength(changetype<usize>(old), old.length * 2));
}

function copyOf(old: Int32Array, length: i32): Int32Array {
  const larger = new Int32Array(length);
  memory.copy(addressOf(larger, 0, old.length), changetype<usize>(old), old.length << 2);
  return larger;
}
