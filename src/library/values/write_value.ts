import { quoted } from "../../printable.ts";
import { PopulateError } from "../populate_error.ts";
import { type ValueWriter, walkValue } from "./walk_value.ts";

/** Prints a value. Keys and `sym` values are symbols in `"ruby"`, and strings in `"json"`. */
export function writeValue(value: unknown, notation: "json" | "ruby"): string {
  const writer = notation === "ruby" ? new TextWriter(":", "=>") : new TextWriter("", ":");
  walkValue(value, writer);
  return writer.text;
}

export function writeInstruction(values: readonly unknown[]): string {
  const list = values.map((value) => writeValue(value, "ruby")).join(",");
  // A `#` can only be inside a string, where it must not start an interpolation.
  return `populate(${list.replaceAll("#", "\\#")})`;
}

/** Values as JSON Lines. A scalar is refused here, as the parser's message would be about Ruby. */
export function writeDocuments(values: readonly unknown[], allowsNull: boolean): string {
  return values.map((value) => {
    const json = writeValue(value, "json");
    if (json[0] === "{" || json[0] === "[" || (allowsNull && json === "null")) return json;
    const reason = `expected an object or an array of objects to merge, found ${quoted(json)}`;
    throw new PopulateError("argument", reason);
  }).join("\n");
}

class TextWriter implements ValueWriter {
  text = "";
  readonly #symbolPrefix: string;
  readonly #afterKey: string;
  #separator = "";

  constructor(symbolPrefix: string, afterKey: string) {
    this.#symbolPrefix = symbolPrefix;
    this.#afterKey = afterKey;
  }

  open(isArray: boolean): void {
    this.#write(isArray ? "[" : "{", "");
  }

  close(isArray: boolean): void {
    this.#separator = "";
    this.#write(isArray ? "]" : "}", ",");
  }

  key(name: string): void {
    this.#write(this.#symbolPrefix + JSON.stringify(name), this.#afterKey);
  }

  string(text: string, isSymbol: boolean): void {
    this.#write((isSymbol ? this.#symbolPrefix : "") + JSON.stringify(text), ",");
  }

  literal(json: string): void {
    this.#write(json, ",");
  }

  #write(token: string, nextSeparator: string): void {
    this.text += this.#separator + token;
    this.#separator = nextSeparator;
  }
}
