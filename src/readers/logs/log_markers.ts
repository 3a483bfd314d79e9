import { byteSet, COLON, isLetter, OPEN_BRACE, OPEN_PAREN } from "../../bytes/ascii.ts";
import { isContinuation, shortCodePoint } from "../../bytes/utf8.ts";
import { type LineMarker, Marking } from "../../engine/marking.ts";
import { isLineEnd } from "../../input/lines.ts";
import { hasKeyword, KEYWORD, lookAhead, skipSpaces } from "../../parser/characters.ts";
import { mayStartHash } from "./hash_starts.ts";

/** The text that shows where an instruction starts in a line of a log. */
export interface LogMarker extends LineMarker {
  /** Where the instruction starts if the marker is at `at`, else -1. */
  match(bytes: Uint8Array, lineStart: number, at: number): number;
}

/** After these, `populate` is part of a name, a path or a method call. */
const JOINS_WORD = byteSet(/[\w/\\.#@$-]/);

const ARGUMENT_START = new RegExp(
  "^(?:" + [
    String.raw`[[{"'“‘]|%[iw][^\w\s]`,
    String.raw`:[^\s\d:()]`,
    // A label, but not the scheme of a URL.
    String.raw`[\p{L}_][\p{L}\p{M}\w]*[?!]?:(?![/:]|(?!true|false|nil)\p{L})`,
    // A number only as a key, so that "will populate 500 rows" is prose.
    String.raw`(?:[-+]?\d[\w.]*|nil|true|false)\s*=>`,
  ].join("|") + ")",
  "u",
);

function isInsideWord(bytes: Uint8Array, lineStart: number, at: number): boolean {
  if (at === lineStart) return false;
  let before = at - 1;
  if (bytes[before]! < 0x80) return JOINS_WORD[bytes[before]!] === 1;
  while (before > lineStart && before > at - 3 && isContinuation(bytes[before]!)) before--;
  const code = shortCodePoint(bytes, before);
  return code >= 0 && /\p{L}/u.test(String.fromCharCode(code));
}

function argumentFollows(bytes: Uint8Array, wordEnd: number): boolean {
  let at = skipSpaces(bytes, wordEnd);
  if (bytes[at] === OPEN_PAREN) {
    at = skipSpaces(bytes, at + 1);
    if (isLineEnd(bytes[at]!)) return true;
  } else if (at === wordEnd) {
    return false;
  }
  if (bytes[at] === OPEN_BRACE || (bytes[at] === COLON && isLetter(bytes[at + 1]!))) return true;
  return ARGUMENT_START.test(lookAhead(bytes, at));
}

/** `populate` as a word of its own, followed by the start of an argument. */
export const KEYWORD_MARKER: LogMarker = {
  marking: Marking.WORD,
  text: new TextEncoder().encode(KEYWORD),
  match(bytes, lineStart, at) {
    const matches = hasKeyword(bytes, at) && !isInsideWord(bytes, lineStart, at) &&
      argumentFollows(bytes, at + KEYWORD.length);
    return matches ? at : -1;
  },
};

export function textMarker(text: string, marking: number): LogMarker {
  const marker = new TextEncoder().encode(text);
  return {
    marking,
    text: marker,
    match(bytes, _lineStart, at) {
      for (let i = 0; i < marker.length; i++) if (bytes[at + i] !== marker[i]) return -1;
      return at + marker.length;
    },
  };
}

/** Matches the possible start of a hash. A search for a lone `{` stops at `[(` as well. */
export const BRACE_MARKER: LogMarker = {
  marking: Marking.FIRST_HASH,
  text: Uint8Array.of(OPEN_BRACE),
  match: (bytes, _lineStart, at) => mayStartHash(bytes, at) ? at : -1,
};
