/** The kinds of value that options have. */

import { quoted } from "../printable.ts";

export interface Kind<T> {
  readonly initial: T;
  /** As a flag, it has no value, its last one counts, it may be given once, or all values count. */
  readonly flag: "switch" | "last" | "once" | "repeated";
  readonly letter?: string;
  /** Turns a flag's text into a value, or leaves it for `check` to complain of. */
  fromText?(text: string): unknown;
  /** Throws `BadValue`. */
  check(value: unknown): T;
}

/** Its message goes after the name of the option. */
export class BadValue extends Error {
  constructor(wanted: string, found: unknown) {
    super(`must be ${wanted}, not ${quoted(String(found))}`);
  }
}

function kind<T>(
  initial: T,
  flag: Kind<T>["flag"],
  wanted: string,
  isGood: (value: unknown) => boolean,
): Kind<T> {
  const check = (value: unknown): T => {
    if (isGood(value)) return value as T;
    throw new BadValue(wanted, value);
  };
  return { initial, flag, check };
}

const isText = (value: unknown): value is string => typeof value === "string";

export const SWITCH: Kind<boolean> = kind(false, "switch", "true or false", (it) => it === !!it);
export const TEXT: Kind<string | undefined> = kind(undefined, "once", "a string", isText);
export const MARKER: Kind<string | undefined> = kind(
  undefined,
  "once",
  "some text on one line",
  (it) => isText(it) && /^[^\n\r]+$/.test(it),
);
export const CALLBACK: Kind<unknown> = kind(
  undefined,
  "once",
  "a function",
  (it) => !it || typeof it === "function",
);
export const ANYTHING: Kind<unknown> = kind(undefined, "once", "", () => true);

export const ENCODING: Kind<string | undefined> = {
  initial: undefined,
  flag: "last",
  check(label) {
    try {
      return new TextDecoder(label as string).encoding;
    } catch {
      throw new BadValue("a label such as windows-1252, utf-16le or shift_jis", label);
    }
  },
};

/** The first is the default. */
export function choice<const T extends string>(...choices: T[]): Kind<T> {
  const wanted = `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`;
  return kind(choices[0]!, "last", wanted, (it) => choices.includes(it as T));
}

export function limit(initial: number): Kind<number> {
  const isGood = (it: unknown) => it === Infinity || (Number.isInteger(it) && it as number > 0);
  const fromText = (text: string) =>
    /^\d[\d_]*$/.test(text) ? Number(text.replaceAll("_", "")) : text;
  return { ...kind(initial, "last", "a whole number above 0", isGood), fromText };
}

export function count(initial: number, most: number): Kind<number> {
  const isGood = (it: unknown) => typeof it === "number" && it <= most;
  const fromText = (text: string) => /^[1-9]\d*$/.test(text) ? Number(text) : text;
  return { ...kind(initial, "once", `a whole number from 1 to ${most}`, isGood), fromText };
}

export function list(...initial: string[]): Kind<readonly string[]> {
  return kind(initial, "repeated", "a list", Array.isArray);
}

/** The first group of `form` is the pointer. */
export function pointers(form: RegExp, example: string): Kind<readonly string[]> {
  const { check } = kind("", "last", `a JSON Pointer such as ${example}`, (text) => {
    const pointer = isText(text) && form.exec(text)?.[1];
    return !!pointer && !/~(?![01])/.test(pointer);
  });
  return { initial: [], flag: "repeated", check: (value) => [value].flat().map(check) };
}
