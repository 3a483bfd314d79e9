/**
 * Checks TOML for what its parser does not survive or does not notice. The parser recurses on
 * nesting, passes all characters of a token as the arguments of one call, and takes about a
 * kilobyte for each token.
 */

import { syntaxFault } from "../parser/faults.ts";
import { Fault } from "../rejection.ts";
import { MAX_DEPTH, pastDepthLimit } from "./document_writer.ts";

/** The most characters of one token that the parser is given. */
export const MAX_TOKEN_LENGTH = 30_000;
const MAX_TOKENS = 1_000_000;

const TOKEN = /#[^\n]*|"""|'''|[\w:+-]+|[^ \t\r]/g;
/** For each opening delimiter, the escapes to step over and what ends the string. */
const IN_STRING: Readonly<Record<string, RegExp>> = {
  '"': /\\.|["\n]/g,
  "'": /['\n]/g,
  '"""': /\\.|"{3,5}/g,
  "'''": /'{3,5}/g,
};

/** Where a string is written, with its delimiters. */
export interface StringToken {
  start: number;
  end: number;
  delimiter: string;
}

/** Throws if the text is past a limit. Returns the strings that are too long for the parser. */
export function checkLimits(text: string): StringToken[] {
  const bareReturn = text.search(/\r(?!\n)/);
  if (bareReturn >= 0) throw syntaxFault(bareReturn, "a line must end in LF or CRLF, not CR alone");
  const longStrings: StringToken[] = [];
  let [tokens, brackets, dots] = [0, 0, 0];
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(text));) {
    const { 0: token, index: start } = match;
    if (token[0] === '"' || token[0] === "'") {
      const end = TOKEN.lastIndex = findStringEnd(text, TOKEN.lastIndex, token);
      const isClosed = text.startsWith(token, end - token.length);
      if (end - start > MAX_TOKEN_LENGTH && isClosed) {
        longStrings.push({ start, end, delimiter: token });
      }
    } else if (token.length > MAX_TOKEN_LENGTH && token[0] !== "#") {
      throw syntaxFault(start, `only a string may have more than ${MAX_TOKEN_LENGTH} characters`);
    }
    if (token === "[" || token === "{") brackets++;
    else if (token === "]" || token === "}") brackets--;
    else if (token === ".") dots++;
    else if ("=,\n".includes(token)) dots = 0;
    if (Math.max(brackets, dots) > MAX_DEPTH) throw pastDepthLimit(start);
    if (token !== "\n" && ++tokens > MAX_TOKENS) {
      const reason = `a TOML document may have at most ${MAX_TOKENS} keys, values and signs`;
      throw new Fault({ code: "max-bytes", reason, hint: "split it into several files" }, start);
    }
  }
  return longStrings;
}

function findStringEnd(text: string, at: number, delimiter: string): number {
  const pattern = IN_STRING[delimiter]!;
  pattern.lastIndex = at;
  for (let match; (match = pattern.exec(text));) {
    if (match[0][0] !== "\\") return pattern.lastIndex;
  }
  return text.length;
}
