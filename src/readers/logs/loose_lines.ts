import * as ascii from "../../bytes/ascii.ts";
import { isQuote, lookAhead } from "../../parser/characters.ts";
import type { BracketCounter } from "../bracket_counter.ts";
import type { CurrentLine } from "../current_line.ts";
import { EXCERPT_REACH } from "../place.ts";
import { classifyContents } from "./hash_starts.ts";
import type { OpeningLine } from "./opening_line.ts";

const { COLON, COMMA, EQUALS, GREATER, OPEN_BRACE, SPACE, byteSet } = ascii;

/** A hash that was cut off never closes, so it is forgotten after this many lines without a trace. */
export const PATIENCE = 32;
const IN_NAME = byteSet(/[\w?!]/);
const PROMISES_MORE = byteSet(/[,:>[{(]/);
/** What a log's own text seldom starts with, unlike a name or a `[tag]`. */
const DATA = /^(?:[{("':]|[ub]["']|\[(?![\w-]+[\] ]))/;
/** As in `Get "/a": dial tcp`. */
const PROSE = /^\s*\w+ +[\w{]/;

/**
 * How sure it is that a hash is open:
 *
 * - `open`: its lines could not be joined
 * - `opening`: the same for a `{` that ended its line, and may have started no hash
 * - `closed`: it seemed to close, but is damaged
 */
type HashState = "open" | "opening" | "closed";

/**
 * Finds the rest of a failed hash in lines that cannot be joined to it, as when each starts with
 * its own time or another service's lines come between. Indentation and quoted keys give it away.
 */
export class LooseLines {
  readonly opening: OpeningLine;
  readonly brackets: BracketCounter;
  state: HashState;
  /** Once the log has moved on to other hashes, a key alone is not enough. */
  trustsKeys: boolean;
  #promisesMore: boolean;
  /** Damage can take the comma from the end of a line, so the very next needs no promise. */
  #followsPart = false;
  #quietLines = 0;

  /** `lastByte` ended the hash's last line. */
  constructor(opening: OpeningLine, brackets: BracketCounter, state: HashState, lastByte: number) {
    this.opening = opening;
    this.brackets = brackets;
    this.state = state;
    this.trustsKeys = state !== "closed";
    this.#promisesMore = state === "closed" || PROMISES_MORE[lastByte] === 1;
  }

  /** Where the hash goes on in a line that is laid out as a part of it, or -1. */
  findRest(line: CurrentLine, markerEnd: number): number {
    const { bytes, start } = line;
    const rest = this.state === "open"
      ? this.opening.findRestAfterPrefix(bytes, start, markerEnd)
      : -1;
    if (rest >= 0) return rest;
    const offset = this.#findIndented(line.head, markerEnd < 0 ? -1 : markerEnd - start);
    if (offset < 0) return -1;
    const isHash = this.state !== "opening" ||
      classifyContents(bytes, start + offset) === "yes" ||
      (this.#quietLines === 0 && this.opening.isRepeatedBefore(line.head, offset));
    return isHash ? start + offset : -1;
  }

  /** Where the first key between `at` and `end` ends, or -1. No key starts before `text`. */
  findKeyEnd(bytes: Uint8Array, text: number, at: number, end: number): number {
    for (; this.trustsKeys && at < end; at++) {
      const isArrow = bytes[at] === EQUALS && bytes[at + 1] === GREATER;
      if (!isArrow && bytes[at] !== COLON) continue;
      const keyEnd = isArrow ? at + 2 : at + 1;
      if (followsKey(bytes, text, at) && !PROSE.test(lookAhead(bytes, keyEnd, 32))) return keyEnd;
    }
    return -1;
  }

  /** Takes a line's last byte, and its `}` that closed nothing. Returns whether more may come. */
  endLine(lastByte: number, closers: number, wasPart: boolean): boolean {
    const { brackets } = this;
    if (brackets.counted === "logged") brackets.depth -= closers;
    // Damage may have cost it an opening brace.
    if (lastByte === COMMA) brackets.depth = Math.max(brackets.depth, 1);
    if (wasPart || closers > 0 || lastByte === COMMA) {
      this.#promisesMore = PROMISES_MORE[lastByte] === 1;
    }
    this.#followsPart = wasPart;
    this.#quietLines = lastByte === COMMA ? 0 : this.#quietLines + 1;
    return brackets.depth > 0 && this.#quietLines <= PATIENCE;
  }

  #findIndented(head: Uint8Array, markerEnd: number): number {
    const { opening } = this;
    const first = opening.findDeeper(head, markerEnd, 1);
    if (first < 0 || first >= head.length) return -1;
    if (!DATA.test(lookAhead(head, first, Math.min(32, head.length - first)))) {
      const mayGoOn = opening.isLaidOut && (this.#promisesMore || this.#followsPart);
      // One space more may only pad a level, as in ` INFO`.
      return mayGoOn ? opening.findDeeper(head, markerEnd, 2) : -1;
    }
    // The next hash of a list stands under the first.
    const mayBeNext = head[first] === OPEN_BRACE &&
      (opening.isLaidOut
        ? first === opening.offset && this.state === "closed"
        : first <= opening.offset);
    return !mayBeNext && (opening.isLaidOut || this.#promisesMore) ? first : -1;
  }
}

/** Whether a quoted key or a symbol stands before the `:` or `=>` at `mark`. */
function followsKey(bytes: Uint8Array, text: number, mark: number): boolean {
  // A long line keeps no more of what has been read.
  const floor = Math.max(text, mark - EXCERPT_REACH);
  let at = mark - 1;
  while (at > floor && bytes[at] === SPACE) at--;
  if (at >= floor && isQuote(bytes[at]!)) return true;
  while (at > floor && IN_NAME[bytes[at]!]) at--;
  return bytes[mark] === EQUALS && bytes[at] === COLON && bytes[at - 1] !== COLON &&
    IN_NAME[bytes[at + 1]!] === 1;
}
