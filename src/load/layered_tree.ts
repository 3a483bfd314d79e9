import { checkString, internalsOf, type OptionsTree } from "../library/options_tree.ts";
import { PointerReader } from "../library/pointer_reader.ts";
import { publicError } from "../library/populate_error.ts";
import type { Untyped } from "../library/value_at.ts";
import type { OriginMap } from "./origin_map.ts";

/**
 * The `OptionsTree` that {@linkcode loadLayers} gives. It knows where its values came
 * from.
 *
 * @example Pass the options on
 * ```ts
 * import { strictEqual } from "node:assert/strict";
 * import { type LayeredTree, loadLayers } from "@populate/populate/layers";
 *
 * const options: LayeredTree<{ port: number }> = await loadLayers([{ port: 80 }]);
 * strictEqual(options.get("/port") + 1, 81);
 * ```
 */
export type LayeredTree<T = Untyped> = OptionsTree<T> & {
  /**
   * Tells which layer a value came from. All that is in an array has the origin of the array.
   *
   * @param pointer An RFC 6901 pointer.
   * @returns The source and the line, or `undefined` if there is no value, or a call has changed it
   *   since loading. The source is a file's path, or with line 0 one of `layers[INDEX]`, `$NAME`
   *   and `--set`.
   * @throws {PopulateError} If the pointer is malformed.
   * @throws {TypeError} If `pointer` is not a string.
   *
   * @example Find the layer that won
   * ```ts
   * import { deepStrictEqual } from "node:assert/strict";
   * import { loadLayers } from "@populate/populate/layers";
   *
   * const options = await loadLayers([{ port: 80 }, { port: 81 }]);
   * deepStrictEqual(options.originOf("/port"), { source: "layers[1]", line: 0 });
   * ```
   */
  originOf(pointer: string): { source: string; line: number } | undefined;
};

/** Gives a tree the origins of what has been folded into it. Later changes erase them. */
export function withOrigins(tree: OptionsTree, origins: OriginMap): LayeredTree {
  internalsOf(tree).subscriptions.observer = (patch) => origins.forgetChanged(patch);
  const reader = new PointerReader(internalsOf(tree).store);
  return Object.assign(tree, {
    originOf(pointer: string) {
      checkString("find an origin", pointer);
      try {
        const origin = reader.find(pointer) === undefined ? undefined : origins.at(pointer);
        return origin && { ...origin };
      } catch (error) {
        throw publicError(error);
      }
    },
  });
}
