/** Finds the end of an unquoted symbol or label. */

import { AT_SIGN, BANG, DOLLAR, EQUALS, GREATER, isDigit, QUESTION } from "../../bytes/ascii.ts";
import { lookAhead, skipName, skipSymbolName } from "../characters.ts";

const OPERATOR = String.raw`\[\]=?|\*\*?|[-+!~]@?|![=~]|<=>|<[<=]?|>[>=]?|===?|=~|[/%&|^\x60]`;
/** An operator directly followed by `=>`, so that `:>=>1` has the key `>` and not `>=`. */
const OPERATOR_KEY = new RegExp(String.raw`^(?:${OPERATOR})(?==>(?!\s*(?:[,\])}]|#(?!<)|=>|$)))`);
const OPERATOR_ALONE = new RegExp(`^(?:![=~]|${OPERATOR})`);
const SPECIAL_GLOBAL = /^\$(?:\d+|-\w|[~*$?!@/\\;,.=:<>"&`'+])/;

/** Where the name that starts at `at` ends, with its `?`, `!` or `=`; `at` if there is none. */
export function skipMethodName(bytes: Uint8Array, at: number): number {
  if (isDigit(bytes[at]!)) return at;
  const end = skipSymbolName(bytes, at);
  if (end === at) return at;
  const suffix = bytes[end];
  const isSetter = suffix === EQUALS && bytes[end + 1] !== GREATER;
  return suffix === QUESTION || suffix === BANG || isSetter ? end + 1 : end;
}

/** Like `skipMethodName`, for a JavaScript key, which may contain `$`. */
export function skipScriptName(bytes: Uint8Array, at: number): number {
  let end = isDigit(bytes[at]!) ? at : skipName(bytes, at);
  while (bytes[end] === DOLLAR) end = skipName(bytes, end + 1);
  return end;
}

/** Like `skipMethodName`, for a variable such as `@a` or `$1`, or an operator. */
export function skipSigilName(bytes: Uint8Array, at: number): number {
  if (bytes[at] === AT_SIGN || bytes[at] === DOLLAR) {
    const name = bytes[at] === AT_SIGN && bytes[at + 1] === AT_SIGN ? at + 2 : at + 1;
    const end = skipName(bytes, name);
    if (end > name && !isDigit(bytes[name]!)) return end;
  }
  const text = lookAhead(bytes, at, 32);
  const match = OPERATOR_KEY.exec(text) ?? OPERATOR_ALONE.exec(text) ?? SPECIAL_GLOBAL.exec(text);
  return at + (match?.[0].length ?? 0);
}
