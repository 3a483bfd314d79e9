/** Reads JSON's numbers, and converts Ruby's other notations to JSON. */

import { byteSet, CASE_BIT, DOT, isDigit, LOWER_E, MINUS, PLUS, ZERO } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { decode } from "../../bytes/utf8.ts";
import { quoted } from "../../printable.ts";
import { lookAhead } from "../characters.ts";
import { syntaxFault } from "../faults.ts";

const IN_NUMBER = byteSet(/[\w.+-]/);
const DECIMAL = /^(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?$/i;
const OTHER_BASE = /^0(?:x[\da-f]+|b[01]+|o?[0-7]+|d\d+)$/i;
const LEADING_ZERO = /^[-+]?0[\d_][\w.+-]*/;
const STRAY_UNDERSCORE = /(?<!\d)_|_(?!\d)/;
const STRAY_HEX_UNDERSCORE = /(?<![\da-f])_|_(?![\da-f])/i;
/** Changing base takes more than linear time. Numbers in JSON's own spelling have no limit. */
const MAX_REWRITTEN = 1_000_000;

function skipDigits(bytes: Uint8Array, at: number): number {
  while (isDigit(bytes[at]!)) at++;
  return at;
}

/** Where the number at `start` ends if it is spelled as in JSON and is the whole token, else -1. */
export function skipJsonNumber(bytes: Uint8Array, start: number): number {
  const digits = bytes[start] === MINUS ? start + 1 : start;
  let at = bytes[digits] === ZERO ? digits + 1 : skipDigits(bytes, digits);
  if (at === digits) return -1;
  if (bytes[at] === DOT && isDigit(bytes[at + 1]!)) at = skipDigits(bytes, at + 1);
  if ((bytes[at]! | CASE_BIT) === LOWER_E) {
    const exponent = bytes[at + 1] === MINUS || bytes[at + 1] === PLUS ? at + 2 : at + 1;
    if (isDigit(bytes[exponent]!)) at = skipDigits(bytes, exponent);
  }
  return IN_NUMBER[bytes[at]!] === 1 ? -1 : at;
}

/** Throws if the number has a leading zero. Read as octal, the postcode 01234 would become 668. */
export function refuseLeadingZero(bytes: Uint8Array, start: number): void {
  const written = bytes[start] === ZERO || bytes[start + 1] === ZERO
    ? LEADING_ZERO.exec(lookAhead(bytes, start, 64))?.[0]
    : undefined;
  if (written === undefined) return;
  const reason = `a number in JSON cannot start with a zero, found ${quoted(written)}`;
  throw syntaxFault(start, reason, "put it in quotes to keep it as written");
}

/** Writes the Ruby number at `start` to `out` as JSON, and returns where it ends. */
export function writeNumber(out: ByteBuffer, bytes: Uint8Array, start: number): number {
  let end = start;
  while (IN_NUMBER[bytes[end]!]) end++;
  if (end - start > MAX_REWRITTEN) {
    const reason = `a number over ${MAX_REWRITTEN} characters must be spelled as in JSON`;
    throw syntaxFault(start, reason);
  }
  const written = decode(bytes, start, end);
  const magnitude = toDecimal(written.replace(/^[-+]/, ""));
  if (magnitude === undefined) {
    const what = /\d\.[a-z]/i.test(written) ? "a value, found the call" : "a number, found";
    const reason = `expected ${what} ${quoted(written)}`;
    throw syntaxFault(start, reason, "put it in quotes if it is text");
  }
  out.pushAscii(written.startsWith("-") ? `-${magnitude}` : magnitude);
  return end;
}

function toDecimal(written: string): string | undefined {
  if ((/^0x/i.test(written) ? STRAY_HEX_UNDERSCORE : STRAY_UNDERSCORE).test(written)) return;
  const digits = written.replaceAll("_", "");
  if (DECIMAL.test(digits)) return digits;
  if (!OTHER_BASE.test(digits)) return;
  return BigInt(digits.replace(/^0(?=\d)/, "0o").replace(/^0d/i, "")).toString();
}
