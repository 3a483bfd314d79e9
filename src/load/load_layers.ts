import { librarySettings, treeOptionsOf } from "../library/library_notices.ts";
import { internalsOf, OptionsTree } from "../library/options_tree.ts";
import type { Untyped } from "../library/value_at.ts";
import { BadValue } from "../options/kinds.ts";
import { LIBRARY_WORDING } from "../options/settings.ts";
import type { OptionsTreeOptions } from "../options/table.ts";
import { LayerLoader } from "./layer_loader.ts";
import { type LayeredTree, withOrigins } from "./layered_tree.ts";
import { checkSchema, isSchema, type Schema } from "./schema.ts";
import { readVariables } from "./system.ts";

/**
 * Options for {@linkcode loadLayers}. Those of an `OptionsTree` apply to the layers, and to later
 * calls of the tree.
 *
 * @example Extend an array, and set one value
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { loadLayers, type LoadLayersOptions } from "@populate/populate/layers";
 *
 * const options: LoadLayersOptions = { arrays: "tags=union", set: "debug=true" };
 * const tree = await loadLayers([{ tags: ["a"] }, { tags: ["b"] }], options);
 * deepStrictEqual(tree.toJSON(), { tags: ["a", "b"], debug: true });
 * ```
 */
export interface LoadLayersOptions<T = Untyped> extends OptionsTreeOptions {
  /** The format of every file, whatever its ending. `"instructions"` is Ruby and JSON. */
  format?: "instructions" | "yaml" | "toml" | "json5";
  /** A prefix such as `"APP"`. After the layers, `APP_A__B` then sets `a.b`, and so on. */
  env?: string;
  /** Values to put last of all, each as `PATH=TEXT` or `PATH:=JSON`. */
  set?: string | readonly string[];
  /**
   * A Standard Schema, as Zod, Valibot and ArkType make them. It checks the final tree, which gets
   * its input type. Defaults and transforms are not applied, and later changes are not checked.
   */
  schema?: Schema<T>;
}

/**
 * Folds layers in order into a new tree, then the variables of `env`, then each of `set`. In Deno,
 * files need `--allow-read`, and `env` needs `--allow-env`.
 *
 * @param layers A string or a file URL names a file, which may be gzipped, or a folder of files.
 *   Anything else is folded as by `merge`.
 * @param options How the layers are read, folded and checked.
 * @returns The tree, which knows the origin of each value.
 * @throws {PopulateError} If a layer cannot be read or is rejected, with its `source`, or with the
 *   code `schema` if the tree does not fit the schema.
 * @throws {TypeError} If `layers` is not an array, or an option has a bad value.
 *
 * @example Check the options with a schema
 * ```ts
 * import { rejects, strictEqual } from "node:assert/strict";
 * import { loadLayers } from "@populate/populate/layers";
 * import { z } from "zod";
 *
 * const schema = z.object({ port: z.number().max(65535) });
 * const port: number = (await loadLayers([{ port: 80 }], { schema })).get("/port");
 * strictEqual(port, 80);
 * await rejects(loadLayers([{ port }], { schema, set: "port=99999" }), { code: "schema" });
 * ```
 */
export async function loadLayers<T = Untyped>(
  layers: readonly (string | object)[],
  options: LoadLayersOptions<T> = {},
): Promise<LayeredTree<T>> {
  if (!Array.isArray(layers)) {
    throw new TypeError(`Cannot load layers: they must be an array, not ${typeof layers}`);
  }
  const settings = librarySettings(options, ["library", "layers"]);
  const { schema, env } = settings;
  if (schema !== undefined && !isSchema(schema)) {
    throw LIBRARY_WORDING.error("schema", new BadValue("a Standard Schema", schema).message);
  }
  const variables = env === undefined ? {} : readVariables(env);
  const tree = new OptionsTree(treeOptionsOf(settings));
  const origins = await new LayerLoader(internalsOf(tree).store, settings).load(layers, variables);
  const layered = withOrigins(tree, origins);
  if (schema) await checkSchema(schema, layered, origins, Object.values(variables));
  return layered as LayeredTree<T>;
}
