/**
 * Folds instructions such as `populate :a => [:b, :c => :d]` into one options tree, and reports
 * each change as an RFC 6902 JSON Patch. Runs in Deno, Node and browsers, and imports no package.
 *
 * @example Fold two instructions
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { OptionsTree } from "@populate/populate";
 *
 * const tree = new OptionsTree();
 * deepStrictEqual(tree.fold("populate :a => [:b]"), [{ op: "add", path: "/a", value: { b: {} } }]);
 * deepStrictEqual(tree.fold("populate :a => [:c => 1]"), [{ op: "add", path: "/a/c", value: 1 }]);
 * deepStrictEqual(tree.toJSON(), { a: { b: {}, c: 1 } });
 * ```
 *
 * @module
 */

export { invert } from "./src/library/invert.ts";
export { OptionsTree } from "./src/library/options_tree.ts";
export { PatchLineStream, type PatchLineStreamOptions } from "./src/library/patch_line_stream.ts";
export { PopulateError } from "./src/library/populate_error.ts";
export { PopulateStream } from "./src/library/populate_stream.ts";
export type { PopulateStreamOptions } from "./src/library/open_stream.ts";
export { stringify } from "./src/library/stringify.ts";
export { type Sym, sym } from "./src/library/sym.ts";
export type { JsonObject, JsonValue, Operation, PatchOperation } from "./src/library/types.ts";
export type { OptionsTreeOptions, OutputFormat } from "./src/options/table.ts";
export type { PopulateErrorCode } from "./src/rejection.ts";
