import { decode } from "../bytes/utf8.ts";
import { treeChunks } from "../tree/print_json.ts";
import { internalsOf, OptionsTree } from "./options_tree.ts";
import { publicError } from "./populate_error.ts";
import { writeValue } from "./values/write_value.ts";

/**
 * Prints a value as exact JSON. Unlike `JSON.stringify`, it takes `bigint` and any depth, and
 * numbers that came from a tree keep the digits they were written with.
 *
 * @param value A tree, a patch or any other value.
 * @returns The JSON text, without white space.
 * @throws {PopulateError} If the value has no JSON form.
 *
 * @example Keep every digit
 * ```ts
 * import { strictEqual } from "node:assert/strict";
 * import { OptionsTree, stringify } from "@populate/populate";
 *
 * const tree = OptionsTree.from('{"n": [9007199254740993, 1.10]}');
 * strictEqual(stringify(tree.get("/n")), "[9007199254740993,1.10]");
 * ```
 */
export function stringify(value: unknown): string {
  if (!(value instanceof OptionsTree)) return writeValue(value, "json");
  try {
    let line = "";
    for (const chunk of treeChunks(internalsOf(value).store)) line += decode(chunk);
    return line.trimEnd();
  } catch (error) {
    throw publicError(error);
  }
}
