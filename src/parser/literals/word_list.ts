import { BACKSLASH, byteSet, LOWER_I, LOWER_W, PERCENT } from "../../bytes/ascii.ts";
import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { isLineEnd } from "../../input/lines.ts";
import { Kind, type Tape } from "../../tape/tape.ts";
import { skipSpaces, spaceLength } from "../characters.ts";
import { syntaxFault } from "../faults.ts";
import type { Scanner } from "../scanner.ts";
import { writeCharacter } from "./json_text.ts";

const DELIMITER = byteSet(/(?![\\\w])[!-~]/);
const CLOSERS: Readonly<Record<string, string>> = { "[": "]", "(": ")", "{": "}", "<": ">" };
const word = new ByteBuffer();

/** The inside of `%w[…]` or `%i[…]`, which may span lines. */
export class WordList {
  readonly #kind: number;
  readonly #opener: number;
  readonly closer: number;
  /** As in Ruby, balanced delimiters are part of the words. */
  #nesting = 0;

  static startsAt(bytes: Uint8Array, at: number): boolean {
    return bytes[at] === PERCENT && (bytes[at + 1] === LOWER_W || bytes[at + 1] === LOWER_I) &&
      DELIMITER[bytes[at + 2]!] === 1;
  }

  constructor(bytes: Uint8Array, at: number) {
    this.#kind = bytes[at + 1] === LOWER_I ? Kind.SYMBOL : Kind.STRING;
    this.#opener = bytes[at + 2]!;
    this.closer = CLOSERS[String.fromCharCode(this.#opener)]?.charCodeAt(0) ?? this.#opener;
  }

  /** Pushes the next word. Returns false, and stops there, at the closer or the end of the line. */
  readWord(scanner: Scanner, tape: Tape): boolean {
    const { bytes } = scanner;
    let at = skipSpaces(bytes, scanner.at);
    word.length = 0;
    while (!isLineEnd(bytes[at]!) && spaceLength(bytes, at) === 0) {
      const byte = bytes[at];
      if (byte === this.closer && this.#nesting === 0) break;
      if (byte === this.closer) this.#nesting--;
      else if (byte === this.#opener) this.#nesting++;
      else if (byte === BACKSLASH && this.#escapes(bytes, at + 1)) at++;
      at = writeCharacter(word, bytes, at);
    }
    scanner.at = at;
    if (word.length > 0) tape.pushScalar(this.#kind, word, 0, word.length);
    return word.length > 0;
  }

  #escapes(bytes: Uint8Array, at: number): boolean {
    const byte = bytes[at]!;
    if (isLineEnd(byte)) {
      throw syntaxFault(at - 1, "a word ends on its own line", "remove the `\\`");
    }
    return byte === BACKSLASH || byte === this.#opener || byte === this.closer ||
      spaceLength(bytes, at) > 0;
  }
}
