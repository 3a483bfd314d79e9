import * as ascii from "../../bytes/ascii.ts";
import { isQuote, lookAhead } from "../../parser/characters.ts";
import type { BracketCounter } from "../bracket_counter.ts";
import type { CurrentLine } from "../current_line.ts";
import { EXCERPT_REACH } from "../place.ts";
import { classifyContents } from "./hash_starts.ts";
import type { OpeningLine } from "./opening_line.ts";

const { COLON, COMMA, EQUALS, GREATER, OPEN_BRACE, SPACE, byteSet } = ascii;

/** A truncated hash never closes, so it is forgotten after this many lines with no sign of it. */
export const MAX_QUIET_LINES = 32;
const IN_NAME = byteSet(/[\w?!]/);
const EXPECTS_MORE = byteSet(/[,:>[{(]/);
/** The start of data. Ordinary log text more often starts with a name or a `[tag]`. */
const DATA = /^(?:[{("':]|[ub]["']|\[(?![\w-]+[\] ]))/;
/** Words after a colon, as in `Get "/a": dial tcp`, show that it does not end a key. */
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
 * Finds the rest of a failed hash in lines that cannot be joined to it, as when each has its own
 * timestamp or another service's lines come between. It goes by indentation and quoted keys, so
 * that a nested hash in those lines is not mistaken for an instruction.
 */
export class FailedHash {
  readonly opening: OpeningLine;
  readonly brackets: BracketCounter;
  state: HashState;
  /** Whether a key alone marks a line as part of the hash. It does not once another hash starts. */
  trustsKeys: boolean;
  #expectsMore: boolean;
  /**
   * Whether the last line was part of the hash. If so, this one may be, even after a lost comma.
   */
  #followsPart = false;
  #quietLines = 0;

  /** `lastByte` ended the hash's last line. */
  constructor(opening: OpeningLine, brackets: BracketCounter, state: HashState, lastByte: number) {
    this.opening = opening;
    this.brackets = brackets;
    this.state = state;
    this.trustsKeys = state !== "closed";
    this.#expectsMore = state === "closed" || EXPECTS_MORE[lastByte] === 1;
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

  /** `closers` counts the line's unmatched `}`. Returns whether more of the hash may come. */
  endLine(lastByte: number, closers: number, wasPart: boolean): boolean {
    const { brackets } = this;
    if (brackets.counted === "logged") brackets.depth -= closers;
    // The hash may have lost an opening brace, so a trailing comma keeps it open.
    if (lastByte === COMMA) brackets.depth = Math.max(brackets.depth, 1);
    if (wasPart || closers > 0 || lastByte === COMMA) {
      this.#expectsMore = EXPECTS_MORE[lastByte] === 1;
    }
    this.#followsPart = wasPart;
    this.#quietLines = lastByte === COMMA ? 0 : this.#quietLines + 1;
    return brackets.depth > 0 && this.#quietLines <= MAX_QUIET_LINES;
  }

  #findIndented(head: Uint8Array, markerEnd: number): number {
    const { opening } = this;
    const first = opening.findDeeper(head, markerEnd, 1);
    if (first < 0 || first >= head.length) return -1;
    if (!DATA.test(lookAhead(head, first, Math.min(32, head.length - first)))) {
      const mayGoOn = opening.isPrettyPrinted && (this.#expectsMore || this.#followsPart);
      // One space more may only pad a level, as in ` INFO`.
      return mayGoOn ? opening.findDeeper(head, markerEnd, 2) : -1;
    }
    // The next hash of a list stands under the first.
    const mayBeNext = head[first] === OPEN_BRACE &&
      (opening.isPrettyPrinted
        ? first === opening.offset && this.state === "closed"
        : first <= opening.offset);
    return !mayBeNext && (opening.isPrettyPrinted || this.#expectsMore) ? first : -1;
  }
}

/** Whether a quoted key or a symbol stands before the `:` or `=>` at `mark`. */
function followsKey(bytes: Uint8Array, text: number, mark: number): boolean {
  // Anything further back may have been dropped from a long line.
  const floor = Math.max(text, mark - EXCERPT_REACH);
  let at = mark - 1;
  while (at > floor && bytes[at] === SPACE) at--;
  if (at >= floor && isQuote(bytes[at]!)) return true;
  while (at > floor && IN_NAME[bytes[at]!]) at--;
  return bytes[mark] === EQUALS && bytes[at] === COLON && bytes[at - 1] !== COLON &&
    IN_NAME[bytes[at + 1]!] === 1;
}
