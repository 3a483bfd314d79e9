/** A Ruby symbol, made by {@linkcode sym}. */
export class Sym {
  /** The symbol without its colon. */
  readonly name: string;

  /** Use {@linkcode sym}. */
  constructor(name: string) {
    this.name = name;
  }
}

/**
 * The symbol `:name`, for {@linkcode OptionsTree.populate}. An array of symbols makes subkeys,
 * where an array of strings is data.
 *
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
