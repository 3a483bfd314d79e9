import { byteSet, CLOSE_BRACE, OPEN_BRACE } from "../../bytes/ascii.ts";
import { isLineEnd } from "../../input/lines.ts";
import { isQuote, opensQuote } from "../../parser/characters.ts";
import { BracketCounter } from "../bracket_counter.ts";
import { type CurrentLine, MARGIN } from "../current_line.ts";
import { classifyStart, mayStartHash, skipFirstKey } from "./hash_starts.ts";

const AFTER_STRING = byteSet(/[\s,;:=)\]}]/);

/**
 * Skips one byte of ordinary log text, or a whole string as in `{note="}"}`. Such text has stray
 * quotes, so a string counts only if it is short, ends like a string, and contains no hash.
 */
export function skipText(bytes: Uint8Array, open: number): number {
  if (!isQuote(bytes[open]!) || !opensQuote(bytes, open)) return open + 1;
  for (let at = open + 1; at < open + MARGIN / 2; at++) {
    if (isLineEnd(bytes[at]!) || (mayStartHash(bytes, at) && classifyStart(bytes, at) !== "no")) {
      break;
    }
    if (bytes[at] === bytes[open]) return AFTER_STRING[bytes[at + 1]!] ? at + 1 : open + 1;
  }
  return open + 1;
}

type BraceMark = "open" | "close" | "hash" | "line end" | "out of reach";

/** Iterates over the braces in a line's text. A hash is skipped whole, without being parsed. */
export class BraceWalk {
  readonly #bytes: Uint8Array;
  readonly #limit: number;
  readonly #seesLineEnd: boolean;
  /** How many `}` of the surrounding text are hidden in a hash's unclosed string. */
  #swallowed = 0;
  /** Where the last mark starts and ends. */
  start = 0;
  end: number;

  constructor(line: CurrentLine, from: number, reach: number) {
    this.#bytes = line.bytes;
    this.#limit = Math.min(from + reach, line.isPartial ? line.end - MARGIN : line.end);
    this.#seesLineEnd = this.#limit === line.end;
    this.end = from;
  }

  next(): BraceMark {
    const bytes = this.#bytes;
    if (this.#swallowed > 0) {
      this.#swallowed--;
      return "close";
    }
    for (let at = this.end; at < this.#limit; at = skipText(bytes, at)) {
      if (bytes[at] !== CLOSE_BRACE && !mayStartHash(bytes, at)) continue;
      this.end = (this.start = at) + 1;
      if (bytes[at] === CLOSE_BRACE) return "close";
      if (!this.#seesLineEnd && skipFirstKey(bytes, at) >= this.#limit) break;
      return classifyStart(bytes, at) === "no" ? "open" : this.#passHash();
    }
    return this.#seesLineEnd ? "line end" : "out of reach";
  }

  #passHash(): BraceMark {
    const counter = new BracketCounter(this.#bytes[this.start] === OPEN_BRACE ? "logged" : "pairs");
    this.end = counter.count(this.#bytes, this.start, this.#limit);
    if (this.end >= 0) return "hash";
    this.end = this.#limit;
    counter.endLine();
    if (this.#seesLineEnd) this.#swallowed = -counter.depth;
    return "hash";
  }
}
