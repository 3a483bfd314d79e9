import type { JsonObject, JsonValue } from "../types.ts";

export type Container = JsonValue[] | JsonObject;
export type Key = string | number;

/** For a value that goes into no container, and so cannot keep its spelling. */
export const NO_HOLDER = {};

/** Gives a container its next entry. */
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
