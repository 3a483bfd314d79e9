/** The parser's errors and their messages. */

import { NUL } from "../bytes/ascii.ts";
import { characterLength } from "../bytes/utf8.ts";
import { isLineEnd } from "../input/lines.ts";
import { quoted } from "../printable.ts";
import { Fault, type Problem } from "../rejection.ts";
import { lookAhead, skipName } from "./characters.ts";

export function syntaxFault(at: number, reason: string, hint?: string): Fault {
  return new Fault({ code: "syntax", reason, hint }, at);
}

export function encodingFault(bytes: Uint8Array, at: number): Fault {
  return new Fault({
    code: "encoding",
    reason: `the byte 0x${bytes[at]!.toString(16).padStart(2, "0")} is not valid text here`,
    hint: "name the input's encoding with --encoding, such as windows-1252 or utf-16le",
  }, at);
}

export function argumentFault(at: number, found: string): Fault {
  return new Fault({
    code: "argument",
    reason: `an argument must be a key, a hash or an array of those, not ${found}`,
    hint: "a value needs a key, as in `:key => value`",
  }, at);
}

export const ENCLOSED: Problem = {
  code: "syntax",
  reason: "this hash stands in braces that are no hash",
  hint: "to fold it alone, name the text before it with --after",
};

export function tooDeep(maxDepth: number): Problem {
  return { code: "max-depth", reason: `nested deeper than ${maxDepth} levels (--max-depth)` };
}

export function tooLong(maxBytes: number): Problem {
  return { code: "max-bytes", reason: `instruction longer than ${maxBytes} bytes (--max-bytes)` };
}

/**
 * A bad byte further away than this may not have arrived yet, so it must not decide the message.
 */
const LONGEST_NAME = 256;
const QUOTE_IT = 'write :name for a symbol or "name" for a string';
const NOT_EVALUATED = "instructions are parsed, never evaluated: write the value out";

/**
 * How a message describes unexpected text, and the hint it gives. The first match is used. This is
 * a function because patterns with Unicode properties would slow down every start.
 */
const wordings = (): [pattern: RegExp, name: string, hint?: string][] => [
  [/^(?:nil|null|true|false)\b/, ""],
  [/^[\p{L}_][\p{L}\w]*[?!]?:(?!:)/u, "the label "],
  [/^(?:[\p{L}_][\p{L}\w:]*)?(?:\.[\p{L}_]\w*[?!]?|(?<=\w)(?=\())/u, "the call ", NOT_EVALUATED],
  [/^\p{Lu}[\p{L}\w]*(?:::\w+)*/u, "the constant ", QUOTE_IT],
  [/^[\p{L}_][\p{L}\w]*[?!]?/u, "the variable or method ", QUOTE_IT],
  [/^(?:@@?|\$)\w+/, "the variable ", NOT_EVALUATED],
  [/^\/[^/]*\/[a-z]*/, "the regular expression ", "put it in quotes"],
  [/^<<[~-]?["']?\w+/, "the heredoc ", "write a string on one line, with \\n"],
  [/^%[a-zA-Z]?[^\w\s]/, "the percent literal ", "only %w and %i are read"],
  [/^->/, "the lambda ", NOT_EVALUATED],
  [/^(?:\*\*?|&)[\w:]+/, "the splat or block ", NOT_EVALUATED],
  [/^:(?:[\p{L}_][\p{L}\w]*[?!]?|"[^"]*")/u, "the symbol "],
  [/^(?:"[^"]*"|'[^']*')/, "the string "],
  [/^[-+]?\d[\w.]*/, "the number "],
  [/^=>/, ""],
  [/^=/, "", "a pair is written `key => value`"],
  [/^;/, "", "give each instruction its own line"],
];

/** The fault for finding something other than `wanted` at `at`. */
export function unexpected(bytes: Uint8Array, at: number, wanted: string, hint?: string): Fault {
  if (isLineEnd(bytes[at]!)) {
    return syntaxFault(at, `expected ${wanted}, found the end of the line`);
  }
  const nameEnd = skipName(bytes, at);
  const isDamaged = bytes[nameEnd] === NUL || characterLength(bytes, nameEnd) === 0;
  if (isDamaged && nameEnd - at < LONGEST_NAME) return encodingFault(bytes, nameEnd);
  const text = lookAhead(bytes, at, 64);
  const [pattern, name, ownHint] = wordings().find(([pattern]) => pattern.test(text)) ??
    [/^./su, ""];
  const found = name + quoted(pattern.exec(text)![0]);
  return syntaxFault(at, `expected ${wanted}, found ${found}`, hint ?? ownHint);
}
