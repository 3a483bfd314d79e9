import { byteSet, hasText } from "../bytes/ascii.ts";
import { skipCriPrefix } from "../input/containers.ts";
import { isLineEnd } from "../input/lines.ts";
import { skipSpaces } from "../parser/characters.ts";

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
  /** Whether it ends in an opening bracket, as where a printer gives each member a line. */
  readonly isLaidOut: boolean;
  /** A character for each byte of the text before the hash. Empty if that is too long to keep. */
  readonly #before: string;
  /** Empty with `--after`, where any text up to the marker's end will do. */
  readonly #prefix: string;
  /** How much white space starts the line, and how much follows its marker. */
  readonly #margin: number;
  readonly #markerIndent: number;

  /** `head` is the start of the line. */
  constructor(head: Uint8Array, offset: number, markerEnd: number, lastByte: number) {
    const text = skipCriPrefix(head, 0);
    const before = offset < head.length ? head.subarray(text, offset) : [];
    this.offset = offset;
    this.isLaidOut = OPENS[lastByte] === 1;
    this.#before = String.fromCharCode(...before).replace(OPENER, "");
    this.#prefix = markerEnd < 0 ? this.#before.replace(TRAILING_BLANKS, "") : "";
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

  /** The same, but only if the line repeats the prefix. */
  findRestAfterPrefix(bytes: Uint8Array, start: number, markerEnd: number): number {
    if (markerEnd >= 0) return findIndented(bytes, markerEnd, this.#markerIndent);
    const prefix = this.#prefix;
    if (prefix === "") return -1;
    const text = skipCriPrefix(bytes, start);
    if (CLOSES_SURELY[bytes[skipSpaces(bytes, text)]!] || !hasText(bytes, text, prefix)) return -1;
    return findIndented(bytes, text + prefix.length, this.#before.length - prefix.length);
  }

  /**
   * Finds white space in the `head` of another line that is at least `more` longer than this line's
   * in the same place, whatever stands before it. Returns where that ends, or -1.
   */
  findDeeper(head: Uint8Array, markerEnd: number, more: number): number {
    const text = skipCriPrefix(head, 0);
    const places = markerEnd >= 0 ? [[markerEnd, this.#markerIndent]] as const : [
      [text, this.#margin] as const,
      ...[...this.#before.matchAll(/[ \t]+/g)].map((run) =>
        [text + run.index, run[0].length] as const
      ),
    ];
    const place = places.find(([at, indent]) => indentAt(head, at) >= indent + more);
    return place ? skipSpaces(head, place[0]) : -1;
  }
}

function indentAt(bytes: Uint8Array, at: number): number {
  return skipSpaces(bytes, at) - at;
}

/** Where the text from `at` on starts, if that is further in than `indent`, closes or is blank. */
function findIndented(bytes: Uint8Array, at: number, indent: number): number {
  const first = skipSpaces(bytes, at);
  return first - at > indent || CLOSES[bytes[first]!] || isLineEnd(bytes[first]!) ? first : -1;
}
