import { quoted } from "../../printable.ts";
import { PopulateError } from "../populate_error.ts";
import { Sym } from "../sym.ts";
import type { Key } from "./containers.ts";
import { recallSpelling } from "./number_spellings.ts";

/** Receives the parts of a value in the order of its JSON text. */
export interface ValueWriter {
  open(isArray: boolean): void;
  close(isArray: boolean): void;
  key(name: string): void;
  string(text: string, isSymbol: boolean): void;
  /** A number, `true`, `false` or `null`. */
  literal(json: string): void;
}

/** An array or object that is being walked, and how many of its entries have been begun. */
interface Frame {
  readonly holder: object;
  readonly keys: readonly string[] | undefined;
  readonly length: number;
  readonly outer: Frame | undefined;
  begun: number;
}

/** Up to this depth, a search for a cycle is quicker along the frames than in a set. */
const SHALLOW = 16;
const { toString } = Object.prototype;

/**
 * Passes the JSON form of a JavaScript value to `writer`, or throws a `PopulateError` if it has
 * none. If the value is a number from `holder[key]`, its stored spelling is used.
 */
export function walkValue(top: unknown, writer: ValueWriter, holder?: object, key: Key = 0): void {
  let frame: Frame | undefined;
  let ancestors: Set<object> | undefined;
  for (let value = top, depth = 0;;) {
    if (typeof value === "object" && value !== null) value = jsonFormOf(value);
    if (typeof value === "string") {
      writer.string(value, false);
    } else if (typeof value !== "object" || value === null) {
      const spelling = typeof value === "number" &&
        (frame
          ? recallSpelling(frame.holder, keyOf(frame), value)
          : holder && recallSpelling(holder, key, value));
      writer.literal(spelling || literalOf(value, frame));
    } else if (value instanceof Sym) {
      writer.string(value.name, true);
    } else {
      const isArray = Array.isArray(value);
      if (!isArray && toString.call(value) !== "[object Object]") {
        throw unsupportedType(value, frame);
      }
      if (depth++ === SHALLOW) ancestors ??= new Set(framesTo(frame).map(({ holder }) => holder));
      if (ancestors?.has(value) ?? isWithin(frame, value)) throw noJsonForm("a cycle", frame);
      ancestors?.add(value);
      const keys = isArray ? undefined : Object.keys(value);
      const { length } = keys ?? value as unknown[];
      frame = { holder: value, keys, length, outer: frame, begun: 0 };
      writer.open(isArray);
    }

    for (; frame && frame.begun === frame.length; frame = frame.outer, depth--) {
      writer.close(!frame.keys);
      ancestors?.delete(frame.holder);
    }
    if (!frame) return;
    if (frame.keys) {
      const name = frame.keys[frame.begun++]!;
      writer.key(name);
      value = (frame.holder as Record<string, unknown>)[name];
    } else {
      value = (frame.holder as unknown[])[frame.begun++];
    }
  }
}

function isWithin(frame: Frame | undefined, holder: object): boolean {
  while (frame && frame.holder !== holder) frame = frame.outer;
  return frame !== undefined;
}

function framesTo(innermost: Frame | undefined): Frame[] {
  const frames: Frame[] = [];
  for (let frame = innermost; frame; frame = frame.outer) frames.push(frame);
  return frames.reverse();
}

function keyOf({ keys, begun }: Frame): Key {
  return keys ? keys[begun - 1]! : begun - 1;
}

function jsonFormOf(value: { toJSON?: unknown }): unknown {
  if (!("toJSON" in value) || typeof value.toJSON !== "function") return value;
  return value instanceof Date && Number.isNaN(value.getTime()) ? value : value.toJSON();
}

function literalOf(value: unknown, frame: Frame | undefined): string {
  if (value === null || typeof value === "boolean" || typeof value === "bigint") return `${value}`;
  if (typeof value !== "number") throw unsupportedType(value, frame);
  if (!Number.isFinite(value)) throw noJsonForm(`${value}`, frame);
  return `${value}`;
}

function unsupportedType(value: unknown, frame: Frame | undefined): PopulateError {
  const type = toString.call(value).slice("[object ".length, -1);
  return noJsonForm(value === undefined ? "undefined" : `a value of type ${type}`, frame);
}

function noJsonForm(what: string, frame: Frame | undefined): PopulateError {
  const path = framesTo(frame).slice(0, 20).map((frame) => `/${keyOf(frame)}`).join("");
  return new PopulateError("value", `${what}${path && ` at ${quoted(path)}`} has no JSON form`);
}
