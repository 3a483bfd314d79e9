/**
 * A JSON value. An integer that a `number` cannot hold safely is a `bigint`.
 *
 * @example Read a large integer
 * ```ts
 * import { strictEqual } from "node:assert/strict";
 * import { type JsonValue, OptionsTree } from "@populate/populate";
 *
 * const id: JsonValue | undefined = OptionsTree.from('{"id": 9007199254740993}').get("/id");
 * strictEqual(id, 9007199254740993n);
 * ```
 */
export type JsonValue = null | boolean | number | bigint | string | JsonValue[] | JsonObject;

/**
 * A JSON object, such as a whole tree.
 *
 * @example List the top-level keys
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { type JsonObject, OptionsTree } from "@populate/populate";
 *
 * const object: JsonObject = OptionsTree.from({ a: 1, b: 2 }).toJSON();
 * deepStrictEqual(Object.keys(object), ["a", "b"]);
 * ```
 */
export interface JsonObject {
  /** The value under a key. */
  [key: string]: JsonValue;
}

/**
 * One RFC 6902 operation as a fold emits it. A fold never moves or copies.
 *
 * **A `remove` has no `value`, although this type declares one.** An optional `value` would break
 * programs that pass it on as a {@linkcode JsonValue}, and a union would break those that extend
 * this interface. To have the compiler check for a `remove`, type the operation as a {@linkcode
 * PatchOperation}, which needs no cast.
 *
 * @example A `remove` has no value
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { type Operation, OptionsTree } from "@populate/populate";
 *
 * const patch: Operation[] = OptionsTree.from({ a: 1 }, { merge: "patch" }).merge({ a: null });
 * deepStrictEqual(patch, [{ op: "remove", path: "/a" }]);
 * ```
 */
export interface Operation {
  /**
   * `add` for a new key or item, and `replace` for one that had a value. `remove` comes only from
   * the merge modes `patch` and `sync`, and `test` only with `invertible`.
   */
  op: "add" | "replace" | "remove" | "test";
  /** An RFC 6901 pointer to the key or item. */
  path: string;
  /** The new value, or for `test` the old one. On a `remove`, this property is absent. */
  value: JsonValue;
}

/**
 * Any operation of RFC 6902, as {@linkcode OptionsTree.apply} takes it. Every {@linkcode Operation}
 * is one. With this type, `value` can be read only after a check that `op` is `add`, `replace` or
 * `test`.
 *
 * @example Collect the values of a patch
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { OptionsTree, type PatchOperation } from "@populate/populate";
 *
 * const tree = OptionsTree.from({ a: 1 }, { merge: "sync" });
 * const patch: PatchOperation[] = tree.merge({ b: 2 });
 * deepStrictEqual(patch.map((it) => it.op === "add" ? it.value : it.op), [2, "remove"]);
 * ```
 */
export type PatchOperation =
  | Operation
  | { op: "remove"; path: string }
  | { op: "move" | "copy"; from: string; path: string };
