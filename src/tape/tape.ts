// Also compiled into the kernel: kernel/README.md says what it may contain.

import { CapacityError, grow } from "../bytes/allocate.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import * as packed from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";

/**
 * What a token is. Those up to `INSPECTED` are strings in JSON; those from `HASH` on hold others.
 * The cluster stores these numbers, so none may change.
 */
export const Kind = {
  SYMBOL: 0,
  STRING: 1,
  /** What Ruby's `inspect` prints for something that has no literal. */
  INSPECTED: 2,
  /** Finished JSON: a number, `true`, `false` or `null`. */
  LITERAL: 3,
  /** Keys and values in turn. */
  HASH: 4,
  /** An array that can only be data. */
  ARRAY: 5,
  /** An array of symbols and of hashes with symbol keys. */
  SUBKEYS: 6,
  /** The argument list, or an array directly in it. */
  ARGUMENTS: 7,
  /** A bare key or an item that `--ignore` has dropped. */
  IGNORED: 8,
  /**
   * These follow the root if only parts of an instruction are folded. Each holds the keys of a
   * record, and has the record where a container has its outer one.
   */
  RECORD: 9,
  /** A hash in which nothing is expanded. */
  DATA_RECORD: 10,
  /** A scalar or an array. */
  LEAF_RECORD: 11,
  REMOVAL: 12,
} as const;

/** The outermost token: the argument list, or the holder of one JSON document. */
export const ROOT_TOKEN = 0;
/** The value of a key that is repeated within its hash, or ignored. */
export const DROPPED = 0;

/** A token is four words, and is known by the offset of the first. */
export const Field = {
  KIND: 0,
  /** The token after this one and all that it holds. For a key, that is its value. */
  NEXT: 1,
  /** In a scalar: where its packed text starts, and how many bytes that has. */
  TEXT: 2,
  LENGTH: 3,
  /** In a container: the one around it, and `BRACELESS`, `SPACED` or 0 while it is parsed, or a reader's place afterwards. */
  OUTER: 2,
  NOTE: 3,
  SIZE: 4,
} as const;

/** The note of an open hash that is only neighbouring pairs. */
export const BRACELESS = 1;
/** The note of an open container whose bracket is followed by white space, as in Node's output. */
export const SPACED = 2;

const { KIND, NEXT, TEXT, LENGTH, OUTER, NOTE, SIZE } = Field;
const { bytesOf, pack, packInto, sameText, wordsFor } = packed;
const NULL = pack("null");

/** One parsed instruction: its tokens in the order written, without punctuation. Reused. */
export class Tape {
  tokens: Int32Array<ArrayBuffer> = new Int32Array(64);
  /** The packed text of all scalars. */
  words: Int32Array<ArrayBuffer> = new Int32Array(64);
  wordCount = 0;
  /** The token that will be pushed next. */
  end = 0;
  /** Whether it has left the arrays that it was last given. */
  hasMoved = false;

  moveInto(tokens: Int32Array<ArrayBuffer>, words: Int32Array<ArrayBuffer>): void {
    tokens.set(this.tokens.subarray(0, this.end));
    words.set(this.words.subarray(0, this.wordCount));
    this.tokens = tokens;
    this.words = words;
    this.hasMoved = false;
  }

  /** Lets go of arrays that another tape needs. */
  moveOut(): void {
    this.tokens = this.tokens.slice(0, this.end + SIZE);
    this.words = this.words.slice(0, this.wordCount + 1);
    this.hasMoved = true;
  }

  clear(): void {
    this.end = 0;
    this.wordCount = 0;
  }

  /** Makes room for a copy of another tape. */
  resize(end: number, wordCount: number): void {
    this.end = end;
    this.wordCount = wordCount;
    if (end > this.tokens.length || wordCount > this.words.length) this.#grow();
  }

  /** No path that the instruction spells is longer: it has room for every key, and for indices. */
  get longestPath(): number {
    return this.wordCount * 4 + this.end * 3;
  }

  kind(token: number): number {
    return this.tokens[token + KIND]!;
  }

  setKind(token: number, kind: number): void {
    this.tokens[token + KIND] = kind;
  }

  next(token: number): number {
    return this.tokens[token + NEXT]!;
  }

  setNext(token: number, next: number): void {
    this.tokens[token + NEXT] = next;
  }

  /** A container's first item, if it has any. */
  first(container: number): number {
    return container + SIZE;
  }

  before(token: number): number {
    return token - SIZE;
  }

  /** The key after this one, whichever value this one has been given. */
  nextKey(key: number): number {
    return this.tokens[key + SIZE + NEXT]!;
  }

  text(scalar: number): number {
    return this.tokens[scalar + TEXT]!;
  }

  length(scalar: number): number {
    return this.tokens[scalar + LENGTH]! >>> 0;
  }

  outer(container: number): number {
    return this.tokens[container + OUTER]!;
  }

  note(container: number): number {
    return this.tokens[container + NOTE]!;
  }

  setNote(container: number, note: number): void {
    this.tokens[container + NOTE] = note;
  }

  hasText(scalar: number, text: Int32Array): boolean {
    return sameText(this.words, this.text(scalar), text, 0);
  }

  isNull(token: number): boolean {
    return this.kind(token) === Kind.LITERAL && this.hasText(token, NULL);
  }

  /** A scalar's text, with its escapes as they stand in JSON. */
  spelling(scalar: number): string {
    return decode(bytesOf(this.words, this.text(scalar)));
  }

  #grow(): void {
    if (this.end > this.tokens.length) this.tokens = grow(this.tokens, this.end);
    if (this.wordCount > this.words.length) this.words = grow(this.words, this.wordCount);
    this.hasMoved = true;
  }

  #push(kind: number, third: number, fourth: number): number {
    const token = this.end;
    this.end = token + SIZE;
    if (this.end > this.tokens.length) this.#grow();
    const tokens = this.tokens;
    tokens[token + KIND] = kind;
    tokens[token + NEXT] = token + SIZE;
    tokens[token + TEXT] = third;
    tokens[token + LENGTH] = fourth;
    return token;
  }

  /** Pushes a scalar that shares its text with an earlier one. */
  pushAgain(scalar: number): void {
    this.#push(this.kind(scalar), this.text(scalar), this.length(scalar));
  }

  pushContainer(kind: number, outer: number): number {
    return this.#push(kind, outer, 0);
  }

  /** Opens a hash in front of the last token, a scalar that has turned out to be a key. */
  insertHash(outer: number): number {
    const hash = this.end - SIZE;
    this.pushAgain(hash);
    this.tokens[hash + KIND] = Kind.HASH;
    this.tokens[hash + OUTER] = outer;
    this.tokens[hash + NOTE] = 0;
    return hash;
  }

  /** Pushes a scalar whose text, already spelled as in JSON, is in `source`. */
  pushScalar(kind: number, source: ByteBuffer, start: number, end: number): number {
    const text = this.wordCount;
    const length = end - start;
    if (length >= 2 ** 32) throw new CapacityError("out of memory: a single value has 4 GiB");
    this.wordCount = text + wordsFor(length);
    if (this.wordCount > this.words.length) this.#grow();
    packInto(this.words, text, source.view, start, length);
    return this.#push(kind, text, length);
  }

  /** Takes back the last token, a scalar. */
  popScalar(): void {
    this.end -= SIZE;
    this.wordCount = this.text(this.end);
  }
}
