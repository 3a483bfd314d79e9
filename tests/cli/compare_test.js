import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { addLine, manyKeys, processTest, until } from "../support/process.js";

const COMPARE = ["--merge=sync", "--exit-code", "--base=old"];

processTest("--base is not printed, and --exit-code tells whether more changed", async (box) => {
  box.write("old", '{"a":1}\n{"a":1,"b":2}');
  deepStrictEqual(await box.call(COMPARE, '{"b":2,"a":1}'), { code: 0, stdout: "", stderr: "" });
  deepStrictEqual(await box.call([...COMPARE, "--output=diff"], '{"a":1}'), {
    code: 1,
    stdout: "@ stdin:1\n- /b: 2\n",
    stderr: "",
  });
  deepStrictEqual(await box.call([...COMPARE, "--output=tree"], "{}"), {
    code: 1,
    stdout: "{}\n",
    stderr: "",
  });
});

processTest("the base comes after --from, and is read with the same options", async (box) => {
  box.write("seed", '{"s":0}');
  box.write("new", "[1,2]");
  const args = ["--from=seed", "--base=-", "--under=l", "--arrays=union", "new"];
  strictEqual((await box.call(args, "[1]")).stdout, addLine("l/1", 2));
  strictEqual((await box.call([...args, "--output=tree"], "[1]")).stdout, '{"s":0,"l":[1,2]}\n');
});

processTest("trouble is status 2, in the base too", async (box) => {
  const missing = await box.call(COMPARE, '{"a":1}');
  deepStrictEqual([missing.code, missing.stdout], [2, ""]);
  box.write("old", "oops");
  strictEqual((await box.call(COMPARE, "{}")).code, 2);
  box.write("old", "{}");
  strictEqual((await box.call([...COMPARE, "--strict"], '{"a":1}\noops')).code, 2);
});

processTest(
  "a change counts when stdout was closed early, and signals keep theirs",
  async (box) => {
    for (const flags of ["", "--output tree --pretty"]) {
      const script =
        `deno run "$CLI" --exit-code ${flags} | head -1 >/dev/null; echo \${PIPESTATUS[0]}`;
      strictEqual((await box.shell(script, { input: manyKeys(50_000).input })).stdout, "1\n");
    }
    const running = box.start(["--exit-code", "--journal=journal"], ["-RW"]);
    await running.send("oops\n:a\n");
    await until(() => box.list().includes("journal") && box.read("journal"));
    strictEqual((await running.kill("SIGTERM")).code, 143);
  },
);

processTest("a change log is resumed and compacted, and its options are kept", async (box) => {
  const flags = ["--resume", "--journal=journal", "--compact", "--key=/id", "--output=tree", "log"];
  const envelopes = ["--take=/row", "--delete-when=/op=d", ...flags];
  box.write("log", '[{"row":{"id":1}},{},{"row":{"id":2}},\n');
  await box.call(envelopes);
  box.append("log", '{"op":"d","row":{"id":1}}]\n');
  const refused = await box.call(flags);
  strictEqual(refused.code, 2);
  match(refused.stderr, /--take was \["\/row"\], --delete-when was/);
  strictEqual((await box.call(envelopes)).stdout, '{"2":{"id":2}}\n');
});
