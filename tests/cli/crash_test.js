import { deepStrictEqual, ok } from "node:assert/strict";
import { compaction } from "../../src/files/journal/compactor.ts";
import { crashAt } from "../support/crash.js";
import { slow } from "../support/effort.js";
import { processTest } from "../support/process.js";

compaction.smallestTree /= 4;

const BIG = Array.from(
  { length: 66 },
  (_, n) => `{"t":[${n}],"big":"${String(n % 10).repeat(15_000)}"}`,
);
for (
  const [how, what, text, arrays] of [
    ["kill", "an array", `[${BIG.join(",\n")}]\n`, "append"],
    ["full", "an array", `[${BIG.join(",\n")}]\n`, "append"],
    ["kill", "lines that the kernel takes", `${BIG.join("\n")}\n`, "replace"],
  ]
) {
  slow(processTest)(
    `stopped (${how}) at each step of saving and compacting, a run on ${what} ends as any other`,
    async (box) => {
      box.write("a", '{"t":[-1]}\n');
      box.write("b", text);
      const flags = ["--resume", "--journal=journal", `--arrays=${arrays}`, "--compact"];
      const run = async () => (await box.call([...flags, "--output=tree", "a", "b"])).code;
      const files = ["journal", "journal.position"].map((name) => `${box.folder}/${name}`);
      await run();
      const expected = box.read("journal");
      ok(expected.length < text.length / 4);
      let step = 1;
      for (;; step++) {
        for (const file of files) Deno.removeSync(file);
        Deno.writeTextFileSync(files[0], "", { mode: 0o640 });
        const recover = crashAt(step, how);
        await run();
        if (!recover()) break;
        deepStrictEqual([await run(), box.read("journal") === expected], [0, true], `step ${step}`);
        deepStrictEqual(files.map((file) => Deno.statSync(file).mode & 0o777), [0o640, 0o640]);
        deepStrictEqual(box.list(), ["a", "b", "journal", "journal.position"]);
      }
      ok(step > 30);
    },
  );
}
