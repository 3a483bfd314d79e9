/** Reads JSON5, as specified at https://spec.json5.org. */

import { unclosedComment } from "../parser/comments.ts";
import { syntaxFault } from "../parser/faults.ts";
import { quoted } from "../printable.ts";
import { Fault } from "../rejection.ts";
import { MAX_DEPTH, pastDepthLimit, type Value } from "./document_writer.ts";
import type { Format } from "./format.ts";
import { jsonNumber } from "./json_number.ts";
import { wholeDocumentFormat } from "./whole_document.ts";

const BLANK_OR_COMMENT = /\s+|\/\/.*|\/\*[^]*?\*\//y;
/** A number, a keyword, or whatever else has been written without quotes. */
const WORD = /[\w.+-]+/y;
const KEYWORD = /^(?:true|false|null)$/;
const NUMBER = /^[-+]?(?:0x[\da-f]+|(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)$/i;
const NOT_FINITE = /^[-+]?(?:Infinity|NaN)$/;
const BARE_KEY = /[$\\\p{ID_Continue}\u200c\u200d]+/uy;
const IDENTIFIER = /^[$_\p{ID_Start}][$\p{ID_Continue}\u200c\u200d]*$/u;
const UNESCAPED = { '"': /[^"\\\n\r]*/y, "'": /[^'\\\n\r]*/y };
const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|0(?!\d)|\r\n|[^xu\d])/y;
const ESCAPED: Readonly<Record<string, string>> = {
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  0: "\0",
  "\n": "",
  "\r": "",
  "\u2028": "",
  "\u2029": "",
};

export const readJson5: Format = wholeDocumentFormat((text) =>
  new Json5Parser(text).readDocument()
);

function unescape(escape: string): string {
  const letter = escape[1]!;
  if (letter === "x" || letter === "u") return String.fromCharCode(parseInt(escape.slice(2), 16));
  return ESCAPED[letter] ?? letter;
}

class Json5Parser {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  readDocument(): Value | undefined {
    if (this.#peek() === undefined) return;
    const document = this.#readValue(this.#at, 0);
    if (this.#peek() !== undefined) throw this.#unexpected("the end of the document");
    return document;
  }

  /** `at` is where the value's key is, or the value itself. */
  #readValue(at: number, depth: number): Value {
    const first = this.#peek();
    if (first === '"' || first === "'") {
      return { type: "string", at, text: this.#readString(first) };
    }
    if (first !== "{" && first !== "[") return this.#readWord(at);
    if (depth >= MAX_DEPTH) throw pastDepthLimit(this.#at);
    this.#at++;
    return first === "{" ? this.#readObject(at, depth + 1) : this.#readArray(at, depth + 1);
  }

  #readObject(at: number, depth: number): Value {
    const members = new Map<string, Value>();
    while (!this.#skip("}")) {
      const keyAt = this.#at;
      const key = this.#readKey();
      if (!this.#skip(":")) throw this.#unexpected("`:`");
      members.set(key, this.#readValue(keyAt, depth));
      this.#readSeparator("}");
    }
    return { type: "object", at, members };
  }

  #readArray(at: number, depth: number): Value {
    const items: Value[] = [];
    while (!this.#skip("]")) {
      items.push(this.#readValue(this.#at, depth));
      this.#readSeparator("]");
    }
    return { type: "array", at, items };
  }

  #readSeparator(closer: string): void {
    if (this.#peek() === closer || this.#skip(",")) return;
    throw this.#unexpected(`\`,\` or \`${closer}\``);
  }

  #readKey(): string {
    const first = this.#peek();
    if (first === '"' || first === "'") return this.#readString(first);
    const start = this.#at;
    const key = this.#take(BARE_KEY).replace(/\\u[\da-fA-F]{4}/g, unescape);
    if (IDENTIFIER.test(key)) return key;
    this.#at = start;
    throw this.#unexpected("a key", key ? "put it in quotes" : undefined);
  }

  #readWord(at: number): Value {
    const start = this.#at;
    const text = this.#take(WORD);
    if (KEYWORD.test(text)) return { type: "literal", at, text };
    if (NUMBER.test(text)) return { type: "literal", at, text: jsonNumber(text, start) };
    if (NOT_FINITE.test(text)) return { type: "string", at, text };
    this.#at = start;
    throw this.#unexpected("a value", text ? "put it in quotes if it is text" : undefined);
  }

  #readString(quote: '"' | "'"): string {
    const start = this.#at++;
    let text = this.#take(UNESCAPED[quote]);
    while (this.#text[this.#at] === "\\") {
      const escape = this.#take(ESCAPE);
      if (!escape) {
        const written = quoted(this.#text.slice(this.#at, this.#at + 2));
        const hint = "a backslash is written `\\\\`";
        throw syntaxFault(this.#at, `the escape that starts with ${written} is not valid`, hint);
      }
      text += unescape(escape) + this.#take(UNESCAPED[quote]);
    }
    if (this.#text[this.#at++] === quote) return text;
    throw syntaxFault(start, "this string does not end on its line", "a line break is written \\n");
  }

  /** Moves past white space and comments, and returns the next character. */
  #peek(): string | undefined {
    while (this.#take(BLANK_OR_COMMENT));
    if (this.#text.startsWith("/*", this.#at)) throw new Fault(unclosedComment(), this.#at);
    return this.#text[this.#at];
  }

  #skip(character: string): boolean {
    const isNext = this.#peek() === character;
    if (isNext) this.#at++;
    return isNext;
  }

  /** Moves past what a sticky pattern matches here, and returns that. */
  #take(pattern: RegExp): string {
    const start = pattern.lastIndex = this.#at;
    if (pattern.test(this.#text)) this.#at = pattern.lastIndex;
    return this.#text.slice(start, this.#at);
  }

  #unexpected(wanted: string, hint?: string): Fault {
    const at = this.#at;
    const next = this.#text.codePointAt(at);
    if (next === undefined) {
      return new Fault({ code: "unfinished", reason: `unfinished: it ends without ${wanted}` }, at);
    }
    const found = quoted(this.#take(WORD) || String.fromCodePoint(next));
    return syntaxFault(at, `expected ${wanted}, found ${found}`, hint);
  }
}
