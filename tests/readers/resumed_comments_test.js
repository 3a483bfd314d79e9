import { strictEqual } from "node:assert/strict";
import { processTest } from "../support/process.js";

const TEXT =
  ':a\n/*\n:x\n*/ :b /*\n:x\n*/\n=begin\n:x\n=end\n{"c":1, /*\n{"x":1}\n*/}\n__END__\n:x\n:x\n';

processTest("--resume folds nothing that is commented out or follows __END__", async (box) => {
  let printed = "";
  for (const piece of TEXT.match(/[^]{1,4}/g)) {
    box.append("log", piece);
    printed += (await box.call(["--resume", "--journal=journal", "--output=events", "log"])).stdout;
  }
  strictEqual(printed, (await box.call(["--output=events", "log"])).stdout);
  const { stdout } = await box.call(["--journal=journal", "--output=tree"]);
  strictEqual(stdout, '{"a":{},"b":{},"c":1}\n');
});

processTest("--from takes a tree with comments", async (box) => {
  box.write("tree", '// a\n{\n  "a": 1 /* b\n{"x":1} */\n}\n');
  strictEqual((await box.call(["--from=tree", "--output=tree"])).stdout, '{"a":1}\n');
});
