import { byteAddress, type DataView, Int32Array, type Uint8Array, viewOf } from "./arrays";
import { copyBytes, copyText } from "./packed_text";
import { BUFFER_SIZE, Byte } from "../layout";

const MAX_DIGITS = 10;

/** A buffer that cannot grow. The kernel takes only instructions that fit, and an overrun traps. */
export class ByteBuffer {
  view: DataView = viewOf(new Int32Array(BUFFER_SIZE >> 2));
  length: i32 = 0;
  private capacity: i32 = BUFFER_SIZE;

  get bytes(): Uint8Array {
    return changetype<Uint8Array>(this.view);
  }

  /** Gives an empty buffer room for `count` more bytes than others have. */
  enlarge(count: i32): void {
    this.capacity = BUFFER_SIZE + count & ~3;
    this.view = viewOf(new Int32Array(this.capacity >> 2));
  }

  reserve(count: i32): void {
    if (u32(count) > u32(this.capacity - this.length)) unreachable();
  }

  push(byte: i32): void {
    if (this.length >= this.capacity) unreachable();
    this.view.setUint8(this.length++, byte);
  }

  pushPart(source: ByteBuffer, start: i32, end: i32): void {
    const size = end - start;
    this.reserve(size);
    copyBytes(
      byteAddress(this.view, this.length, size),
      byteAddress(source.view, start, size),
      size,
    );
    this.length += size;
  }

  pushInteger(number: i32): void {
    this.reserve(MAX_DIGITS);
    for (let rest = number; rest >= 10; rest /= 10) this.length++;
    let at = this.length++;
    do this.view.setUint8(at--, Byte.ZERO + number % 10); while ((number /= 10) > 0);
  }

  pushAscii(text: string): void {
    for (let i = 0; i < text.length; i++) this.push(text.charCodeAt(i));
  }

  pushText(words: Int32Array, text: i32): void {
    this.length = copyText(this.view, this.length, words, text, this.capacity - 16);
  }

  pushValue(words: Int32Array, text: i32, length: i32, isString: bool): void {
    this.reserve(length + 2);
    const out = byteAddress(this.view, this.length, length + 2);
    store<u8>(out, Byte.QUOTE);
    copyBytes(out + i32(isString), byteAddress(viewOf(words), text << 2, length), length);
    store<u8>(out + length + 1, Byte.QUOTE);
    this.length += length + 2 * i32(isString);
  }

  asPackedText(): Int32Array {
    this.reserve(4);
    store<i32>(byteAddress(this.view, this.length, 4), 0);
    return changetype<Int32Array>(this.view);
  }
}
