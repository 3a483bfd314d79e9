import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { pack } from "../bytes/packed_text.ts";
import { resolveDuplicateKeys } from "./duplicate_keys.ts";
import { Kind, ROOT_TOKEN, type Tape } from "./tape.ts";

const { SYMBOL, STRING, LITERAL, HASH, ARRAY, SUBKEYS, ARGUMENTS } = Kind;

// An open hash's note: two flags, and a bit for each key's hash. Two keys on one bit may be equal.
const BRACELESS = 1 << 31;
const MAY_REPEAT = 1 << 30;

const NULL = pack("null");
const NO_TEXT = new ByteBuffer();

/**
 * Gives the tape its structure: nests tokens, gathers neighbouring pairs into hashes, and tells
 * subkeys from data. Open containers point outwards, so the tape is its own stack.
 */
export class TapeBuilder {
  readonly #tape: Tape;
  #open = ROOT_TOKEN;

  constructor(tape: Tape) {
    this.#tape = tape;
  }

  begin(kind: number): void {
    this.#tape.clear();
    this.#open = this.#tape.pushContainer(kind, ROOT_TOKEN);
  }

  /** The innermost container that was written out: a hash in braces, an array or the root. */
  get bracketed(): number {
    const open = this.#open;
    return this.#tape.note(open) & BRACELESS ? this.#tape.outer(open) : open;
  }

  /** Makes the last token, a scalar, a key. */
  addKey(): void {
    const tape = this.#tape;
    if (tape.kind(this.#open) !== HASH) {
      this.#open = tape.insertHash(this.#open);
      tape.setNote(this.#open, BRACELESS);
    }
    const hash = this.#open;
    const key = tape.before(tape.end);
    if (tape.kind(key) !== SYMBOL) {
      this.#markAsData(tape.outer(hash));
      if (tape.kind(key) === LITERAL && tape.hasText(key, NULL)) {
        tape.popScalar();
        tape.pushScalar(STRING, NO_TEXT, 0, 0);
      }
    }
    const note = tape.note(hash);
    const bit = 1 << (tape.hash(key) >>> 8) % 30;
    tape.setNote(hash, note | (note & bit ? MAY_REPEAT : bit));
  }

  /** Makes the last token, a scalar, an item of the open list. Returns whether it may be one. */
  addItem(): boolean {
    const tape = this.#tape;
    const item = tape.before(tape.end);
    this.#closeBraceless(item);
    const kind = tape.kind(item);
    if (kind !== SYMBOL) this.#markAsData(this.#open);
    return kind <= STRING || tape.kind(this.#open) !== ARGUMENTS;
  }

  openHash(isItem: boolean): void {
    if (isItem) this.#closeBraceless(this.#tape.end);
    this.#open = this.#tape.pushContainer(HASH, this.#open);
  }

  /** Returns whether an array may stand here. */
  openArray(isItem: boolean): boolean {
    const tape = this.#tape;
    if (isItem) this.#closeBraceless(tape.end);
    const outer = this.#open;
    this.#markAsData(outer);
    const inArguments = tape.kind(outer) === ARGUMENTS;
    this.#open = tape.pushContainer(inArguments ? ARGUMENTS : SUBKEYS, outer);
    return !inArguments || outer === ROOT_TOKEN;
  }

  /** Closes the `bracketed` container. */
  close(): void {
    this.#closeBraceless(this.#tape.end);
    this.#closeOpen(this.#tape.end);
  }

  #closeBraceless(end: number): void {
    if (this.#tape.note(this.#open) & BRACELESS) this.#closeOpen(end);
  }

  #closeOpen(end: number): void {
    const tape = this.#tape;
    const container = this.#open;
    tape.setNext(container, end);
    if (tape.note(container) & MAY_REPEAT) resolveDuplicateKeys(tape, container);
    this.#open = tape.outer(container);
  }

  #markAsData(container: number): void {
    if (this.#tape.kind(container) === SUBKEYS) this.#tape.setKind(container, ARRAY);
  }
}
