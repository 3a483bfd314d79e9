/** The types by which an `OptionsTree<T>` follows a literal pointer into `T`. */

import type { JsonObject, JsonValue } from "./types.ts";

/**
 * The default of `T`. Unlike `unknown`, it lets a typed tree stand wherever a tree is wanted.
 *
 * @internal
 */
// deno-lint-ignore no-explicit-any
export type Untyped = any;

/**
 * The type of a whole tree.
 *
 * @internal
 */
export type Whole<T> = unknown extends T ? JsonObject : T;

/**
 * The type of the value at a pointer. Where `T` or the pointer does not tell, it is any JSON.
 *
 * @internal
 */
export type ValueAt<T, Pointer extends string> = unknown extends T ? JsonValue | undefined
  : [Follow<T, Pointer>] extends [undefined] ? JsonValue | undefined
  : Follow<T, Pointer>;

type Follow<T, Pointer extends string> = unknown extends T ? JsonValue | undefined
  : Pointer extends "" ? T
  : Pointer extends `/${infer Name}/${infer Rest}` ? Follow<Child<T, Name>, `/${Rest}`>
  : Pointer extends `/${infer Name}` ? Child<T, Name>
  : JsonValue | undefined;

/** A name that is only known to be a string may hold further steps. */
type Child<T, Name extends string> = string extends Name ? JsonValue | undefined
  : Member<T, Replace<Replace<Name, "~1", "/">, "~0", "~">>;

type Member<T, Key extends string> = T extends readonly unknown[] ? Item<T, Key>
  : T extends object ? Property<T, Key>
  : undefined;

type Item<T extends readonly unknown[], Key extends string> = Key extends `${number}`
  ? Key extends keyof T ? T[Key] : T[number] | undefined
  : undefined;

/** A key that only an index signature covers may be absent. */
type Property<T, Key extends string> = Key extends keyof T
  ? T[Key] | (string extends keyof T ? Key extends NamedKeys<T> ? never : undefined : never)
  : Key extends `${infer Index extends number & keyof T}`
    ? T[Index] | (number extends keyof T ? undefined : never)
  : undefined;

type NamedKeys<T> = keyof { [Key in keyof T as string extends Key ? never : Key]: 0 };

type Replace<Text extends string, Old extends string, New extends string> = Text extends
  `${infer Before}${Old}${infer After}` ? `${Before}${New}${Replace<After, Old, New>}`
  : Text;
