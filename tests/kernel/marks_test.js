import { deepStrictEqual } from "node:assert/strict";
import { faultsInMarks, MARK } from "../../kernel/marks.ts";

Deno.test("a file has the mark on its first line exactly if it is compiled", () => {
  const sources = { marked: MARK, missing: "", late: `\n${MARK}`, stale: MARK, plain: "" };
  deepStrictEqual(
    faultsInMarks(new Map(Object.entries(sources)), new Set(["marked", "missing", "late"])),
    [
      `missing is compiled: start it with\n${MARK}`,
      `late is compiled: start it with\n${MARK}`,
      "stale is not compiled: remove its mark",
    ],
  );
});
