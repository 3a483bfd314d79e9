/** What `pp`, awesome_print, `pprint` and Node add when they lay a value out over several lines. */

import {
  BACKTICK,
  EQUALS,
  GREATER,
  hasText,
  OPEN_BRACKET,
  PLUS,
  QUOTE,
  SPACE,
} from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { findLineEnd, isLineEnd } from "../../input/lines.ts";
import { Kind } from "../../tape/tape.ts";
import { isQuote, skipMatch, skipSpaces } from "../characters.ts";
import { Dialect } from "../dialect.ts";
import { unexpected } from "../faults.ts";
import type { ObjectEnd } from "./inspected_objects.ts";
import { writeText } from "./json_text.ts";
import { writeString } from "./strings.ts";

/** An index such as `[0] `. What follows it tells it from an array that holds one number. */
const INDEX = /^\[ *\d+\] (?=[^\s,\]})=#\\/]|#<|\/[^/*]|\/\/[mixnu]*,)/;

/** Skips the `[0] ` with which awesome_print starts an item's line. */
export function skipIndex(bytes: Uint8Array, at: number): number {
  return bytes[at] === OPEN_BRACKET ? Math.max(at, skipMatch(INDEX, bytes, at, 24)) : at;
}

/** A scalar that has begun on an earlier line. */
export interface OpenScalar {
  readonly kind: number;
  /** What the error message says is missing if no further line comes. */
  readonly missing: string;
  /** Adds this line's part to `out`. Returns where the scalar ends, or -1 if it goes on. */
  readOn(out: ByteBuffer, bytes: Uint8Array, at: number, dialect: number): number;
}

/** Whether `+` follows the string that ends at `at`, and then a string or the line's end. */
export function isSplitAt(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== SPACE || bytes[at + 1] !== PLUS) return false;
  const next = bytes[skipSpaces(bytes, at + " +".length)]!;
  return next === QUOTE || isLineEnd(next);
}

/** Whether `byte` opens a piece of a split string. Node chooses the quotes for each piece. */
export function startsPiece(byte: number, dialect: number): boolean {
  return dialect === Dialect.SCANNED ? isQuote(byte) || byte === BACKTICK : byte === QUOTE;
}

/** A string whose pieces are joined by `+`, as `pp` and Node print one. */
export const SPLIT_STRING: OpenScalar = {
  kind: Kind.STRING,
  missing: "the string that its `+` promises",
  readOn(out, bytes, at, dialect) {
    if (!startsPiece(bytes[at]!, dialect)) throw unexpected(bytes, at, "a string after `+`");
    while (startsPiece(bytes[at]!, dialect)) {
      const end = writeString(out, bytes, at, dialect, bytes[at] === BACKTICK);
      if (!isSplitAt(bytes, end)) return end;
      at = skipSpaces(bytes, end + " +".length);
    }
    return -1;
  },
};

/** Whether the string that ends at `at` may go on: `pprint` breaks one after white space in it. */
export function isWrappedAt(bytes: Uint8Array, at: number): boolean {
  return isLineEnd(bytes[at]!) && (bytes[at - 2] === SPACE || hasText(bytes, at - 3, "\\n"));
}

/** A string whose pieces simply follow each other line by line, as `pprint` prints one. */
export const WRAPPED_STRING: OpenScalar = {
  kind: Kind.STRING,
  missing: "its closing bracket",
  readOn(out, bytes, at, dialect) {
    if (!isQuote(bytes[at]!)) return at;
    const end = writeString(out, bytes, at, dialect, true);
    return isWrappedAt(bytes, end) ? -1 : end;
  },
};

/** An object that spans lines. They are joined as `inspect` would have printed them. */
export function openObject(objectEnd: ObjectEnd): OpenScalar {
  return {
    kind: Kind.INSPECTED,
    missing: `the end of its ${objectEnd.opener}`,
    readOn(out, bytes, at) {
      const last = out.bytes[out.length - 1];
      const followsEquals = last === EQUALS ||
        (last === GREATER && out.bytes[out.length - 2] === EQUALS);
      if (!followsEquals && last !== OPEN_BRACKET && bytes[at] !== GREATER) out.push(SPACE);
      const end = objectEnd.find(bytes, at);
      writeText(out, bytes, at, end < 0 ? findLineEnd(bytes, at) : end);
      return end;
    },
  };
}
