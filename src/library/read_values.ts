import { decode } from "../bytes/utf8.ts";
import { TextInput } from "../input/text_input.ts";
import { JsonReader } from "../readers/json_reader.ts";
import { Kind, type Tape } from "../tape/tape.ts";
import { rememberSpelling } from "./number_spellings.ts";
import { throwWithoutPlace } from "./populate_error.ts";
import type { JsonObject, JsonValue } from "./types.ts";

/** A number that may not survive `JSON.parse`. A match inside a string costs only time. */
const DELICATE_NUMBER =
  /[:,[]-?(?:[\d.]{16}|[\d.]+[eE]|\d+\.\d*0[,\]}]|0\.0{6})|[:,[]-0[,\]}]|^[-\d]/;
/** Well below the longest string that engines allow. */
const MAX_DECODED = 2 ** 28;

/** Lines of our own JSON as fresh JavaScript values, one for each line. */
export function readValues<T = JsonValue>(lines: Uint8Array): T[] {
  if (lines.length > MAX_DECODED) return readExactly(lines) as T[];
  const texts = decode(lines).split("\n");
  texts.pop();
  return texts.map(parse<T>);
}

/** The same for just one line. */
export function readValue<T = JsonValue>(line: Uint8Array): T {
  return line.length > MAX_DECODED ? readExactly(line)[0] as T : parse(decode(line));
}

function parse<T>(text: string): T {
  return DELICATE_NUMBER.test(text) ? readExactly(text)[0] as T : JSON.parse(text);
}

function readExactly(json: Uint8Array | string): JsonValue[] {
  const values: JsonValue[] = [];
  const reader = new JsonReader(
    (tape, token) => values.push(valueOf(tape, token)),
    throwWithoutPlace,
  );
  const input = new TextInput(reader, "utf-8");
  input.write(json);
  input.end();
  return values;
}

export function valueOf(tape: Tape, top: number): JsonValue {
  const result: JsonValue[] = [];
  const open: { holder: JsonValue[] | JsonObject; end: number }[] = [{ holder: result, end: -1 }];
  for (let at = top; at < tape.next(top);) {
    while (open.at(-1)!.end === at) open.pop();
    const { holder } = open.at(-1)!;
    const key = Array.isArray(holder) ? holder.length : stringOf(tape, at);
    if (typeof key === "string") at = tape.next(at);
    const kind = tape.kind(at);
    let value: JsonValue;
    if (kind >= Kind.HASH) {
      value = kind === Kind.HASH ? {} : [];
      open.push({ holder: value, end: tape.next(at) });
    } else if (kind === Kind.LITERAL) {
      const spelling = tape.spelling(at);
      value = literalOf(spelling);
      if (String(value) !== spelling) rememberSpelling(holder, key, spelling);
    } else {
      value = stringOf(tape, at);
    }
    // Assigning would treat `__proto__` specially.
    Object.defineProperty(holder, key, {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });
    at = kind >= Kind.HASH ? tape.first(at) : tape.next(at);
  }
  return result[0]!;
}

function stringOf(tape: Tape, scalar: number): string {
  return JSON.parse(`"${tape.spelling(scalar)}"`);
}

function literalOf(spelling: string): JsonValue {
  const value = JSON.parse(spelling);
  return !Number.isSafeInteger(value) && /^-?\d+$/.test(spelling) ? BigInt(spelling) : value;
}
