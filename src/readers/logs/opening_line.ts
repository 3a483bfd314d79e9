import { byteSet, hasText } from "../../bytes/ascii.ts";
import { isLineEnd } from "../../input/lines.ts";
import { skipSpaces } from "../../parser/characters.ts";
import { skipCriPrefix } from "./containers.ts";

const OPENS = byteSet(/[[{]/);
const CLOSES = byteSet(/[\]})>]/);
/** A prefix may start with `>`. */
const CLOSES_SURELY = byteSet(/[\]})]/);
/** What is printed before a hash's bracket as a part of it. */
const OPENER = /(?:%[\w.]*|OrderedDict\(|<ref \*\d+> )$/;
const TRAILING_BLANKS = /(?<![ \t])[ \t]+$/;

/**
 * The line of a log that left a hash open. Its layout tells whether the hash goes on in another.
 * Wherever a `markerEnd` is taken, -1 stands for a line without the `--after` marker.
 */
export class OpeningLine {
  /** How many bytes stand before the hash. */
  readonly offset: number;
  /**
   * Whether the line ends in an opening bracket, as when each member is printed on its own line.
   */
  readonly isPrettyPrinted: boolean;
  /**
   * The text before the hash, unless it is too long to keep. Most lines need only its first byte.
   */
  readonly #bytes: number[] = [];
  #text: { before: string; prefix: string } | undefined;
  readonly #hasMarker: boolean;
  /** How much white space starts the line, and how much follows its marker. */
  readonly #margin: number;
  readonly #markerIndent: number;

  /** `head` is the start of the line. */
  constructor(head: Uint8Array, offset: number, markerEnd: number, lastByte: number) {
    const text = skipCriPrefix(head, 0);
    if (offset < head.length) {
      for (let at = text; at < offset; at++) this.#bytes.push(head[at]!);
    }
    this.offset = offset;
    this.isPrettyPrinted = OPENS[lastByte] === 1;
    this.#hasMarker = markerEnd >= 0;
    this.#margin = indentAt(head, text);
    this.#markerIndent = markerEnd >= 0 && markerEnd < head.length
      ? indentAt(head, markerEnd)
      : Infinity;
  }

  /** Where the hash goes on in the line at `start`, or -1. */
  findRest(bytes: Uint8Array, start: number, markerEnd: number): number {
    const rest = this.findRestAfterPrefix(bytes, start, markerEnd);
    return rest >= 0 || markerEnd >= 0 ? rest : findIndented(bytes, skipCriPrefix(bytes, start), 0);
  }

  /** Like `findRest`, but only if the line repeats the prefix. */
  findRestAfterPrefix(bytes: Uint8Array, start: number, markerEnd: number): number {
    if (markerEnd >= 0) return findIndented(bytes, markerEnd, this.#markerIndent);
    const text = skipCriPrefix(bytes, start);
    if (this.#hasMarker || bytes[text] !== this.#bytes[0]) return -1;
    const { before, prefix } = this.#decodePrefix();
    if (prefix === "") return -1;
    if (!hasText(bytes, text, prefix) || CLOSES_SURELY[bytes[skipSpaces(bytes, text)]!]) return -1;
    return findIndented(bytes, text + prefix.length, before.length - prefix.length);
  }

  /** Whether a line in which the hash goes on is indented further than this one, and not blank. */
  isIndentedFurther(bytes: Uint8Array, start: number, markerEnd: number): boolean {
    const rest = this.findRestAfterPrefix(bytes, start, markerEnd);
    if (rest >= 0) return !CLOSES_SURELY[bytes[rest]!] && !isLineEnd(bytes[rest]!);
    const text = skipCriPrefix(bytes, start);
    const first = skipSpaces(bytes, text);
    return first - text > this.#margin && !isLineEnd(bytes[first]!);
  }

  /**
   * Finds white space in the `head` of another line that is at least `more` longer than this line's
   * in the same place, whatever stands before it. Returns where that ends, or -1.
   */
  findDeeper(head: Uint8Array, markerEnd: number, more: number): number {
    const text = skipCriPrefix(head, 0);
    const deeperAt = (at: number, indent: number): number =>
      indentAt(head, at) >= indent + more ? skipSpaces(head, at) : -1;
    if (markerEnd >= 0) return deeperAt(markerEnd, this.#markerIndent);
    let end = deeperAt(text, this.#margin);
    for (const run of this.#decodePrefix().before.matchAll(/[ \t]+/g)) {
      if (end < 0) end = deeperAt(text + run.index, run[0].length);
    }
    return end;
  }

  /**
   * Whether the `head` of another line starts like this line, up to the white space before `end`.
   */
  isRepeatedBefore(head: Uint8Array, end: number): boolean {
    const text = skipCriPrefix(head, 0);
    const prefix = String.fromCharCode(...head.subarray(text, end)).replace(TRAILING_BLANKS, "");
    return this.#decodePrefix().before.startsWith(prefix);
  }

  /** The text before the hash, one character per byte, with and without its trailing blanks. */
  #decodePrefix(): { before: string; prefix: string } {
    if (this.#text) return this.#text;
    const before = String.fromCharCode(...this.#bytes).replace(OPENER, "");
    return this.#text = { before, prefix: before.replace(TRAILING_BLANKS, "") };
  }
}

function indentAt(bytes: Uint8Array, at: number): number {
  return skipSpaces(bytes, at) - at;
}

/**
 * Where the text from `at` on starts, if it is indented by more than `indent`, starts with a
 * closing bracket or is blank. Otherwise -1.
 */
function findIndented(bytes: Uint8Array, at: number, indent: number): number {
  const first = skipSpaces(bytes, at);
  return first - at > indent || CLOSES[bytes[first]!] || isLineEnd(bytes[first]!) ? first : -1;
}
