// Also compiled into the kernel: kernel/README.md says what it may contain.

import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { IntStack } from "../bytes/int_stack.ts";
import { DROPPED, Kind, type Tape } from "../tape/tape.ts";
import { Type } from "../tree/node_layout.ts";

const { SYMBOL, LITERAL, HASH, IGNORED } = Kind;

/** The type of the leaf that stores a token of this kind. */
export function leafType(kind: number): number {
  return kind < LITERAL ? Type.STRING : Type.JSON_TEXT;
}

/** Serialises scalars and arrays on the tape into the text that a leaf stores. */
export class LeafText {
  readonly #prefixSymbols: boolean;
  readonly #out = new ByteBuffer();
  readonly #stack = new IntStack();

  constructor(prefixSymbols: boolean) {
    this.#prefixSymbols = prefixSymbols;
  }

  /** How many bytes the last text has. */
  get length(): number {
    return this.#out.length;
  }

  /** The packed text of a scalar or a data array, valid until the next call. */
  of(tape: Tape, value: number): Int32Array {
    this.#out.length = 0;
    if (tape.kind(value) >= HASH) return this.#ofArray(tape, value);
    if (tape.kind(value) === SYMBOL && this.#prefixSymbols) this.#out.push(COLON);
    this.#out.pushText(tape.words, tape.text(value));
    return this.#out.asPackedText();
  }

  #ofArray(tape: Tape, array: number): Int32Array {
    const out = this.#out;
    const stack = this.#stack;
    let container = array;
    let at = tape.first(array);
    out.push(OPEN_BRACKET);
    for (;;) {
      const inHash = tape.kind(container) === HASH;
      if (at === tape.next(container)) {
        out.push(inHash ? CLOSE_BRACE : CLOSE_BRACKET);
        if (container === array) return out.asPackedText();
        container = tape.outer(container);
        at = stack.pop();
        continue;
      }
      const item = at;
      const value = inHash ? tape.next(item) : item;
      at = inHash ? tape.nextKey(item) : tape.next(item);
      if (value === DROPPED || tape.kind(value) === IGNORED) continue;
      const last = out.bytes[out.length - 1];
      if (last !== OPEN_BRACKET && last !== OPEN_BRACE) out.push(COMMA);
      if (inHash) {
        out.pushValue(tape.words, tape.text(item), tape.length(item), true);
        out.push(COLON);
      }
      const kind = tape.kind(value);
      if (kind === SYMBOL && this.#prefixSymbols) {
        out.pushAscii('":');
        out.pushText(tape.words, tape.text(value));
        out.push(QUOTE);
      } else if (kind <= LITERAL) {
        out.pushValue(tape.words, tape.text(value), tape.length(value), kind !== LITERAL);
      } else {
        out.push(kind === HASH ? OPEN_BRACE : OPEN_BRACKET);
        stack.push(at);
        container = value;
        at = tape.first(value);
      }
    }
  }
}
