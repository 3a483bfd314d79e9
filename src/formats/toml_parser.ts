/** Gets the syntax tree of a TOML text from the package that parses it. */

// deno-lint-ignore no-import-prefix -- A script that is run by URL has no import map.
import type * as Toml from "npm:toml-eslint-parser@1.0.3";
import { syntaxFault } from "../parser/faults.ts";
import { printable, quoted } from "../printable.ts";
import { importPackage } from "./import_package.ts";
import { checkLimits, MAX_TOKEN_LENGTH, type StringToken } from "./toml_limits.ts";

export type { Toml };

const { ParseError, parseTOML } = await importPackage<typeof Toml>("toml-eslint-parser", "1.0.3");

/** A run of a string's characters that does not end inside an escape or a line end. */
const BASIC_PIECE = piecesOf(String.raw`\\(?:\s+|x.{2}|u.{4}|U.{8}|.)|`);
const LITERAL_PIECE = piecesOf("");

function piecesOf(escapes: string): RegExp {
  return new RegExp(String.raw`(?:${escapes}\r\n|.){1,${MAX_TOKEN_LENGTH}}`, "gsu");
}

/**
 * Returns the tree, and the values of the strings that were too long to be in it, by their offsets.
 * Each of those is parsed in pieces, and the tree has a short placeholder.
 */
export function parseSyntax(
  text: string,
): { top: Toml.AST.TOMLTopLevelTable; longStrings: Map<number, string> } {
  const longStrings = new Map<number, string>();
  let shortened = "";
  for (const token of checkLimits(text)) {
    const { start, end, delimiter } = token;
    longStrings.set(start, parseLongString(text, token));
    // The padding keeps all offsets, and the number keeps two long keys apart.
    const placeholder = `${delimiter}long string ${start}${delimiter}`.padEnd(end - start);
    shortened += text.slice(shortened.length, start) + placeholder;
  }
  return { top: parseAt(shortened + text.slice(shortened.length), 0), longStrings };
}

function parseLongString(text: string, { start, end, delimiter }: StringToken): string {
  const from = start + delimiter.length;
  const pattern = delimiter[0] === '"' ? BASIC_PIECE : LITERAL_PIECE;
  let value = "";
  for (const { 0: piece, index } of text.slice(from, end - delimiter.length).matchAll(pattern)) {
    // A multi-line string loses a line end at its start, which only the first piece may.
    const before = `k=${delimiter}${index > 0 && delimiter.length > 1 ? "\n" : ""}`;
    const [pair] = parseAt(before + piece + delimiter, from + index - before.length).body;
    value += ((pair as Toml.AST.TOMLKeyValue).value as Toml.AST.TOMLStringValue).value;
  }
  return value;
}

/** `offset` is where `text` starts in the document. */
function parseAt(text: string, offset: number): Toml.AST.TOMLTopLevelTable {
  try {
    return parseTOML(text, { tomlVersion: "1.1" }).body[0];
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const { message, index } = error;
    const reason = printable(message[0]!.toLowerCase() + message.slice(1));
    if (reason !== "unexpected character") throw syntaxFault(offset + index, reason);
    throw syntaxFault(offset + index, unexpectedCharacter(text.codePointAt(index)));
  }
}

/** Names the character by its number unless it is visible ASCII, as it may look like a space. */
function unexpectedCharacter(code: number | undefined): string {
  if (code === undefined) return "unexpected end of the text";
  const character = String.fromCodePoint(code);
  const number = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  return `unexpected character ${/[!-~]/.test(character) ? quoted(character) : number}`;
}
