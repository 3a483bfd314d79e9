/** A JSON value. An integer that a `number` cannot hold safely is a `bigint`. */
export type JsonValue = null | boolean | number | bigint | string | JsonValue[] | JsonObject;

/** A JSON object, such as a whole tree. */
export interface JsonObject {
  /** The value under a key. */
  [key: string]: JsonValue;
}

/** One RFC 6902 operation. A fold never removes, moves or copies. */
export interface Operation {
  /** `add` for a new key, `replace` for one that had a value. */
  op: "add" | "replace";
  /** An RFC 6901 pointer to the key. */
  path: string;
  /** The key's new value. */
  value: JsonValue;
}
