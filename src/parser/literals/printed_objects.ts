/** What Python and Node print in place of a value that has no literal. It becomes a string. */

import * as ascii from "../../bytes/ascii.ts";
import { isLineEnd } from "../../input/lines.ts";
import { Fault } from "../../rejection.ts";
import { ALL_BRACKETS, findClosingQuote, opensQuote, skipMatch } from "../characters.ts";
import { syntaxFault } from "../faults.ts";

const { CLOSE_PAREN, GREATER, LESS, OPEN_BRACKET, byteSet, isLetter } = ascii;

/** Any other call, such as `params.fetch("id")`, is quoted code. */
const CALL = /^(?:datetime\.[\w.]+|(?:new )?(?:[A-Za-z_]\w*(?:\.|::))*[A-Z]\w*)(?=\()/;
const NOT_FINITE = /^(?:-?inf|nan)(?=\s*(?:[,\]})]|$))/;
const NODE_MARK =
  /^\[(?:Circular \*\d+|(?:Async)?(?:Generator)?Function(?:: [^\s"':[\]{}][^"'[\]{}]*| \(anonymous\))|Object: null prototype)\]/;
/** These are arrays of one class in Ruby. */
const NODE_ELISION = /^\[(?:Object|Array|Circular|Getter|Setter|Getter\/Setter)\]/;
const BEFORE_ARROWHEAD = byteSet(/[= -]/);

/** Where `Decimal('1.5')`, `<Mode.ON: 1>` or `inf` at `at` ends; -1 if there is none. */
export function skipPrintedObject(bytes: Uint8Array, at: number): number {
  if (bytes[at] === LESS) return startsAngles(bytes, at) ? skipEnclosed(bytes, at) : -1;
  const nameEnd = skipMatch(CALL, bytes, at, 128);
  return nameEnd < 0 ? skipMatch(NOT_FINITE, bytes, at, 16) : skipEnclosed(bytes, nameEnd);
}

/** The same for `[Function: f]` and its like, and for `[Object]` where `isNodes` agrees. */
export function skipNodeMark(bytes: Uint8Array, at: number, isNodes: () => boolean): number {
  if (bytes[at] !== OPEN_BRACKET || !isLetter(bytes[at + 1]!)) return -1;
  const end = skipMatch(NODE_ELISION, bytes, at, 16);
  return end < 0 ? skipMatch(NODE_MARK, bytes, at) : isNodes() ? end : -1;
}

export function followsColon(bytes: Uint8Array, at: number): boolean {
  return bytes[bytes[at - 1] === ascii.SPACE ? at - 2 : at - 1] === ascii.COLON;
}

function startsAngles(bytes: Uint8Array, at: number): boolean {
  return isLetter(bytes[at + 1]!) || bytes[at + 1] === ascii.UNDERSCORE;
}

/** Where what the `(` or `<` at `open` encloses ends. It may hold anything whose brackets match. */
function skipEnclosed(bytes: Uint8Array, open: number): number {
  const isAngled = bytes[open] === LESS;
  let brackets = 0;
  let angles = 0;
  let at = open;
  for (; !isLineEnd(bytes[at]!); at++) {
    const byte = bytes[at]!;
    if (opensQuote(bytes, at) && isLineEnd(bytes[at = findClosingQuote(bytes, at)]!)) break;
    brackets += ALL_BRACKETS[byte]!;
    if (brackets < 0 || (brackets === 0 && !isAngled && byte !== CLOSE_PAREN)) break;
    if (isAngled && brackets === 0) {
      if (byte === LESS && startsAngles(bytes, at)) angles++;
      else if (byte === GREATER && !BEFORE_ARROWHEAD[bytes[at - 1]!]) angles--;
    }
    if (brackets === 0 && angles === 0) return at + 1;
  }
  const reason = `the \`${isAngled ? "<" : "("}\` is never closed`;
  // Reading goes on from the fault, so nothing is searched twice.
  throw isLineEnd(bytes[at]!)
    ? new Fault({ code: "unfinished", reason }, open)
    : syntaxFault(at, reason);
}
