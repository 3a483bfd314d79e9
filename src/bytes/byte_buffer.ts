// Also compiled into the kernel: kernel/README.md says what it may contain.

import { grow } from "./allocate.ts";
import { QUOTE } from "./ascii.ts";
import { byteCount, bytesOf, LONG_TEXT } from "./packed_text.ts";

/** Spare bytes past the end, so that a whole word can be read or written at any position. */
const SLACK = 8;
let clock = 0;

/** A growable byte array. `bytes` and `view` are replaced when it grows. */
export class ByteBuffer {
  bytes: Uint8Array<ArrayBuffer> = new Uint8Array(256);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;
  /**
   * Version numbers, by which a cache of the contents can tell that it is stale. `fills` changes
   * when lines are added or moved, and `revision` also when they are edited in place. No two
   * buffers ever have the same number.
   */
  fills: number = ++clock;
  revision: number = this.fills;
  #words: Int32Array | undefined;
  #capacity = this.bytes.length - SLACK;

  reserve(count: number): void {
    if (this.length + count > this.#capacity) this.#grow(this.length + count);
  }

  #grow(needed: number): void {
    this.bytes = grow(this.bytes, needed + SLACK);
    this.view = new DataView(this.bytes.buffer);
    this.#words = undefined;
    this.#capacity = this.bytes.length - SLACK;
  }

  push(byte: number): void {
    if (this.length >= this.#capacity) this.#grow(this.length + 1);
    this.bytes[this.length++] = byte;
  }

  pushBytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Appends a part of another buffer. */
  pushPart(source: ByteBuffer, start: number, end: number): void {
    if (end - start >= LONG_TEXT) return this.pushBytes(source.bytes.subarray(start, end));
    this.reserve(end - start);
    const shift = this.length - start;
    for (let at = start; at < end; at += 4) {
      this.view.setInt32(at + shift, source.view.getInt32(at));
    }
    this.length = end + shift;
  }

  pushInteger(number: number): void {
    this.pushAscii(String(number));
  }

  pushAscii(text: string): void {
    for (let i = 0; i < text.length; i++) this.push(text.charCodeAt(i));
  }

  /** Appends the packed text that starts at `words[text]`. */
  pushText(words: Int32Array, text: number): void {
    const { view } = this;
    const capacity = this.#capacity;
    for (let at = this.length, i = text; at < capacity; at += 4) {
      const word = words[i++]!;
      view.setInt32(at, word, true);
      if (word >>> 24 !== 0) continue;
      this.length = at + 4 - (Math.clz32(word) >> 3);
      return;
    }
    this.#grow(this.length + byteCount(words, text) + 4);
    this.pushText(words, text);
  }

  /** Appends packed text whose length is known, in quotes if it `isString`. */
  pushValue(words: Int32Array, text: number, length: number, isString: boolean): void {
    this.reserve(length + '""'.length);
    const { view } = this;
    const quotes = isString ? 1 : 0;
    const start = this.length + quotes;
    const end = start + length;
    view.setUint8(this.length, QUOTE);
    if (length >= LONG_TEXT * 4) this.bytes.set(bytesOf(words, text, length), start);
    else for (let at = start; at < end; at += 4) view.setInt32(at, words[text++]!, true);
    view.setUint8(end, QUOTE);
    this.length = end + quotes;
  }

  /** The contents as packed text, valid until the next push. */
  asPackedText(): Int32Array {
    this.view.setInt32(this.length, 0);
    return this.#words ??= new Int32Array(this.bytes.buffer, 0, Math.floor(this.bytes.length / 4));
  }

  noteFill(): void {
    this.fills = this.revision = ++clock;
  }

  noteEdit(): void {
    this.revision = ++clock;
  }

  dropFirst(count: number): void {
    this.bytes.copyWithin(0, count, this.length);
    this.length -= count;
    this.noteFill();
  }

  /** Empties the buffer and returns what it held, which stays valid until the next push. */
  take(): Uint8Array<ArrayBuffer> {
    const contents = this.bytes.subarray(0, this.length);
    this.length = 0;
    return contents;
  }
}
