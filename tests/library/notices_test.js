import { deepStrictEqual, match, strictEqual, throws } from "node:assert/strict";
import { OptionsTree, PatchLineStream, PopulateStream } from "../../mod.ts";
import { fold, foldInKernel } from "../support/fold.js";

function listener() {
  const said = [];
  return { said, onNotice: (message) => said.push(message) };
}

const merged = (list, key) =>
  `the hashes under \`${list}\` are folded into one object, and two of them have \`${key}\`; ` +
  "to keep the array, use the tree's `merge`, or the option `noExpand` (--no-expand)";
const RECORDS = 'populate servers: [{host: "a"}, {host: "b"}]';
const ON_LINE_2 = `stream:2: ${merged("servers", "host")}`;

for (
  const [input, options, ...expected] of [
    [`:first\n${RECORDS}\n${RECORDS}\n`, {}, ON_LINE_2],
    [`:first\n${RECORDS}\n`, { merge: "sync" }, ON_LINE_2],
    [`:servers => 1\n${RECORDS}\n`, { merge: "keep" }, ON_LINE_2],
    [`populate :a\nINFO ${RECORDS}\n`, { logs: true }, ON_LINE_2],
    [":a => [:l => [:k => 1, :b, :k => 2]]\n", {}, `stream:1: ${merged("l", "k")}`],
    [":l => [{k: 1}, k: 2]\n", {}, `stream:1: ${merged("l", "k")}`],
    [":l => [k: 1, {k: 2}]\n", {}, `stream:1: ${merged("l", "k")}`],
    [":l => [{k: 1}, {k: 2}]\n", { take: "/l" }, `stream:1: ${merged("l", "k")}`],
    [":a => [{x: 1}, :x, {y: 2}]\n:a => [:x => 3]\n:a => [{x: 1, x: 2}, {}]\n", {}],
    ["populate({a: 1}, {a: 2})\n", {}],
    ['{"l": [{a: 1}, {a: 2}]}\n:h => {l: [{a: 1}, {a: 2}]}\n:l => [{a: 1}, {a: 2}, 3]\n', {}],
    [":l => [{a: 1}, {a: 2}], :l => 1\n", {}],
    [`${RECORDS}\n`, { expand: false }],
    [`${RECORDS}\n`, { scan: true }],
    [`${RECORDS}\n`, { ignore: "/servers" }],
    [
      '{"time":1,"b":2}\n',
      { ignore: ["/tiem", "/b", "/tiem"] },
      "--ignore `/tiem` matched nothing",
    ],
    ['{"a":1}\n{"l":[{"at":1}]}\n', { ignore: ["**/at", "/l/*"] }],
    ['{"l":[{"id":1}]}\n', { itemKey: ["/id", "/nmae"] }, "--item-key `/nmae` matched nothing"],
    ['{"l":[{"id":1}]}\n{"m":[[{"a":{"b":2}}]]}\n', { itemKey: ["/id", "/a/b"], merge: "sync" }],
    ['{"l":[{"id":null}],"id":1}\n', { itemKey: "/id" }, "--item-key `/id` matched nothing"],
    [":l => [{id: 1}]\n", { itemKey: "/id" }, "--item-key `/id` matched nothing"],
    [":l => [{id: 1}]\n", { itemKey: "/id", expand: false }],
    ['[{"id":1}]\n', { itemKey: "/id", under: "l" }],
  ]
) {
  Deno.test(`notices of ${JSON.stringify([input, options])}`, async () => {
    for (const run of [fold, foldInKernel]) {
      const { said, onNotice } = listener();
      deepStrictEqual(await run(input, { ...options, onNotice }), await run(input, options));
      deepStrictEqual(said.filter((message) => !message.startsWith("skipped")), expected);
    }
  });
}

Deno.test("a tree gives each notice once, after the call has done its work", () => {
  const seen = [];
  const tree = new OptionsTree({
    itemKey: "/id",
    onNotice: (message) => seen.push([message, tree.get("/done")]),
  });
  tree.populate({ servers: [{ host: "a" }, { host: "b" }], done: 1 });
  tree.fold(RECORDS);
  tree.fold('{"l":[{"id":1}]}\n{"l":[{"id":2},{"id":2}]}\n{"done":2}');
  deepStrictEqual(seen, [
    [merged("servers", "host"), 1],
    [
      "text:2: two items of `/l` have the same `/id`, so the array is handled as without --item-key",
      2,
    ],
  ]);
});

Deno.test("a stream takes its tree's onNotice", async () => {
  const { said, onNotice } = listener();
  await fold(RECORDS, { tree: new OptionsTree({ onNotice }) });
  deepStrictEqual(said, [`stream:1: ${merged("servers", "host")}`]);
});

for (const Class of [OptionsTree, PopulateStream, PatchLineStream]) {
  Deno.test(`${Class.name} names an option that it does not know, and the nearest`, () => {
    const { said, onNotice } = listener();
    new Class({ mrege: "keep", item_key: "/id", colour: 1, flags: true, noExpand: true, onNotice });
    strictEqual(said.length, 3);
    strictEqual(said[0], "the option `mrege` is unknown, and has no effect; did you mean `merge`?");
    match(said[1], /`item_key`.*did you mean `itemKey`\?$/);
    match(said[2], /`colour`.*the options are merge, /);
    throws(() => new Class({ onNotice: true }), TypeError);
  });
}

Deno.test("a stream's own options are known only to it", () => {
  const { said, onNotice } = listener();
  const options = { tree: new OptionsTree(), lines: true, onError() {}, output: "tree", onNotice };
  new PatchLineStream({ ...options, source: "s" });
  deepStrictEqual(said, []);
  new PopulateStream(options);
  match(said.join("\n"), /^the option `output` is unknown[^\n]*$/);
});
