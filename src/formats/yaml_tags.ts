import { syntaxFault } from "../parser/faults.ts";
import { quoted } from "../printable.ts";
import type { Value } from "./document_writer.ts";
import { SCALAR_TAGS } from "./yaml_scalars.ts";

const STANDARD_PREFIX = "tag:yaml.org,2002:";
/** The standard tags whose values stay as they are written, with the type that each needs. */
const AS_WRITTEN: ReadonlyMap<string, Value["type"]> = new Map([
  ...["str", "binary", "timestamp", "merge"].map((name) => [name, "string"] as const),
  ...["seq", "omap", "pairs"].map((name) => [name, "array"] as const),
  ...["map", "set"].map((name) => [name, "object"] as const),
]);
const UNKNOWN = "only the standard `!!` tags are read; put a string that starts with `!` in quotes";

export const TYPE_NAMES = { array: "a list", object: "a mapping" } as const;

/** Checks and interprets the tags of one document. */
export class Tags {
  /** What each handle stands for. A `%TAG` directive can change that. */
  readonly prefixes: Map<string, string> = new Map([["!!", STANDARD_PREFIX]]);

  /**
   * Returns the name of a standard tag, as in `!!name`. Throws for any other tag, and for one that
   * does not fit its node. `text` is given for a scalar.
   */
  check(tag: string, at: number, type: "string" | "array" | "object", text = ""): string {
    // `!` alone only keeps a plain scalar from being read as a number or the like.
    if (tag === "!") return "";
    const full = this.#expand(tag);
    const name = full.startsWith(STANDARD_PREFIX) ? full.slice(STANDARD_PREFIX.length) : "";
    const fits = SCALAR_TAGS.get(name);
    if (!fits && !AS_WRITTEN.has(name)) {
      throw syntaxFault(at, `unknown tag ${quoted(tag)}`, UNKNOWN);
    }
    if (fits ? type === "string" && fits(text) : AS_WRITTEN.get(name) === type) return name;
    const what = type === "string" ? quoted(text) : TYPE_NAMES[type];
    throw syntaxFault(at, `the tag ${quoted(tag)} does not fit ${what}`);
  }

  #expand(tag: string): string {
    if (tag.startsWith("!<")) return tag.slice("!<".length, -">".length);
    const handle = tag.slice(0, Math.max(tag.indexOf("!", 1), 0) + 1);
    return (this.prefixes.get(handle) ?? handle) + tag.slice(handle.length);
  }
}
