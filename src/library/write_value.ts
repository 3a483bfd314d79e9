import { quoted } from "../printable.ts";
import { recallSpelling } from "./number_spellings.ts";
import { PopulateError } from "./populate_error.ts";
import { Sym } from "./sym.ts";

/** An array or object that is being written, and how many of its entries have been begun. */
interface Frame {
  readonly holder: object;
  readonly keys: readonly string[] | undefined;
  readonly length: number;
  begun: number;
}

/**
 * Writes a JavaScript value as text for the parser, so that values and text share one way into the
 * tree. As `"ruby"`, keys and `sym` values are symbols; as `"json"`, they are strings.
 */
export function writeValue(top: unknown, notation: "json" | "ruby"): string {
  const [colon, arrow] = notation === "ruby" ? [":", "=>"] : ["", ":"];
  const frames: Frame[] = [];
  const ancestors = new Set<object>();
  let text = "";
  let value = top;
  for (;;) {
    value = jsonFormOf(value);
    if (value instanceof Sym) {
      text += colon + JSON.stringify(value.name);
    } else if (Array.isArray(value) || tagOf(value) === "Object") {
      const holder = value as object;
      if (ancestors.has(holder)) throw noJsonForm("a cycle", frames);
      ancestors.add(holder);
      const keys = Array.isArray(holder) ? undefined : Object.keys(holder);
      frames.push({ holder, keys, length: (keys ?? holder as unknown[]).length, begun: 0 });
      text += keys ? "{" : "[";
    } else {
      text += scalarText(value, frames);
    }

    let frame: Frame | undefined;
    while ((frame = frames.at(-1)) && frame.begun === frame.length) {
      text += frame.keys ? "}" : "]";
      ancestors.delete(frames.pop()!.holder);
    }
    if (!frame) return text;
    if (frame.begun++ > 0) text += ",";
    if (frame.keys) text += colon + JSON.stringify(keyOf(frame)) + arrow;
    value = Reflect.get(frame.holder, keyOf(frame));
  }
}

function keyOf({ keys, begun }: Frame): string | number {
  return keys ? keys[begun - 1]! : begun - 1;
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

function jsonFormOf(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date && Number.isNaN(value.getTime())) return value;
  return "toJSON" in value && typeof value.toJSON === "function" ? value.toJSON() : value;
}

function scalarText(value: unknown, frames: readonly Frame[]): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value === null || typeof value === "boolean" || typeof value === "bigint") return `${value}`;
  if (typeof value !== "number") {
    throw noJsonForm(value === undefined ? "undefined" : `a value of type ${tagOf(value)}`, frames);
  }
  const frame = frames.at(-1);
  const spelling = frame && recallSpelling(frame.holder, keyOf(frame), value);
  if (spelling === undefined && !Number.isFinite(value)) throw noJsonForm(`${value}`, frames);
  return spelling ?? `${value}`;
}

function noJsonForm(what: string, frames: readonly Frame[]): PopulateError {
  const path = frames.slice(0, 20).map((frame) => `/${keyOf(frame)}`).join("");
  return new PopulateError("value", `${what}${path && ` at ${quoted(path)}`} has no JSON form`);
}
