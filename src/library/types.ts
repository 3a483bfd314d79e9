/** A JSON value. An integer that a `number` cannot hold safely is a `bigint`. */
export type JsonValue = null | boolean | number | bigint | string | JsonValue[] | JsonObject;

/** A JSON object, such as a whole tree. */
export interface JsonObject {
  /** The value under a key. */
  [key: string]: JsonValue;
}

/** One RFC 6902 operation as a fold emits it. A fold never moves or copies. */
export interface Operation {
  /**
   * `add` for a new key or item, and `replace` for one that had a value. `remove` comes only from
   * the merge modes `patch` and `sync`, and `test` only with `invertible`.
   */
  op: "add" | "replace" | "remove" | "test";
  /** An RFC 6901 pointer to the key or item. */
  path: string;
  /** The new value, or for `test` the old one. A `remove` has none. */
  value: JsonValue;
}

/** Any operation of RFC 6902, as {@linkcode OptionsTree.apply} takes it. */
export type PatchOperation =
  | Operation
  | { op: "remove"; path: string }
  | { op: "move" | "copy"; from: string; path: string };
