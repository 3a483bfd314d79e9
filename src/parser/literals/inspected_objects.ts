/**
 * Finds the end of `#<…>`. Ruby lets a class print anything in there, so this is a heuristic that
 * goes by the neighbours of each character. A quote opens a string only where a value can start,
 * and a `>` ends the object only if the surrounding instruction can continue after it.
 */

import {
  APOSTROPHE,
  BACKSLASH,
  byteSet,
  COLON,
  DOLLAR,
  DOT,
  EQUALS,
  GREATER,
  hasText,
  isLetter,
  LESS,
  MINUS,
  POUND,
  QUOTE,
  SEMICOLON,
  SPACE,
} from "../../bytes/ascii.ts";
import { isLineEnd } from "../../input/lines.ts";
import { ALL_BRACKETS, findClosingQuote, lookAhead, skipSpaces } from "../characters.ts";
import { isSureComment, startsComment } from "../comments.ts";

const BEFORE_VALUE = byteSet(/[ =>[{(:,.]/);
const BEFORE_SYMBOL = byteSet(/[ =[{(]/);
const AFTER_STRING = byteSet(/[ =>\]}):,.;]/);
const AFTER_VALUE = byteSet(/[,\]})]/);
const ANGLE_SYMBOL = /^(?:<=>|>>|<<|[<>]=?|\$[<>])/;
/** What follows a value that is not the last in its object. */
const NEXT_MEMBER = /^(?:,? @|, \w+[?!]?=(?!>))/;
/** How far the longer reading of `:>>` or `:<=>` is tried, so that a line takes linear time. */
const LONG_READING_REACH = 2048;
const UNDECIDED = -2;
const IN_WORD = byteSet(/[\w\x80-\xff]/);

/** Rails before 6.1 prints its parameters without the `#`. */
export function startsObject(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] === LESS) return hasText(bytes, at, "<ActionController::");
  return bytes[at] === POUND && bytes[at + 1] === LESS &&
    (isLetter(bytes[at + 2]!) || bytes[at + 2] === POUND || bytes[at + 2]! >= 0x80);
}

/** Ruby 4 prints `Set[1, 2]`. */
export function startsSet(bytes: Uint8Array, at: number): boolean {
  return hasText(bytes, at, "Set[");
}

/** Finds where one object or set ends, a line at a time. */
export class ObjectEnd {
  readonly opener: "`#<`" | "`Set[`";
  #depth = 0;
  #brackets = 0;

  constructor(bytes: Uint8Array, start: number) {
    this.opener = startsSet(bytes, start) ? "`Set[`" : "`#<`";
  }

  /** Where the object ends, or -1 if the line ends first. */
  find(bytes: Uint8Array, start: number): number {
    const [depth, brackets] = [this.#depth, this.#brackets];
    const end = this.#search(bytes, start, false);
    if (end !== UNDECIDED) return end;
    [this.#depth, this.#brackets] = [depth, brackets];
    return this.#search(bytes, start, true);
  }

  /**
   * `op=:>>` is either the symbol `>>`, or the symbol `>` and the object's end. `takesShort`
   * chooses the second reading. Without it, the result is `UNDECIDED` if the first one finds no
   * end.
   */
  #search(bytes: Uint8Array, start: number, takesShort: boolean): number {
    const isSet = this.opener === "`Set[`";
    let giveUpAt = Infinity;
    for (let at = start; !isLineEnd(bytes[at]!) && at < giveUpAt; at++) {
      const byte = bytes[at]!;
      if (byte === QUOTE || byte === APOSTROPHE) {
        if (at === start || BEFORE_VALUE[bytes[at - 1]!]) at = endOfString(bytes, at);
      } else if (byte === COLON) {
        const symbol = angleSymbolAt(bytes, at);
        at += symbol.length;
        if (this.#brackets > 0 || (symbol !== ">>" && symbol !== "<=>")) continue;
        if (takesShort || closesAll(bytes, at, this.#depth)) at--;
        else giveUpAt = Math.min(giveUpAt, at + LONG_READING_REACH);
      } else if (byte === LESS) {
        if ((this.#depth === 0 && !isSet) || opens(bytes, at)) this.#depth++;
      } else if (byte === GREATER) {
        if (this.#depth > 0 && this.#closes(bytes, at) && --this.#depth === 0 && !isSet) {
          return at + 1;
        }
      } else if (ALL_BRACKETS[byte] !== 0) {
        this.#brackets += ALL_BRACKETS[byte]!;
        if (isSet && this.#brackets === 0) return at + 1;
      }
    }
    return giveUpAt < Infinity ? UNDECIDED : -1;
  }

  #closes(bytes: Uint8Array, at: number): boolean {
    // `pp` breaks a line after the arrow of a hash.
    const breaksPair = this.#brackets > 0 && bytes[at - 1] === EQUALS && isLineEnd(bytes[at + 1]!);
    return !breaksPair && closes(bytes, at, this.#depth + (this.opener === "`Set[`" ? 1 : 0));
  }
}

/** The closing quote, or `open` itself if that is just a stray quote in a message. */
function endOfString(bytes: Uint8Array, open: number): number {
  const end = findClosingQuote(bytes, open);
  return !isLineEnd(bytes[end]!) && AFTER_STRING[bytes[end + 1]!] ? end : open;
}

/** The name of the symbol at `colon` if it is one such as `:>` or `:<=>`, else the empty text. */
function angleSymbolAt(bytes: Uint8Array, colon: number): string {
  const initial = bytes[colon + 1];
  if (initial !== GREATER && initial !== LESS && initial !== DOLLAR) return "";
  const isSymbol = BEFORE_SYMBOL[bytes[colon - 1]!] || hasText(bytes, colon - 2, "=>");
  return isSymbol && ANGLE_SYMBOL.exec(lookAhead(bytes, colon + 1, 3))?.[0] || "";
}

/** Whether the run of `>` at `at` closes exactly the open objects, and no member follows. */
function closesAll(bytes: Uint8Array, at: number, depth: number): boolean {
  let end = at;
  while (end <= at + depth && bytes[end] === GREATER) end++;
  return end === at + depth && closes(bytes, end - 1, 1) &&
    !NEXT_MEMBER.test(lookAhead(bytes, end, 64));
}

function endsValue(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] === SEMICOLON && bytes[at = skipSpaces(bytes, at + 1)] === POUND) return true;
  return AFTER_VALUE[bytes[at]!] === 1 || isLineEnd(bytes[at]!);
}

function opens(bytes: Uint8Array, at: number): boolean {
  return startsObject(bytes, at - 1) || isLetter(bytes[at + 1]!);
}

function closes(bytes: Uint8Array, at: number, depth: number): boolean {
  const next = skipSpaces(bytes, at + 1);
  if (endsValue(bytes, next)) return true;
  const before = bytes[at - 1];
  if (before === EQUALS || before === MINUS || before === SPACE) return bytes[at + 1] === GREATER;
  if (depth > 1) return !IN_WORD[bytes[at + 1]!];
  return hasText(bytes, next, "=>") || bytes[next] === POUND || bytes[next] === BACKSLASH ||
    (bytes[next] === DOT && bytes[next + 1] === DOT) ||
    (startsComment(bytes, next) && isSureComment(bytes, next));
}
