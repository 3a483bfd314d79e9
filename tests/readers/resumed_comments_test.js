import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { gzipSync } from "node:zlib";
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

const resume = (box, ...files) => box.call(["--resume", "--journal=j", "--output=tree", ...files]);

processTest("--resume does not wait for more after __END__", async (box) => {
  box.write("log", ":a\n__END__\n");
  const { stdout, stderr } = await resume(box, "log");
  deepStrictEqual([stdout, stderr], ['{"a":{}}\n', ""]);
});

processTest("__END__ does not reach into the file after a rotation", async (box) => {
  box.write("log.1", ":a\n__END__\n");
  box.write("log", "oops\n:b\n");
  strictEqual((await resume(box, "log.1", "log")).stdout, '{"a":{},"b":{}}\n');
});

processTest("a finished file that grows inside a comment folds nothing of it", async (box) => {
  box.write("log", gzipSync(":a /* b\n"));
  await resume(box, "log");
  box.write("log", ":a /* b\n:x\n*/\n:c\n");
  strictEqual((await resume(box, "log")).stdout, '{"a":{},"c":{}}\n');
});

processTest("--from takes a tree with comments", async (box) => {
  box.write("tree", '// a\n{\n  "a": 1 /* b\n{"x":1} */\n}\n');
  strictEqual((await box.call(["--from=tree", "--output=tree"])).stdout, '{"a":1}\n');
});

processTest("a document with comments needs no line feed after it", async (box) => {
  for (const [n, start] of ["// mine\n{", "{ /* mine */"].entries()) {
    box.write(`settings${n}`, `${start}\n  "n": ${n},\n}`);
    deepStrictEqual(
      await box.call(["--resume", `--journal=j${n}`, "--output=tree", `settings${n}`]),
      { code: 0, stdout: `{"n":${n}}\n`, stderr: "" },
    );
  }
});
