import { deepStrictEqual } from "node:assert/strict";
import { processTest } from "../support/process.js";

processTest("old uses of Operation compile, and a PatchOperation narrows by op", async (box) => {
  const result = await box.shell('cd "$ROOT" && deno check -q tests/library/operation_types.ts');
  deepStrictEqual(result, { code: 0, stdout: "", stderr: "" });
});
