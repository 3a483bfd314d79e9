import { Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { Expect, type ParseState } from "./parse_state.ts";

/**
 * Tracks whether the parser is inside the value of a key that is written as in JSON, `"key":`. A
 * leading zero does not mean an octal number there. The tape's `next` field of a hash is unused
 * while the hash is open, so it records how the latest key was written. The kernel's fast path sets
 * that field too.
 */
export class JsonKeys {
  readonly #tape: Tape;
  readonly #state: ParseState;
  /** Containers before this token are known not to be in such a value, and are not rechecked. */
  #checkedEnd = 0;

  constructor(tape: Tape, state: ParseState) {
    this.#tape = tape;
    this.#state = state;
  }

  clear(): void {
    this.#checkedEnd = 0;
  }

  noteKey(isJson: boolean): void {
    this.#tape.setNext(this.#state.open, isJson ? 1 : 0);
  }

  isInValue(): boolean {
    const tape = this.#tape;
    let { open } = this.#state;
    for (let isInPair = this.#state.expecting === Expect.VALUE; open !== ROOT_TOKEN;) {
      if (isInPair && tape.kind(open) === Kind.HASH && tape.next(open) === 1) return true;
      if (open < this.#checkedEnd) break;
      open = tape.outer(open);
      isInPair = true;
    }
    this.#checkedEnd = tape.end;
    return false;
  }
}
