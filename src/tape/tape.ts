import { grow } from "../bytes/allocate.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import * as packed from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";

/** What a token is. Those up to `INSPECTED` are strings in JSON; those from `HASH` on hold others. */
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
} as const;

/** The outermost token: the argument list, or the holder of one JSON document. */
export const ROOT_TOKEN = 0;
/** The value of a key that is repeated within its hash. */
export const DROPPED = 0;

/** A token is four words, and is known by the offset of the first. */
export const Field = {
  KIND: 0,
  /** The token after this one and all that it holds. For a key, that is its value. */
  NEXT: 1,
  /** In a scalar: where its packed text starts, and a hash of that text. */
  TEXT: 2,
  TEXT_HASH: 3,
  /** In a container: the one around it, and a `Note` while it is parsed, or a reader's place afterwards. */
  OUTER: 2,
  NOTE: 3,
  SIZE: 4,
} as const;

/** What is known of an open hash: these flags, and below them a bit for each key. */
export const Note = { BRACELESS: 1 << 31, MAY_REPEAT: 1 << 30 } as const;

const { KIND, NEXT, TEXT, TEXT_HASH, OUTER, NOTE, SIZE } = Field;
const { MAY_REPEAT } = Note;
const { bytesOf, HASH_SEED, mixHash, sameText } = packed;

/** Adds a key to a note. Only keys that land on the same bit can be equal. */
export function withKey(note: number, textHash: number): number {
  const bit = 1 << ((textHash >>> 24) * 30 >> 8);
  return note | (note & bit ? MAY_REPEAT : bit);
}

/** One parsed instruction: its tokens in the order written, without punctuation. Reused. */
export class Tape {
  tokens: Int32Array<ArrayBuffer> = new Int32Array(64);
  /** The packed text of all scalars. */
  words: Int32Array<ArrayBuffer> = new Int32Array(64);
  wordCount = 0;
  /** The token that will be pushed next. */
  end = 0;

  clear(): void {
    this.end = 0;
    this.wordCount = 0;
  }

  /** Makes room for a copy of another tape. */
  resize(end: number, wordCount: number): void {
    if (end > this.tokens.length) this.tokens = grow(this.tokens, end);
    if (wordCount > this.words.length) this.words = grow(this.words, wordCount);
    this.end = end;
    this.wordCount = wordCount;
  }

  /** No less than the bytes of all scalars together, plus one for each. */
  get textBytes(): number {
    return this.wordCount * 4;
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

  hash(scalar: number): number {
    return this.tokens[scalar + TEXT_HASH]!;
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

  /** A scalar's text, with its escapes as they stand in JSON. */
  spelling(scalar: number): string {
    return decode(bytesOf(this.words, this.text(scalar)));
  }

  #push(kind: number, third: number, fourth: number): number {
    const token = this.end;
    this.end = token + SIZE;
    if (this.end > this.tokens.length) this.tokens = grow(this.tokens, this.end);
    const tokens = this.tokens;
    tokens[token + KIND] = kind;
    tokens[token + NEXT] = token + SIZE;
    tokens[token + TEXT] = third;
    tokens[token + TEXT_HASH] = fourth;
    return token;
  }

  pushContainer(kind: number, outer: number): number {
    return this.#push(kind, outer, 0);
  }

  /** Opens a hash in front of the last token, a scalar that has turned out to be a key. */
  insertHash(outer: number): number {
    const hash = this.end - SIZE;
    this.#push(this.kind(hash), this.text(hash), this.hash(hash));
    this.tokens[hash + KIND] = Kind.HASH;
    this.tokens[hash + OUTER] = outer;
    this.tokens[hash + NOTE] = 0;
    return hash;
  }

  /** Pushes a scalar whose text, already spelled as in JSON, is in `source`. */
  pushScalar(kind: number, source: ByteBuffer, start: number, end: number): number {
    const text = this.wordCount;
    const needed = text + Math.floor((end - start) / 4) + 1;
    if (needed > this.words.length) this.words = grow(this.words, needed);
    const { words } = this;
    const { view } = source;
    let last = text;
    let hash = HASH_SEED;
    for (; start + 4 <= end; start += 4) {
      const word = view.getInt32(start, true);
      words[last++] = word;
      hash = mixHash(hash, word);
    }
    const tail = view.getInt32(start, true) & ~(-1 << (end - start) * 8);
    words[last] = tail;
    this.wordCount = last + 1;
    return this.#push(kind, text, mixHash(hash, tail));
  }

  /** Takes back the last token, a scalar. */
  popScalar(): void {
    this.end -= SIZE;
    this.wordCount = this.text(this.end);
  }
}
