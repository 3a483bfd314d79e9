/** Makes JavaScript strings, numbers and constants from the text in a tape or a tree. */

import { ZERO } from "../../bytes/ascii.ts";
import { bytesOf } from "../../bytes/packed_text.ts";
import { decode } from "../../bytes/utf8.ts";
import type { JsonValue } from "../types.ts";
import type { Key } from "./containers.ts";
import { rememberSpelling } from "./number_spellings.ts";
import { TextCache } from "./text_cache.ts";

const SAFE_DIGITS = 15;
const NINE = ZERO + 9;
const strings = new TextCache(decodeString);

/** Decodes and unescapes packed text. */
export function stringAt(words: Int32Array, text: number, length: number): string {
  return strings.get(words, text, length);
}

function decodeString(words: Int32Array, text: number, length: number): string {
  return unescape(decode(bytesOf(words, text, length)));
}

export function unescape(spelling: string): string {
  return spelling.includes("\\") ? JSON.parse(`"${spelling}"`) : spelling;
}

/** A number, `true`, `false` or `null`, which is to become `holder[key]`. */
export function literalAt(
  words: Int32Array,
  text: number,
  length: number,
  holder: object,
  key: Key,
): JsonValue {
  const whole = length <= SAFE_DIGITS ? wholeNumberAt(words, text, length) : -1;
  if (whole >= 0) return whole;
  return literalOf(stringAt(words, text, length), holder, key);
}

/** Like `literalAt`, for text that is already decoded. */
export function literalOf(spelling: string, holder: object, key: Key): JsonValue {
  if (spelling.charCodeAt(0) > NINE) return spelling === "null" ? null : spelling === "true";
  const number = Number(spelling);
  const mayBeTooLarge = Math.abs(number) > Number.MAX_SAFE_INTEGER;
  if (mayBeTooLarge && /^-?\d+$/.test(spelling)) return BigInt(spelling);
  // A long spelling is always stored, since that is cheaper than checking whether it is needed.
  if (spelling.length > SAFE_DIGITS || String(number) !== spelling) {
    rememberSpelling(holder, key, spelling);
  }
  return number;
}

/** Returns -1 unless the text is all digits. */
function wholeNumberAt(words: Int32Array, text: number, length: number): number {
  let number = 0;
  for (let i = 0; i < length; i++) {
    const digit = (words[text + (i >> 2)]! >> i * 8 & 0xff) - ZERO;
    if (digit < 0 || digit > 9) return -1;
    number = number * 10 + digit;
  }
  return number;
}
