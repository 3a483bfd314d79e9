import { quoted } from "../printable.ts";
import { parseDocument } from "./parse_document.ts";
import { PopulateError, publicError } from "./populate_error.ts";
import { valueOf } from "./values/read_values.ts";
import type { Operation, PatchOperation } from "./types.ts";

/**
 * The patch that undoes one made with `invertible`, given as operations or as its line of JSON.
 * The result is invertible too, and shares nothing with `patch`.
 *
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { invert, OptionsTree } from "@populate/populate";
 *
 * const tree = OptionsTree.from({ a: 1, b: 2 }, { merge: "sync", invertible: true });
 * tree.apply(invert(tree.fold('{"a": 3, "c": 4}')));
 * deepStrictEqual(tree.toJSON(), { a: 1, b: 2 });
 * ```
 *
 * @throws {PopulateError} If the patch does not say what it overwrites.
 */
export function invert(patch: readonly PatchOperation[] | string): Operation[] {
  // The copies are changed in place, since each knows how its value's digits were written.
  const operations = copyOf(patch);
  const inverse: Operation[] = [];
  for (let operation; (operation = operations.pop());) {
    const { op, path } = operation;
    if (op === "test") {
      inverse.push(operation);
    } else if (op === "add" && path !== "") {
      inverse.push(Object.assign(operation, { op: "test" }), { op: "remove", path } as Operation);
    } else {
      const test = operations.pop();
      if ((op !== "replace" && op !== "remove") || test?.op !== "test" || test.path !== path) {
        const what = `${quoted(op)} at ${quoted(path)}`;
        throw new PopulateError(
          "patch",
          `cannot invert ${what}: make the patch with \`invertible\``,
        );
      }
      if (op === "replace") inverse.push(Object.assign(operation, { op: "test" }));
      inverse.push(Object.assign(test, { op: op === "replace" ? "replace" : "add" }));
    }
  }
  return inverse;
}

function copyOf(patch: unknown): Operation[] {
  try {
    const copy: unknown = valueOf(...parseDocument(patch));
    if (Array.isArray(copy) && copy.every(isOperation)) return copy;
  } catch (error) {
    throw publicError(error);
  }
  throw new PopulateError("patch", "a patch must be an array of operations");
}

function isOperation(value: Partial<Operation> | null): boolean {
  return typeof value?.op === "string" && typeof value.path === "string" &&
    ("value" in value || !["add", "replace", "test"].includes(value.op));
}
