import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { resolveDuplicateKeys } from "./duplicate_keys.ts";
import { BRACELESS, Kind, ROOT_TOKEN, type Tape } from "./tape.ts";

const { SYMBOL, STRING, HASH, ARRAY, SUBKEYS, ARGUMENTS } = Kind;

const NO_TEXT = new ByteBuffer();

/**
 * Builds the structure of a tape: it nests tokens, groups adjacent pairs into hashes, and
 * distinguishes lists of subkeys from data.
 */
export class TapeBuilder {
  readonly #tape: Tape;
  readonly #state: { open: number };

  /** `state.open` is the innermost open container. The parser's fast path updates it too. */
  constructor(tape: Tape, state: { open: number }) {
    this.#state = state;
    this.#tape = tape;
  }

  begin(kind: number): void {
    this.#tape.clear();
    this.#state.open = this.#tape.pushContainer(kind, ROOT_TOKEN);
  }

  /** The innermost open container that is not a braceless hash. */
  get bracketed(): number {
    const open = this.#state.open;
    return this.#tape.note(open) & BRACELESS ? this.#tape.outer(open) : open;
  }

  countOpenBraces(): number {
    const tape = this.#tape;
    let count = 0;
    for (let open = this.#state.open; open !== ROOT_TOKEN; open = tape.outer(open)) {
      if (tape.kind(open) === HASH && !(tape.note(open) & BRACELESS)) count++;
    }
    return count;
  }

  /** Makes the last token, a scalar, a key. */
  addKey(): void {
    const tape = this.#tape;
    if (tape.kind(this.#state.open) !== HASH) {
      this.#state.open = tape.insertHash(this.#state.open);
      tape.setNote(this.#state.open, BRACELESS);
    }
    const hash = this.#state.open;
    const key = tape.before(tape.end);
    if (tape.kind(key) !== SYMBOL) {
      this.#markAsData(tape.outer(hash));
      if (tape.isNull(key)) {
        tape.popScalar();
        tape.pushScalar(STRING, NO_TEXT, 0, 0);
      }
    }
  }

  /**
   * Makes the last token, a scalar, an item of the open list. Returns whether it is allowed there.
   */
  addItem(): boolean {
    const tape = this.#tape;
    const item = tape.before(tape.end);
    this.#closeBraceless(item);
    const kind = tape.kind(item);
    if (kind !== SYMBOL) this.#markAsData(this.#state.open);
    return kind <= STRING || tape.kind(this.#state.open) !== ARGUMENTS;
  }

  openHash(isItem: boolean): void {
    if (isItem) this.#closeBraceless(this.#tape.end);
    this.#state.open = this.#tape.pushContainer(HASH, this.#state.open);
  }

  /** Opens an array, and returns whether an array is allowed here. */
  openArray(isItem: boolean): boolean {
    const tape = this.#tape;
    if (isItem) this.#closeBraceless(tape.end);
    const outer = this.#state.open;
    this.#markAsData(outer);
    const inArguments = tape.kind(outer) === ARGUMENTS;
    this.#state.open = tape.pushContainer(inArguments ? ARGUMENTS : SUBKEYS, outer);
    return !inArguments || outer === ROOT_TOKEN;
  }

  /** Closes the `bracketed` container. */
  close(): void {
    this.#closeBraceless(this.#tape.end);
    this.#closeOpen(this.#tape.end);
  }

  #closeBraceless(end: number): void {
    if (this.#tape.note(this.#state.open) & BRACELESS) this.#closeOpen(end);
  }

  #closeOpen(end: number): void {
    const tape = this.#tape;
    const container = this.#state.open;
    tape.setNext(container, end);
    if (tape.kind(container) === HASH) resolveDuplicateKeys(tape, container);
    this.#state.open = tape.outer(container);
  }

  #markAsData(container: number): void {
    if (this.#tape.kind(container) === SUBKEYS) this.#tape.setKind(container, ARRAY);
  }
}
