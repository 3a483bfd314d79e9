/** Finds values in an array that the tree stores as JSON text, which is valid and compact. */

import * as ascii from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";

const { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } = ascii;

export const ABSENT = -1;

/** Where an item starts, if the value at `at` is an array that has it. */
export function findItem(json: DataView, at: number, index: number): number {
  const isArray = json.getUint8(at++) === OPEN_BRACKET;
  if (!isArray || json.getUint8(at) === CLOSE_BRACKET) return ABSENT;
  for (; index > 0; index--) {
    at = skipValue(json, at);
    if (json.getUint8(at++) !== COMMA) return ABSENT;
  }
  return at;
}

/** Where the value under a key starts, in the object at `at`. */
export function findMember(json: DataView, at: number, key: ByteBuffer): number {
  if (json.getUint8(at + 1) === CLOSE_BRACE) return ABSENT;
  do {
    const name = at + '{"'.length;
    const value = skipString(json, name) + ":".length;
    if (value - name === key.length + '":'.length && hasBytes(json, name, key)) return value;
    at = skipValue(json, value);
  } while (json.getUint8(at) === COMMA);
  return ABSENT;
}

/** Returns the end of the value at `at`, which must be inside an array or object. */
export function skipValue(json: DataView, at: number): number {
  for (let depth = 0;;) {
    const byte = json.getUint8(at++);
    if (byte === QUOTE) at = skipString(json, at);
    else if (byte === OPEN_BRACKET || byte === OPEN_BRACE) depth++;
    else if (byte === CLOSE_BRACKET || byte === CLOSE_BRACE) depth--;
    if (depth < 0 || (depth === 0 && byte === COMMA)) return at - 1;
  }
}

/** Takes the offset after an opening quote, and returns the offset after the closing one. */
function skipString(json: DataView, at: number): number {
  for (let byte; (byte = json.getUint8(at++)) !== QUOTE;) if (byte === BACKSLASH) at++;
  return at;
}

function hasBytes(json: DataView, at: number, { bytes, length }: ByteBuffer): boolean {
  for (let i = 0; i < length; i++) if (json.getUint8(at + i) !== bytes[i]) return false;
  return true;
}
