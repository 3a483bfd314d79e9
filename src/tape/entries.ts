// Also compiled into the kernel: kernel/README.md says what it may contain.

import { DROPPED, Kind, Tape } from "./tape.ts";

const { SYMBOL, HASH, SUBKEYS, IGNORED } = Kind;
const NOWHERE = -1;

/** The kinds of entry that `Entries.next` returns. */
export const Entry = {
  /** A key without a value. */
  BARE_KEY: 0,
  /** A symbol key and a list of subkeys. */
  SUBKEYS: 1,
  /** A key and a hash, in which nothing is expanded. */
  DATA_HASH: 2,
  /** A key and a scalar or an array. */
  DATA: 3,
  /** The end of the value that was entered last. */
  END_OF_VALUE: 4,
  END: 5,
} as const;

/** Whether a pair's value is a list of subkeys, provided that the pair is not inside data. */
export function isSubkeyList(tape: Tape, value: number): boolean {
  return tape.kind(value) === SUBKEYS && tape.kind(tape.before(value)) === SYMBOL;
}

/**
 * Iterates over the keys of an instruction in the order written. Hashes and arrays among the items
 * of a list are flattened. No stack is needed, because each open container's `NOTE` field holds the
 * token at which to continue after it.
 */
export class Entries {
  tape: Tape = new Tape();
  key = 0;
  value = 0;
  #top = 0;
  #container = 0;
  #at = 0;
  /** The outermost open container in which nothing is expanded. */
  #dataStart = NOWHERE;

  start(tape: Tape, container: number, expands: boolean): void {
    this.tape = tape;
    this.#top = this.#container = container;
    this.#at = tape.first(container);
    this.#dataStart = expands ? NOWHERE : container;
  }

  next(): number {
    const { tape } = this;
    for (;;) {
      const at = this.#at;
      const container = this.#container;
      if (at === tape.next(container)) {
        if (container === this.#top) return Entry.END;
        if (this.#leave(container)) return Entry.END_OF_VALUE;
      } else if (tape.kind(container) === HASH) {
        this.#at = tape.nextKey(at);
        if (tape.next(at) !== DROPPED) return this.#takePair(tape.next(at));
      } else {
        this.#at = tape.next(at);
        this.key = at;
        if (tape.kind(at) < HASH) return Entry.BARE_KEY;
        if (tape.kind(at) !== IGNORED) this.#open(at);
      }
    }
  }

  /** Descends into the current value, a list of subkeys or a hash, instead of skipping it. */
  enter(): void {
    const { value } = this;
    if (this.#dataStart === NOWHERE && this.tape.kind(value) === HASH) this.#dataStart = value;
    this.#open(value);
  }

  #takePair(value: number): number {
    const { tape } = this;
    // A repeated key may be a symbol once and a string once. The last occurrence decides.
    this.key = tape.before(value);
    this.value = value;
    if (tape.kind(value) === HASH) return Entry.DATA_HASH;
    return this.#dataStart === NOWHERE && isSubkeyList(tape, value) ? Entry.SUBKEYS : Entry.DATA;
  }

  #open(container: number): void {
    this.tape.setNote(container, this.#at);
    this.#container = container;
    this.#at = this.tape.first(container);
  }

  /** Returns whether the container was a key's value, and not an item. */
  #leave(container: number): boolean {
    const { tape } = this;
    if (container === this.#dataStart) this.#dataStart = NOWHERE;
    this.#at = tape.note(container);
    this.#container = tape.outer(container);
    return tape.kind(this.#container) === HASH;
  }
}
