import { deepStrictEqual } from "node:assert/strict";
import { processTest } from "../support/process.js";

processTest(
  "old programs compile, and operations, trees and layers have their types",
  async (box) => {
    const result = await box.shell('cd "$ROOT" && deno check -q tests/{library,layers}/*_types.ts');
    deepStrictEqual(result, { code: 0, stdout: "", stderr: "" });
  },
);
