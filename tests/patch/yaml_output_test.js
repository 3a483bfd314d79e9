import { deepStrictEqual, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { parse } from "yaml";
import { fold } from "../support/fold.js";
import { check } from "../support/generators.js";
import { processTest } from "../support/process.js";

const asYaml = async (json) => (await fold(json, { output: "yaml" })).output;

Deno.test("YAML output is in block style, and keeps digits and order", async () => {
  strictEqual(await asYaml(""), "{}\n");
  strictEqual(
    await asYaml('{"b":1.10,"2":{"e":1e3,"s":"two words"},"l":[{"a":{},"b":[[1,[]],null]},"no"]}'),
    'b: 1.10\n"2":\n  e: 1.0e+3\n  s: two words\nl:\n  - a: {}\n    b:\n      - - 1\n        - []\n      - null\n  - "no"\n',
  );
});

const TRAPS = [
  "no",
  "Y",
  "1e3",
  "e3",
  "0644",
  "0o7",
  "0x1",
  "1_000",
  "12:30",
  "~",
  "<<",
  "=",
  "a: b",
]
  .concat([
    "a #b",
    "- a",
    "2031-04-05",
    ".inf",
    "Null",
    "",
    " a",
    "a ",
    "---",
    "\x85",
    "\u2028",
    "\ufeff",
    "\x7f",
  ]);
const text = fc.oneof(
  fc.constantFrom(...TRAPS, "k".repeat(1100)),
  fc.string({ unit: "binary" }),
  fc.string(),
);
const { object } = fc.letrec((tie) => ({
  object: fc.dictionary(text.filter((key) => key !== "__proto__"), tie("value"), {
    maxKeys: 4,
    noNullPrototype: true,
  }),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(text, text, fc.constantFrom(null, true, 0, -7, 1.5, 1e21, -2.5e-9, 1e-7)),
    tie("object"),
    fc.array(tie("value"), { maxLength: 3 }),
  ),
}));

// That reader looks at the environment, so it takes the permissions of a process test.
processTest("another reader gets the same values from our YAML, in 1.1 and in 1.2", async () => {
  const everyTrap = Object.fromEntries(TRAPS.map((trap) => [trap, [trap]]));
  const readsBack = async (value) => {
    const yaml = await asYaml(JSON.stringify(value));
    for (const version of ["1.1", "1.2"]) deepStrictEqual(parse(yaml, { version }), value, yaml);
  };
  await readsBack(everyTrap);
  await check(fc.asyncProperty(object, readsBack));
});

processTest(
  "--get prints one value: a string as its text, and anything else in the output's form",
  async (box) => {
    const input = '{"a.b":{"l":[{"s":"x\\n\\"é"},1.10]},"7":null}';
    for (
      const [args, stdout] of [
        [["--get", "a\\.b.l[0].s"], 'x\n"é\n'],
        [["--get", "/a.b/l/0/s", "--output", "tree"], '"x\\n\\"é"\n'],
        [["--get", "a\\.b.l.1"], "1.10\n"],
        [["--get", ".7"], "null\n"],
        [["--get", "."], `${input}\n`],
        [["--get", "a\\.b.l[0]", "--pretty"], '{\n  "s": "x\\n\\"é"\n}\n'],
        [["--get", "a\\.b.l", "--output", "yaml"], '- s: "x\\n\\"é"\n- 1.10\n'],
      ]
    ) deepStrictEqual(await box.call(args, input), { code: 0, stdout, stderr: "" });
    deepStrictEqual(await box.call(["--get", "a\\.b.l[2]"], input), {
      code: 1,
      stdout: "",
      stderr: "populate: the tree has nothing at `/a.b/l/2`\n",
    });
  },
);
