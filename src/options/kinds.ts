/** The kinds of value that options have. */

import { quoted } from "../printable.ts";
import { toPointer } from "./paths.ts";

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

/**
 * Turns a path into a pointer, which must match `form`. With `end`, the path stops at the first `=`,
 * and what follows must match that.
 */
function checkPath(text: unknown, form: RegExp, example: string, end?: RegExp): string {
  const [, path = "", rest = ""] =
    isText(text) && (end ? /^([^=]*)(=.*)$/s : /^(.*)$/s).exec(text) || [];
  const pointer = toPointer(path);
  if (pointer !== undefined && form.test(pointer) && (!end || end.test(rest))) {
    return pointer + rest;
  }
  throw new BadValue(`a JSON Pointer or a dotted path, such as ${example}`, text);
}

export function pointers(form: RegExp, example: string, end?: RegExp): Kind<readonly string[]> {
  const check = (value: unknown) =>
    [value].flat().map((text) => checkPath(text, form, example, end));
  return { initial: [], flag: "repeated", check };
}

/** One place in the tree, or the whole. */
const ONE_PLACE = /^(?:\/(?!\*(?:\/|$))[^/]*)*$/;

export const PLACE: Kind<string | undefined> = {
  initial: undefined,
  flag: "once",
  check: (text) => checkPath(text, ONE_PLACE, "server.port, without *"),
};

/** They stay as they were written, since `[0]` says more than a pointer can. */
export const ASSIGNMENTS: Kind<readonly string[]> = {
  initial: [],
  flag: "repeated",
  check: (value) =>
    [value].flat().map((text) => {
      const example = "server.port, without *, and then =TEXT or :=JSON";
      checkPath(isText(text) ? text.replace(/^([^=]*):=/, "$1=") : text, ONE_PLACE, example, /^/);
      return text as string;
    }),
};
