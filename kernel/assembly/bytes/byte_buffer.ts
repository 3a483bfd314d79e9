import { QUOTE, ZERO } from "../ascii";
import { BUFFER_SIZE } from "../layout";
import { addressOf, type DataView, type Int32Array, type Uint8Array } from "./arrays";
import { reserveWords } from "./heap";
import { copyBytes, copyText } from "./packed_text";

/** It never grows or checks: the kernel takes only instructions for which there is sure to be room. */
export class ByteBuffer {
  start: usize = reserveWords(BUFFER_SIZE >> 2);
  length: i32 = 0;

  get bytes(): Uint8Array {
    return changetype<Uint8Array>(this.start);
  }

  get view(): DataView {
    return changetype<DataView>(this.start);
  }

  /** Gives an empty buffer room for `count` more bytes than others have. */
  enlarge(count: i32): void {
    this.start = reserveWords((BUFFER_SIZE + count) >> 2);
  }

  reserve(_count: i32): void {}

  push(byte: i32): void {
    store<u8>(this.start + this.length++, byte);
  }

  pushPart(source: ByteBuffer, start: i32, end: i32): void {
    copyBytes(this.start + this.length, source.start + start, end - start);
    this.length += end - start;
  }

  pushInteger(number: i32): void {
    for (let rest = number; rest >= 10; rest /= 10) this.length++;
    let at = this.start + this.length++;
    do store<u8>(at--, ZERO + number % 10); while ((number /= 10) > 0);
  }

  pushAscii(text: string): void {
    for (let i = 0; i < text.length; i++) this.push(text.charCodeAt(i));
  }

  pushText(words: Int32Array, text: i32): void {
    this.length = copyText(this.view, this.length, words, text);
  }

  pushValue(words: Int32Array, text: i32, length: i32, isString: bool): void {
    const out = this.start + this.length;
    store<u8>(out, QUOTE);
    copyBytes(out + i32(isString), addressOf(words, text), length);
    store<u8>(out + length + 1, QUOTE);
    this.length += length + 2 * i32(isString);
  }

  asPackedText(): Int32Array {
    store<i32>(this.start + this.length, 0);
    return changetype<Int32Array>(this.start);
  }
}
