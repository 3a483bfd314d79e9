import { deepStrictEqual, doesNotMatch, match, ok, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import { Journal } from "../../src/files/journal/journal.ts";
import { stateReader } from "../../src/files/load_state.ts";
import { TextInput } from "../../src/input/text_input.ts";
import { internalsOf, OptionsTree } from "../../src/library/options_tree.ts";
import { stringify } from "../../src/library/stringify.ts";
import { savedStateLoader } from "../../src/patch/saved_state.ts";
import { isLong, slow } from "../support/effort.js";
import { fold, utf8 } from "../support/fold.js";
import { check, ruleOptions, script } from "../support/generators.js";
import { addLine, manyKeys, processTest, ROOT } from "../support/process.js";

/** A journal of the first format. Every release must open it to the same tree. */
const readFixture = () => Deno.readTextFileSync(`${ROOT}tests/fixtures/journal_v1.jsonl`);
const FIXTURE_TREE = '{"server":{"tls":true,"port":9090,"name":"café\\n😀"},' +
  '"a/b~c":{"":[1.10,{"k":false}]},"id":9007199254740993,"__proto__":{"10":1,"2":2}}';

function load(saved, options) {
  const tree = new OptionsTree(options);
  const input = new TextInput(stateReader("saved", savedStateLoader(internalsOf(tree).store)));
  input.write(saved);
  input.end();
  return tree;
}

const OUTPUTS = fc.constantFrom("patches", "ops", "events", "tree");

Deno.test("a run split in two, through any saved output, prints the same patches as one run", () =>
  check(
    fc.asyncProperty(
      script,
      script,
      ruleOptions,
      OUTPUTS,
      async (first, second, options, output) => {
        const tree = load((await fold(first, { ...options, output })).output, options);
        const halves = (await fold(first, options)).output + (await fold(second, { tree })).output;
        strictEqual(halves, (await fold(first + second, options)).output);
      },
    ),
  ));

for (
  const [saved, tree] of [
    ["", "{}"],
    ['{\n"a": [\n{\n"b": 1\n}\n]\n}', '{"a":[{"b":1}]}'],
    [`{"a":1}\n${addLine("b")}`, '{"a":1,"b":{}}'],
    ['{"op":"add","path":"/tmp","mode":1}', '{"op":"add","path":"/tmp","mode":1}'],
    ['{\n"op":"add","path":"/a","value":1}', '{"op":"add","path":"/a","value":1}'],
    ['{"patch":[]}', '{"patch":[]}'],
  ]
) {
  Deno.test(`--from reads ${JSON.stringify(saved)}`, () =>
    strictEqual(stringify(load(saved)), tree));
}

for (
  const [saved, message] of [
    ['{"op":"remove","path":"/a"}', /saved:1:1: the path `\/a` does not exist/],
    [addLine("a") + addLine("b/c"), /saved:2:1: the path `\/b\/c` does not exist/],
    ['{"a":1}\n{"b":2}', /saved:2:1: .*only the first value can be a tree/],
    [addLine("a").slice(0, -3), /saved:1:1: unfinished/],
    ["populate :a", /saved:1:1: expected a JSON value/],
    ["7", /must be a JSON object/],
  ]
) {
  Deno.test(`--from refuses ${JSON.stringify(saved)}`, () => throws(() => load(saved), message));
}

Deno.test("--from refuses copies that swell the tree line by line", () => {
  const copies = Array.from({ length: 60 }, (_, n) => `{"op":"copy","from":"","path":"/${n}"}\n`);
  throws(() => load(`{"a":"${"x".repeat(1000)}"}\n${copies.join("")}`), /saved:16:1: .*16 MiB/);
});

processTest("a journal holds removals, and neither tests nor ignored values", async (box) => {
  const args = ["--merge=sync", "--invertible", "--ignore=/token", "--journal=journal"];
  await box.call(args, '{"a":[1,2],"b":1,"token":"secret"}');
  const { stdout } = await box.call(args, '{"a":[2]}');
  match(stdout, /^\[\{"op":"test","path":"\/a\/0","value":1\}/);
  const journal = box.read("journal");
  strictEqual(
    journal.split("\n")[1],
    '[{"op":"remove","path":"/a/0"},{"op":"remove","path":"/b"}]',
  );
  doesNotMatch(journal, /secret/);
  match(reopen(box, journal.slice(0, -1)).warning, /torn/);
});

for (const merge of ["deep", "keep", "replace", "patch", "sync"]) {
  processTest(`both flags carry a run over to the next process in ${merge} mode`, async (box) => {
    const first = "populate :a => [:x => 1.0, :y => nil], :n => 5\n";
    const second = `${first}populate :n, :a => [:x => 2, :y => 3]\n`;
    const run = async (input, ...args) =>
      (await box.call(["--merge", merge, ...args], input)).stdout;
    const whole = await run(first + second);
    const opening = await run(first);
    box.write("tree", await run(first, "--output=tree", "--pretty", "--journal=journal"));
    strictEqual(opening + await run(second, "--from=tree"), whole);
    strictEqual(opening + await run(second, "--journal=journal"), whole);
    strictEqual(box.read("journal"), whole);
  });
}

processTest("saved state is not held to the limits of an instruction", async (box) => {
  const tree = `${'{"a":'.repeat(50_000)}1${"}".repeat(50_000)}\n`;
  box.write("tree", tree);
  const limited = ["--max-bytes=10", "--max-depth=1", "--output=tree", "--journal=journal"];
  ok((await box.call([...limited, "--from=tree"])).stdout === tree);
  ok((await box.call(limited)).stdout === tree);
});

processTest(
  "--from starts an empty journal, and is passed over once the journal has a tree",
  async (box) => {
    box.write("seed", '{"a":1}');
    const args = ["--from=seed", "--journal=journal"];
    deepStrictEqual(await box.call(args, ":a => 1, :b"), {
      code: 0,
      stdout: addLine("b"),
      stderr: "",
    });
    const again = await box.call([...args, "--output=tree"]);
    strictEqual(again.stdout, '{"a":1,"b":{}}\n');
    match(again.stderr, /--from seed is not read/);
    strictEqual(box.read("journal"), addLine("a", 1) + addLine("b"));
  },
);

processTest("a journal of the first format opens", async (box) => {
  box.write("journal", readFixture());
  const result = await box.call(["--journal=journal", "--output=tree"]);
  deepStrictEqual(result, { code: 0, stdout: `${FIXTURE_TREE}\n`, stderr: "" });
});

function reopen(box, contents) {
  box.write("journal", contents);
  const tree = new OptionsTree();
  using journal = new Journal(`${box.folder}/journal`, internalsOf(tree).store);
  const warning = journal.replay();
  journal.append(utf8(addLine("next")));
  return { tree: stringify(tree), warning };
}

slow(processTest)(
  "a journal cut at any byte opens to its whole lines, and goes on from there",
  (box) => {
    const bytes = utf8(readFixture());
    for (let length = 0; length <= bytes.length; length++) {
      const cut = bytes.subarray(0, length);
      const whole = new TextDecoder().decode(cut.subarray(0, cut.lastIndexOf(10) + 1));
      const { tree, warning } = reopen(box, cut);
      strictEqual(tree, stringify(load(whole)));
      strictEqual(warning !== undefined, utf8(whole).length < length);
      strictEqual(box.read("journal"), whole + addLine("next"));
    }
    match(reopen(box, `${addLine("a")}[{\0\0\0\0`).warning, /torn/);
  },
);

processTest(
  "damage before the last line end, or another kind of file, is left untouched",
  (box) => {
    const [a, b] = [addLine("a"), addLine("b")];
    const damaged = [
      `${a}#${b.slice(1)}${b}`,
      `${a}${b.slice(0, 20)}\n${b}`,
      `${a}${addLine("x/y")}[{"op`,
    ];
    for (const contents of [...damaged, `${a}my notes`, `${a}{"a":1}\n`, `${a}[{"op":\n`]) {
      throws(() => reopen(box, contents), /journal:2:\d+: .*left untouched/);
      strictEqual(box.read("journal"), contents);
    }
  },
);

processTest("a last line without its end is cut only if we can have written it", (box) => {
  for (
    const line of [
      '[{"op":"move","from":"/a","path":"/b"}]',
      '[{"op":"add","value":1,"path":"/a"}]',
      '[{"op":"add","path":"/a","value": 1}]',
      '[{"op":"add","path":"a","value":1}]',
      '[{"op":"add","path":"/a","value":1,"note":2}]',
      '[{"op":"add","path":"/a","value":1},{"op":"copy"',
      '[{"op":"add","path":"/a","value":1}] # mine',
      '[{"op":"add","path":"/a","value":oops}]',
    ]
  ) {
    throws(() => reopen(box, line), /journal:1:1: .*left untouched/, line);
    strictEqual(box.read("journal"), line);
  }
});

processTest("a journal of blank lines is empty, so --from fills it", async (box) => {
  box.write("seed", '{"a":1}');
  for (const blanks of ["\n \r\n", "\n  "]) {
    box.write("journal", blanks);
    const result = await box.call(["--from=seed", "--journal=journal", "--output=tree"]);
    deepStrictEqual(result, { code: 0, stdout: '{"a":1}\n', stderr: "" });
    strictEqual(box.read("journal").trimStart(), addLine("a", 1));
  }
});

processTest("a second writer is refused", async (box) => {
  const first = box.start(["--journal=journal"], ["-RW"]);
  await first.send(":a\n");
  await first.readLines(1);
  const second = await box.run(["--journal=journal"], ":b\n", ["-RW"]);
  await first.finish();
  deepStrictEqual([second.code, second.stdout, box.read("journal")], [2, "", addLine("a")]);
  match(second.stderr, /another process/);
});

slow(processTest)(
  "after kill -9 the journal holds all that was printed, and the next run goes on",
  async (box) => {
    const { input, patches } = manyKeys(60_000);
    for (const amount of await fc.sample(fc.nat(300_000), { seed: 9, numRuns: isLong ? 6 : 2 })) {
      const running = box.start(["--journal=journal"], ["-RW"]);
      const sending = running.send(input);
      await running.readUntil((text) => text.length > amount);
      const { stdout } = await running.kill("SIGKILL");
      await sending;
      ok(box.read("journal").includes(stdout));
    }
    strictEqual((await box.run(["--journal=journal"], input, ["-RW"])).code, 0);
    ok(box.read("journal") === patches);
  },
);

slow(processTest)(
  "a journal that cannot grow is status 2, holds just what was printed, and still opens",
  async (box) => {
    const { input, patches } = manyKeys(60_000);
    box.write("input", input);
    const full = await box.shell(
      'ulimit -f 1000; deno run --no-code-cache -RW "$CLI" --journal journal input',
    );
    match(full.stderr, /^populate: cannot write to the journal journal: File too large\n$/);
    ok(full.code === 2 && full.stdout.length > 0 && full.stdout === box.read("journal"));
    ok(full.stdout + (await box.run(["--journal=journal"], input, ["-RW"])).stdout === patches);
  },
);
