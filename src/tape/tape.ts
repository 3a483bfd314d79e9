// Also compiled into the kernel: kernel/README.md says what it may contain.

import { CapacityError, grow } from "../bytes/allocate.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import * as packed from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";

/**
 * The kinds of token. Those up to `INSPECTED` become JSON strings, and those from `HASH` on are
 * containers. The cluster stores these numbers, so none may change.
 */
export const Kind = {
  SYMBOL: 0,
  STRING: 1,
  /** What Ruby's `inspect` prints for something that has no literal. */
  INSPECTED: 2,
  /** Text that is already JSON: a number, `true`, `false` or `null`. */
  LITERAL: 3,
  /** Holds alternating keys and values. */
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
   * Record tokens follow the root if only parts of an instruction are folded. Each contains the
   * keys under which a record goes, and its `OUTER` field points to the record itself.
   */
  RECORD: 9,
  /** A record that is a hash in which nothing is expanded. */
  DATA_RECORD: 10,
  /** A record that is a scalar or an array. */
  LEAF_RECORD: 11,
  /** A record that is to be deleted. */
  REMOVAL: 12,
} as const;

/** The outermost token: the argument list, or a wrapper around one JSON document. */
export const ROOT_TOKEN = 0;
/** The value of a key that is repeated within its hash, or ignored. */
export const DROPPED = 0;

/**
 * The layout of a token. A token takes four words, and is identified by the offset of the first.
 */
export const Field = {
  KIND: 0,
  /** The first token after this one and its contents. For a key, that is its value. */
  NEXT: 1,
  /** In a scalar: where its packed text starts, and how many bytes that has. */
  TEXT: 2,
  LENGTH: 3,
  /**
   * In a container, `OUTER` is the enclosing container. `NOTE` is `BRACELESS`, `SPACED` or 0 during
   * parsing, and afterwards is scratch space for whoever walks the tape.
   */
  OUTER: 2,
  NOTE: 3,
  SIZE: 4,
} as const;

/** The note of an open hash that was written without braces, as in `:a => 1, :b => 2`. */
export const BRACELESS = 1;
/** The note of an open container whose bracket is followed by white space, as in Node's output. */
export const SPACED = 2;

const { KIND, NEXT, TEXT, LENGTH, OUTER, NOTE, SIZE } = Field;
const { bytesOf, pack, packInto, sameText, wordsFor } = packed;
const NULL = pack("null");

/**
 * One parsed instruction, as a flat list of tokens in the order written and without punctuation.
 * The same tape is reused for one instruction after another.
 */
export class Tape {
  tokens: Int32Array<ArrayBuffer> = new Int32Array(64);
  /** The packed text of all scalars. */
  words: Int32Array<ArrayBuffer> = new Int32Array(64);
  wordCount = 0;
  /**
   * Only where origins are wanted: pairs of a token and the line on which the tokens from there on
   * are written, in rising order. A reader makes a new list for each instruction.
   */
  lines: number[] | undefined;
  /** The token that will be pushed next. */
  end = 0;
  /** Whether the tape has replaced the arrays that `moveInto` last gave it. */
  hasMoved = false;

  /** Moves the contents into the given arrays, and uses those from now on. */
  moveInto(tokens: Int32Array<ArrayBuffer>, words: Int32Array<ArrayBuffer>): void {
    tokens.set(this.tokens.subarray(0, this.end));
    words.set(this.words.subarray(0, this.wordCount));
    this.tokens = tokens;
    this.words = words;
    this.hasMoved = false;
  }

  /**
   * Moves the contents into arrays of the tape's own, so that another tape can use the old ones.
   */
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

  /** An upper bound for the length of any path in the instruction, with all keys and indices. */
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

  /** The next key of the hash. This works even if `key` is repeated or dropped. */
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
  pushCopy(scalar: number): void {
    this.#push(this.kind(scalar), this.text(scalar), this.length(scalar));
  }

  pushContainer(kind: number, outer: number): number {
    return this.#push(kind, outer, 0);
  }

  /** Opens a hash in front of the last token, a scalar that has turned out to be a key. */
  insertHash(outer: number): number {
    const hash = this.end - SIZE;
    this.pushCopy(hash);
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

  /** Removes the last token, which must be a scalar. */
  popScalar(): void {
    this.end -= SIZE;
    this.wordCount = this.text(this.end);
  }
}
