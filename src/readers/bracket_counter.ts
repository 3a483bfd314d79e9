import {
  APOSTROPHE,
  BACKSLASH,
  byteSet,
  COLON,
  COMMA,
  EQUALS,
  GREATER,
  LESS,
  POUND,
  QUOTE,
  SPACE,
} from "../bytes/ascii.ts";

const OPENS = byteSet(/[[{(]/);
const CLOSES = byteSet(/[\]})]/);
const IN_WORD = byteSet(/\w/);

/**
 * Follows brackets, quotes and comments through text that need not parse, in constant memory.
 * It finds where a rejected instruction ends, so that its later lines are not taken for new ones.
 */
export class BracketCounter {
  depth: number;
  deepest = 0;
  /** Whether the last line with any code ended in `,`, `=>`, a label, `\` or an opening bracket. */
  promisesMore = false;
  #quote = 0;
  /** Brackets inside the open string, which count after all if it is never closed. */
  #quotedDepth = 0;
  #escaped = false;
  #inComment = false;
  #previous = SPACE;

  constructor(depth: number) {
    this.depth = depth;
  }

  count(bytes: Uint8Array, start: number, end: number): void {
    for (let at = start; at < end && !this.#inComment; at++) {
      // After the first of a run of letters and digits, the others change nothing.
      if (IN_WORD[this.#previous] === 1) {
        while (at + 1 < end && IN_WORD[bytes[at]!] === 1) at++;
      }
      const byte = bytes[at]!;
      if (this.#quote !== 0) this.#inString(byte);
      else if (this.#previous === POUND && byte !== LESS) this.#inComment = true;
      else if (byte > SPACE && byte !== POUND) this.#inCode(byte);
      this.#previous = byte;
    }
  }

  /** Returns whether the instruction goes on to the next line. */
  endLine(): boolean {
    if (this.#quote !== 0) this.depth += this.#quotedDepth;
    this.#quote = 0;
    this.#escaped = this.#inComment = false;
    this.#previous = SPACE;
    return this.depth > 0 || this.promisesMore;
  }

  #inCode(byte: number): void {
    if (byte === QUOTE || (byte === APOSTROPHE && !IN_WORD[this.#previous])) {
      this.#quote = byte;
      this.#quotedDepth = 0;
    }
    this.depth += OPENS[byte]! - CLOSES[byte]!;
    if (this.depth > this.deepest) this.deepest = this.depth;
    this.promisesMore = byte === COMMA || byte === BACKSLASH || OPENS[byte] === 1 ||
      (byte === COLON && this.#previous !== SPACE) ||
      (byte === GREATER && this.#previous === EQUALS);
  }

  #inString(byte: number): void {
    if (byte === this.#quote && !this.#escaped) this.#quote = 0;
    this.#escaped = byte === BACKSLASH && !this.#escaped;
    this.#quotedDepth += OPENS[byte]! - CLOSES[byte]!;
    // An unclosed string may have swallowed the comma that joins the next line.
    if (byte > SPACE) this.promisesMore = byte === COMMA;
  }
}
