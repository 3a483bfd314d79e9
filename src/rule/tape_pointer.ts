import { IntStack } from "../bytes/int_stack.ts";
import { pack } from "../bytes/packed_text.ts";
import { isSubkeyList } from "../tape/entries.ts";
import { DROPPED, Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";

const { HASH } = Kind;

interface Segment {
  /** `undefined` matches any key or index. */
  key: Int32Array | undefined;
  index: number;
}

/** An RFC 6901 pointer into an instruction, as the rule would lay that out in a tree. */
export class TapePointer {
  readonly text: string;
  readonly #segments: Segment[];
  /** Triples: a container, how many segments lead to it, and 1 if it is data. */
  readonly #pending = new IntStack();

  constructor(text: string, hasWildcards: boolean) {
    this.text = text;
    this.#segments = text.split("/").slice(1).map((segment) => {
      const name = segment.replaceAll("~1", "/").replaceAll("~0", "~");
      return {
        key: hasWildcards && name === "*" ? undefined : pack(JSON.stringify(name).slice(1, -1)),
        index: /^(?:0|[1-9]\d*)$/.test(name) ? Number(name) : -1,
      };
    });
  }

  /**
   * Pushes two tokens for each place that it names: the key, and the value. An item is both,
   * and a bare key has the value `DROPPED`.
   */
  select(tape: Tape, expands: boolean, found: IntStack): void {
    const pending = this.#pending;
    this.#push(ROOT_TOKEN, 0, false);
    while (pending.length > 0) {
      const isData = pending.pop() === 1;
      const depth = pending.pop();
      const container = pending.pop();
      const { key, index } = this.#segments[depth]!;
      const hasPairs = tape.kind(container) === HASH;
      const end = tape.next(container);
      for (
        let at = tape.first(container), i = 0;
        at < end;
        at = hasPairs ? tape.nextKey(at) : tape.next(at), i++
      ) {
        const isItem = isData && !hasPairs;
        const value = hasPairs ? tape.next(at) : isItem ? at : DROPPED;
        if (!hasPairs && !isData && tape.kind(at) >= HASH) this.#push(at, depth, false);
        else if (hasPairs && value === DROPPED) continue;
        else if (key && (isItem ? i !== index : !tape.hasText(at, key))) continue;
        else if (depth + 1 === this.#segments.length) {
          found.push(at);
          found.push(value);
        } else if (value !== DROPPED && tape.kind(value) >= HASH) {
          this.#push(value, depth + 1, isData || !expands || !isSubkeyList(tape, value));
        }
      }
    }
  }

  #push(container: number, depth: number, isData: boolean): void {
    this.#pending.push(container);
    this.#pending.push(depth);
    this.#pending.push(isData ? 1 : 0);
  }
}
