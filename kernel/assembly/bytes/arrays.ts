/** Typed arrays and views as bare addresses, without bounds checks. */

import { grownLength, isLast, reserveWords, setLength } from "./heap";

@final
export class Int32Array {
  constructor(length: i32) {
    return changetype<Int32Array>(reserveWords(length));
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
    memory.copy(addressOf(this, to), addressOf(this, start), end - start << 2);
  }
}

export class Uint8Array {
  @operator("[]")
  get(index: i32): i32 {
    return load<u8>(changetype<usize>(this) + index);
  }
}

export class DataView {
  getUint8(at: i32): i32 {
    return load<u8>(changetype<usize>(this) + at);
  }

  getInt32(at: i32, _isLittleEndian: bool): i32 {
    return load<i32>(changetype<usize>(this) + at);
  }

  setUint8(at: i32, byte: i32): void {
    store<u8>(changetype<usize>(this) + at, byte);
  }
}

export function addressOf(words: Int32Array, index: i32): usize {
  return changetype<usize>(words) + (index << 2);
}

export function viewOf(words: Int32Array): DataView {
  return changetype<DataView>(words);
}

/** Only the tree's arrays have a `limit`. */
export function grow(old: Int32Array, needed: i32, limit: i32 = 0): Int32Array {
  return copyOf(old, grownLength(old.length, needed, limit != 0));
}

export function doubled(old: Int32Array): Int32Array {
  if (!isLast(addressOf(old, 0))) return copyOf(old, old.length * 2);
  return changetype<Int32Array>(setLength(addressOf(old, 0), old.length * 2));
}

function copyOf(old: Int32Array, length: i32): Int32Array {
  const larger = new Int32Array(length);
  memory.copy(addressOf(larger, 0), addressOf(old, 0), old.length << 2);
  return larger;
}
