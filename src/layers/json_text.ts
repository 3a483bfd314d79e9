/** Decides which JSON value the text of a setting stands for. */

import { bytesOf } from "../bytes/packed_text.ts";
import { Node, type Store, Type } from "../tree/store.ts";

export type JsonKind = "a string" | "a number" | "a boolean" | "an array" | "an object" | "null";

const KINDS_BY_START: Record<string, JsonKind> = {
  '"': "a string",
  "[": "an array",
  "{": "an object",
  t: "a boolean",
  f: "a boolean",
  n: "null",
};

/** The kind of a node's value. A missing node counts as `null`. */
export function kindOfNode(store: Store, node: number): JsonKind {
  if (node === Node.NONE) return "null";
  const type = store.type(node);
  if (type === Type.OBJECT) return "an object";
  if (type === Type.ARRAY) return "an array";
  if (type === Type.STRING) return "a string";
  const [start] = bytesOf(store.words, store.text(node), 1);
  return KINDS_BY_START[String.fromCharCode(start!)] ?? "a number";
}

/** The kind of value that `text` is, or nothing if it is not strictly JSON. */
export function kindOfJson(text: string): JsonKind | undefined {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  return KINDS_BY_START[text.trimStart()[0]!] ?? "a number";
}

/**
 * The JSON for text that replaces a value of the kind `old`, or nothing if it is of another kind.
 * JSON is passed on as it was written, so that numbers keep their digits.
 */
export function jsonFor(text: string, old: JsonKind): string | undefined {
  if (old === "a string") return JSON.stringify(text);
  if (old === "null") return kindOfJson(text) ? text : JSON.stringify(text);
  const json = old === "a boolean" ? text.toLowerCase() : text;
  return kindOfJson(json) === old ? json : undefined;
}
