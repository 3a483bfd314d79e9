import { quoted } from "../printable.ts";
import { parseDocument } from "./parse_document.ts";
import { PopulateError, publicError } from "./populate_error.ts";
import type { Operation, PatchOperation } from "./types.ts";
import { valueOf } from "./values/read_values.ts";

/**
 * Makes the patch that undoes an invertible patch.
 *
 * @param patch A patch made with the option `invertible`, as operations or as JSON text.
 * @returns The inverse, which is invertible too and shares nothing with `patch`.
 * @throws {PopulateError} If the patch is malformed, or does not test the values that it
 *   overwrites.
 *
 * @example Undo a change
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { invert, OptionsTree } from "@populate/populate";
 *
 * const tree = OptionsTree.from({ a: 1, b: 2 }, { merge: "sync", invertible: true });
 * tree.apply(invert(tree.fold('{"a": 3, "c": 4}')));
 * deepStrictEqual(tree.toJSON(), { a: 1, b: 2 });
 * ```
 */
export function invert(patch: readonly PatchOperation[] | string): Operation[] {
  // The copies are reused, because the exact digits of a number are stored on its operation.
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
        const reason = `cannot invert ${quoted(op)} at ${quoted(path)}`;
        throw new PopulateError("patch", `${reason}: make the patch with \`invertible\``);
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
