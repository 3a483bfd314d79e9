/** What Python and Node print in place of a value that has no literal. It becomes a string. */

import * as ascii from "../../bytes/ascii.ts";
import { isLineEnd } from "../../input/lines.ts";
import { Fault } from "../../rejection.ts";
import { ALL_BRACKETS, findClosingQuote, opensQuote, skipMatch } from "../characters.ts";
import { syntaxFault } from "../faults.ts";

const { CLOSE_PAREN, GREATER, LESS, OPEN_BRACKET, byteSet, isLetter } = ascii;

/** A constructor call. Any other call, such as `params.fetch("id")`, is quoted source code. */
const CALL = /^(?:datetime\.[\w.]+|(?:new )?(?:[A-Za-z_]\w*(?:\.|::))*[A-Z]\w*)(?=\()/;
const NOT_FINITE = /^(?:-?inf|nan)(?=\s*(?:[,\]})]|$))/;
const NODE_PLACEHOLDER =
  /^\[(?:Circular \*\d+|(?:Async)?(?:Generator)?Function(?:: [^\s"':[\]{}][^"'[\]{}]*| \(anonymous\))|Object: null prototype)\]/;
/** Node's placeholders that are ambiguous: in Ruby, each is an array that holds one class. */
const AMBIGUOUS_PLACEHOLDER = /^\[(?:Object|Array|Circular|Getter|Setter|Getter\/Setter)\]/;
const BEFORE_ARROWHEAD = byteSet(/[= -]/);

/** Where `Decimal('1.5')`, `<Mode.ON: 1>` or `inf` at `at` ends; -1 if there is none. */
export function skipPrintedObject(bytes: Uint8Array, at: number): number {
  if (bytes[at] === LESS) return startsAngles(bytes, at) ? skipEnclosed(bytes, at) : -1;
  const nameEnd = skipMatch(CALL, bytes, at, 128);
  return nameEnd < 0 ? skipMatch(NOT_FINITE, bytes, at, 16) : skipEnclosed(bytes, nameEnd);
}

/**
 * Where a placeholder such as `[Function: f]` ends, or -1. An ambiguous one such as `[Object]`
 * counts only if `isNode` says so.
 */
export function skipPlaceholder(bytes: Uint8Array, at: number, isNode: () => boolean): number {
  if (bytes[at] !== OPEN_BRACKET || !isLetter(bytes[at + 1]!)) return -1;
  const end = skipMatch(AMBIGUOUS_PLACEHOLDER, bytes, at, 16);
  return end < 0 ? skipMatch(NODE_PLACEHOLDER, bytes, at) : isNode() ? end : -1;
}

export function followsColon(bytes: Uint8Array, at: number): boolean {
  return bytes[bytes[at - 1] === ascii.SPACE ? at - 2 : at - 1] === ascii.COLON;
}

function startsAngles(bytes: Uint8Array, at: number): boolean {
  return isLetter(bytes[at + 1]!) || bytes[at + 1] === ascii.UNDERSCORE;
}

/** Finds the end of the `(…)` or `<…>` at `open`, which may hold anything whose brackets match. */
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
