import { Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { Expect, type ParseState } from "./parse_state.ts";

/**
 * Knows whether the parser is inside the value of a key that is written as in JSON, `"key":`. A
 * leading zero is no sign of an octal number there.
 *
 * A hash has no next token while it is open, so that field says how its latest key was written.
 * The fast lane sets it too.
 */
export class JsonKeys {
  readonly #tape: Tape;
  readonly #state: ParseState;
  /** No open container before this token is inside such a value, so none is looked at twice. */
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
