import type { JsonObject, JsonValue } from "../types.ts";

export type Container = JsonValue[] | JsonObject;
export type Key = string | number;

/**
 * A *holder* is the object or array that a value is put in, and stores the exact digits of its
 * numbers. This placeholder is for a value that is returned on its own.
 */
export const NO_HOLDER = {};

/** Appends an item to an array, or sets a key of an object. */
export function put(container: Container, key: Key, value: JsonValue): void {
  if (typeof key === "number") {
    (container as JsonValue[]).push(value);
  } else if (key in Object.prototype) {
    // Assigning would run the setter of `__proto__`, and fail where the prototype is frozen.
    const property = { value, writable: true, enumerable: true, configurable: true };
    Object.defineProperty(container, key, property);
  } else {
    (container as JsonObject)[key] = value;
  }
}
