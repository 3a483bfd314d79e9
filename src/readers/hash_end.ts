import type { BracketCounter } from "./bracket_counter.ts";
import type { CurrentLine } from "./current_line.ts";

/** Finds a hash's closing brace without parsing, in a line that may arrive in pieces. */
export class HashEnd {
  readonly #brackets: BracketCounter;
  #counted = 0;
  #isFound = false;
  /** Whether parsing has been tried already, before all that it may look at had arrived. */
  wasTried = false;

  constructor(brackets: BracketCounter) {
    this.#brackets = brackets;
  }

  /** Where the hash that starts or goes on at `start` ends, or -1 if not within `room` bytes. */
  find(line: CurrentLine, start: number, room: number): number {
    if (!this.#isFound) {
      const limit = Math.min(line.countableEnd, start + room);
      const end = this.#brackets.count(line.bytes, start + this.#counted, limit);
      this.#isFound = end >= 0;
      this.#counted = Math.max((this.#isFound ? end : limit) - start, this.#counted);
    }
    return this.#isFound ? start + this.#counted : -1;
  }
}
