import { BACKSLASH, CLOSE_BRACE, hasText, OPEN_BRACE, QUESTION } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { isLineEnd } from "../../input/lines.ts";
import { quoted } from "../../printable.ts";
import type { Fault } from "../../rejection.ts";
import { lookAhead, skipSpaces } from "../characters.ts";
import { syntaxFault } from "../faults.ts";
import { writeByte, writeCharacter, writeCodePoint } from "./json_text.ts";

export const NAMED_ESCAPES: Readonly<Record<string, number>> = {
  a: 0x07,
  b: 0x08,
  t: 0x09,
  n: 0x0a,
  v: 0x0b,
  f: 0x0c,
  r: 0x0d,
  e: 0x1b,
  s: 0x20,
};

export function invalidEscape(bytes: Uint8Array, at: number): Fault {
  const [escape] = /^\\.?[\w{}-]*/su.exec(lookAhead(bytes, at, 12))!;
  return syntaxFault(at, `invalid escape ${quoted(escape)}`);
}

/** Reads the backslash escapes of a double-quoted string: Ruby's, and JSON's surrogate pairs. */
export class EscapeReader {
  #bytes: Uint8Array = new Uint8Array();
  #start = 0;
  #at = 0;

  /** Decodes the escape at `at`, writes it to `out` as JSON text, and returns where it ends. */
  read(out: ByteBuffer, bytes: Uint8Array, at: number): number {
    this.#bytes = bytes;
    this.#start = at;
    this.#at = at + 1;
    if (bytes[at + 1]! >= 0x80) return writeCharacter(out, bytes, at + 1);
    if (!this.#skip("u")) writeByte(out, this.#byte());
    else if (bytes[this.#at] === OPEN_BRACE) this.#codePointList(out);
    else writeCodePoint(out, this.#codeUnits());
    return this.#at;
  }

  /** The byte that an escape stands for. Meta and control prefixes may be stacked. */
  #byte(): number {
    let meta = 0;
    let control = false;
    let byte = -1;
    while (byte < 0) {
      if (this.#skip("M-")) meta = 0x80;
      else if (this.#skip("C-") || this.#skip("c")) control = true;
      else byte = this.#plainByte();
      if (byte < 0 && this.#bytes[this.#at] === BACKSLASH) this.#at++;
      else if (byte < 0) byte = this.#nextAscii();
    }
    return meta | (!control ? byte : byte === QUESTION ? 0x7f : byte & 0x9f);
  }

  #plainByte(): number {
    if (this.#skip("x")) return this.#digits(16, 1, 2);
    if (this.#digit(8) >= 0) return this.#digits(8, 1, 3) & 0xff;
    const byte = this.#nextAscii();
    const letter = String.fromCharCode(byte);
    if (letter === "C" || letter === "M") this.#fail();
    return NAMED_ESCAPES[letter] ?? byte;
  }

  #codeUnits(): number {
    const first = this.#digits(16, 4, 4);
    const end = this.#at;
    if (first >> 10 === 0xd800 >> 10 && this.#skip("\\u") && this.#digit(16) >= 0) {
      const second = this.#digits(16, 4, 4);
      if (second >> 10 === 0xdc00 >> 10) return 0x10000 + ((first & 0x3ff) << 10 | second & 0x3ff);
    }
    this.#at = end;
    return first;
  }

  #codePointList(out: ByteBuffer): void {
    this.#at++;
    while (this.#bytes[this.#at = skipSpaces(this.#bytes, this.#at)] !== CLOSE_BRACE) {
      const code = this.#digits(16, 1, 6);
      if (code > 0x10ffff || code >> 11 === 0xd800 >> 11 || this.#digit(16) >= 0) this.#fail();
      writeCodePoint(out, code);
    }
    this.#at++;
  }

  #digit(radix: number): number {
    const digit = parseInt(String.fromCharCode(this.#bytes[this.#at]!), radix);
    return Number.isNaN(digit) ? -1 : digit;
  }

  #digits(radix: number, least: number, most: number): number {
    let value = 0;
    let count = 0;
    for (let digit; count < most && (digit = this.#digit(radix)) >= 0; count++, this.#at++) {
      value = value * radix + digit;
    }
    return count < least ? this.#fail() : value;
  }

  #nextAscii(): number {
    const byte = this.#bytes[this.#at++]!;
    return byte >= 0x80 || isLineEnd(byte) ? this.#fail() : byte;
  }

  #skip(text: string): boolean {
    const found = hasText(this.#bytes, this.#at, text);
    if (found) this.#at += text.length;
    return found;
  }

  #fail(): never {
    throw invalidEscape(this.#bytes, this.#start);
  }
}
