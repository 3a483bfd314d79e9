// Runs the tests of the engine again, in a kernel that checks every access and every sum.

import { throws } from "node:assert/strict";
import { compileChecked } from "../../kernel/compile.ts";
import { Node } from "../../src/tree/store.ts";
import { Folding } from "../support/engine.js";

Folding.build = new WebAssembly.Module(await compileChecked(32));

for (const { name } of Deno.readDirSync(new URL("../engine", import.meta.url))) {
  await import(`../engine/${name}`);
}

Deno.test("the checked build traps on a read outside an array", () => {
  const folding = Folding.inKernel();
  folding.write(":a => 1\n");
  const { store } = folding;
  // The key of the only child now points just past the end of the tree's text.
  store.noteIndex(store.firstChild(Node.ROOT), ~store.words.length);
  throws(() => folding.write(":b => 1\n"), { name: "RuntimeError", message: "unreachable" });
});
