/** The scalars of YAML 1.2's core schema, in JSON's spelling. */

import { jsonNumber } from "./json_number.ts";

const NULL = /^(?:null|Null|NULL|~|)$/;
const BOOLEAN = /^(?:true|True|TRUE|false|False|FALSE)$/;
const INTEGER = /^(?:[-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/;
const FLOAT = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/;
const NOT_FINITE = /^(?:[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;
const LONGEST_WORD = "false".length;
const NINE = 0x39;

/** The standard tags of scalars, each with a test of the text. */
export const SCALAR_TAGS: ReadonlyMap<string, (text: string) => boolean> = new Map([
  ["null", (text: string) => NULL.test(text)],
  ["bool", (text: string) => BOOLEAN.test(text)],
  ["int", (text: string) => INTEGER.test(text)],
  ["float", (text: string) => FLOAT.test(text) || NOT_FINITE.test(text)],
]);

/** The JSON of a plain scalar that is a finite number, a boolean or null. The rest are strings. */
export function literalOf(text: string, at: number): string | undefined {
  // Every number starts with a digit, a sign or a point, and those sort before the letters.
  if (text.charCodeAt(0) <= NINE) return numberOf(text, at);
  if (text.length > LONGEST_WORD) return undefined;
  return BOOLEAN.test(text) ? text.toLowerCase() : NULL.test(text) ? "null" : undefined;
}

function numberOf(text: string, at: number): string | undefined {
  if (JSON_NUMBER.test(text)) return text;
  if (!FLOAT.test(text) && !INTEGER.test(text)) return undefined;
  return jsonNumber(text.replace(/^([-+]?)0+(?=\d)/, "$1"), at);
}

const OLD_BOOLEAN = /^(?:yes|Yes|YES|no|No|NO|on|On|ON|off|Off|OFF)$/;
/** Up to 7, a leading zero makes no difference. */
const OLD_OCTAL = /^[-+]?0+(?:[89]|[1-9]\d+)$/;

/** Whether a plain scalar is one of those that YAML 1.1 is known for reading otherwise. */
export function differsInOldYaml(text: string): boolean {
  if (text.charCodeAt(0) <= NINE) return OLD_OCTAL.test(text);
  return text.length <= "yes".length && OLD_BOOLEAN.test(text);
}
