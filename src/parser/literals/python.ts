import { hasText } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { lookAhead } from "../characters.ts";
import { spellCodePoint } from "./json_text.ts";

const CONSTANTS = [["True", "true"], ["False", "false"], ["None", "null"]] as const;
const ESCAPE =
  /^\\(?:([\\'"])|([tnr])|x(\p{AHex}{2})|u(\p{AHex}{4})|U(00(?:0\p{AHex}|10)\p{AHex}{4}))/u;
const CONTROLS: Readonly<Record<string, number>> = { t: 0x09, n: 0x0a, r: 0x0d };

/** The JSON for the name between `start` and `end`, if it is one of Python's constants. */
export function pythonConstant(bytes: Uint8Array, start: number, end: number): string | undefined {
  return CONSTANTS.find(([name]) => name.length === end - start && hasText(bytes, start, name))
    ?.[1];
}

/**
 * Spells the escape that `repr` wrote at `at`, and returns where it ends, or -1 if there is none.
 * Unlike Ruby's, `\xe9` is a character and not a byte.
 */
export function spellPythonEscape(out: ByteBuffer, bytes: Uint8Array, at: number): number {
  const match = ESCAPE.exec(lookAhead(bytes, at, 10));
  if (!match) return -1;
  const [escape, itself, control, ...digits] = match;
  const code = itself?.charCodeAt(0) ?? CONTROLS[control!] ?? parseInt(digits.join(""), 16);
  spellCodePoint(out, code);
  return at + escape.length;
}
