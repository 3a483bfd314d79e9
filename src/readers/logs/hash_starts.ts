/** Tells by its first key whether a `{` in a log starts a hash or is ordinary text. */

import * as ascii from "../../bytes/ascii.ts";
import { isLineEnd } from "../../input/lines.ts";
import { findClosingQuote, hasStringPrefix, isQuote, lookAhead } from "../../parser/characters.ts";
import { COMMENT_REACH, skipBlanks, startsComment } from "../../parser/comments.ts";
import { isSplitAt } from "../../parser/literals/pretty_printed.ts";
import { skipMethodName, skipScriptName } from "../../parser/literals/symbols.ts";
import { ORDERED_DICT, PAIRS } from "../../parser/python_containers.ts";

const { CLOSE_BRACE, COLON, OPEN_BRACE, OPEN_PAREN, byteSet, hasText } = ascii;

const STARTS_RARE_KEY = byteSet(/[-\d:#[(</.A-Z]/);
/**
 * A key that is a number, an operator symbol, a class, a date, an object or an array. Python has
 * `{1: …}` and `{(1, 2): …}`.
 */
const RARE_KEY =
  /^(?:(?:[-:.\w]|[:/]\S)[^\s{}]*?\s*=>|(?:[-\d[(]|#<|[A-Z][a-z]{2}, \d)[^{}]*?=>|-?\d[\d.]*: |(?:[A-Z]\w*\(|[(<]|\[Symbol\()[^{}]*?[)>\]]: )/;

/** Whether a `{` starts a hash. It is "unknown" if the line ends before that can be told. */
type HashStart = "yes" | "no" | "unknown";

/** Classifies the text after a `{`. A hash has `}` there, or a key with its `=>` or `:`. */
export function classifyContents(bytes: Uint8Array, at: number): HashStart {
  const key = skipBlanks(bytes, at, COMMENT_REACH);
  if (bytes[key] === CLOSE_BRACE) return "yes";
  if (isLineEnd(bytes[key]!)) return "unknown";
  if (startsComment(bytes, key)) return isShortComment(bytes, key) ? "unknown" : "yes";
  const end = skipKey(bytes, key);
  const next = skipBlanks(bytes, end, COMMENT_REACH);
  if (isQuote(bytes[key]!) && startsComment(bytes, next)) return "yes";
  const isString = isQuote(bytes[key]!) || hasStringPrefix(bytes, key);
  // `pp` splits a key after each line break in it.
  const isLabel = isString
    ? bytes[next] === COLON || (isSplitAt(bytes, end) && hasText(bytes, end - 3, "\\n"))
    : bytes[end] === COLON && bytes[key] !== COLON && !hasText(bytes, end, "::") &&
      !hasText(bytes, end, "://");
  if (end > key && (isLabel || hasText(bytes, next, "=>"))) return "yes";
  return STARTS_RARE_KEY[bytes[key]!] && RARE_KEY.test(lookAhead(bytes, key, 160)) ? "yes" : "no";
}

/**
 * Whether the comment at `at` soon ends its line and contains no `{`. Any other comment is taken as
 * the start of a hash, so that what it hides is not skipped silently.
 */
function isShortComment(bytes: Uint8Array, at: number): boolean {
  const limit = at + COMMENT_REACH / 2;
  while (at < limit && bytes[at] !== OPEN_BRACE && !isLineEnd(bytes[at]!)) at++;
  return isLineEnd(bytes[at]!);
}

/** Whether the `[` of `OrderedDict([(` is at `at`. */
function startsPairs(bytes: Uint8Array, at: number): boolean {
  return bytes[at + 1] === OPEN_PAREN && hasText(bytes, at - ORDERED_DICT.length, PAIRS.opener);
}

export function mayStartHash(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === OPEN_BRACE || startsPairs(bytes, at);
}

/** How far `classifyStart` may have to read, give or take a few tokens. */
export function skipFirstKey(bytes: Uint8Array, brace: number): number {
  return skipKey(bytes, skipBlanks(bytes, brace + 1, COMMENT_REACH));
}

/** Like `classifyContents`, given the position of the `{`, or of an `OrderedDict`'s `[`. */
export function classifyStart(bytes: Uint8Array, at: number): HashStart {
  return bytes[at] === OPEN_BRACE ? classifyContents(bytes, at + 1) : "yes";
}

/** Where the string, symbol or name at `at` ends, or its line if that comes first. */
function skipKey(bytes: Uint8Array, at: number): number {
  const name = bytes[at] === COLON || hasStringPrefix(bytes, at) ? at + 1 : at;
  if (!isQuote(bytes[name]!)) {
    return Math.max(skipMethodName(bytes, name), skipScriptName(bytes, name));
  }
  const end = findClosingQuote(bytes, name);
  return isLineEnd(bytes[end]!) ? end : end + 1;
}

/** The first `{` from `at` on that is known to start a hash, or -1. */
export function findHash(bytes: Uint8Array, at: number): number {
  for (; !isLineEnd(bytes[at]!); at++) {
    if (bytes[at] === OPEN_BRACE && classifyContents(bytes, at + 1) === "yes") return at;
  }
  return -1;
}
