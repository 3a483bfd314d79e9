/**
 * A Ruby symbol, made by {@linkcode sym}.
 *
 * @example Read the name
 * ```ts
 * import { strictEqual } from "node:assert/strict";
 * import { type Sym, sym } from "@populate/populate";
 *
 * const key: Sym = sym("tls");
 * strictEqual(key.name, "tls");
 * ```
 */
export class Sym {
  /** The symbol without its colon. */
  readonly name: string;

  /**
   * Only {@linkcode sym} calls this.
   *
   * @param name The symbol without its colon.
   */
  constructor(name: string) {
    this.name = name;
  }
}

/**
 * Makes a symbol for {@linkcode OptionsTree.populate}. An array of symbols makes subkeys, whereas
 * an array of strings is data.
 *
 * @param name The symbol without its colon.
 * @returns The symbol `:name`.
 * @throws {TypeError} If `name` is not a string.
 *
 * @example Tell subkeys from data
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { OptionsTree, sym } from "@populate/populate";
 *
 * const tree = new OptionsTree();
 * tree.populate({ keys: [sym("x")], data: ["x"] });
 * deepStrictEqual(tree.toJSON(), { keys: { x: {} }, data: ["x"] });
 * ```
 */
export function sym(name: string): Sym {
  if (typeof name === "string") return new Sym(name);
  throw new TypeError(`Cannot make a symbol: the name must be a string, not ${typeof name}`);
}
