/**
 * Loads options from layers: files of JSON, YAML, TOML, JSON5 or instructions, folders of those,
 * plain values, environment variables and single settings. Runs in Deno and Node, and loads a
 * format's parser only when a file needs it.
 *
 * @example Override a default
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { loadLayers } from "@populate/populate/layers";
 *
 * const options = await loadLayers([{ host: "a", port: 80 }], { set: ["port=81"] });
 * deepStrictEqual(options.toJSON(), { host: "a", port: 81 });
 * ```
 *
 * @module
 */

export type { LayeredTree } from "./src/load/layered_tree.ts";
export { loadLayers, type LoadLayersOptions } from "./src/load/load_layers.ts";
