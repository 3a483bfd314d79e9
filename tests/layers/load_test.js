import { deepStrictEqual, match, ok, rejects, strictEqual, throws } from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { loadLayers } from "../../layers.ts";
import { OptionsTree, PatchLineStream, PopulateError, stringify } from "../../mod.ts";
import { processTest, ROOT } from "../support/process.js";

const layer = (index) => ({ source: `layers[${index}]`, line: 0 });

processTest("files, folders, gzip and values are folded in order, with origins", async (box) => {
  const at = (name) => `${box.folder}/${name}`;
  Deno.mkdirSync(at("conf.d/sub.json"), { recursive: true });
  box.write("defaults.toml.gz", gzipSync('server.port = 80\n\nserver.host = "a"\nratio = 1.10\n'));
  box.write("conf.d/10-prod.toml", "# Production\n[server]\nport = 443\n");
  box.write("conf.d/9-last.rb", "\npopulate :tags => [1]\n");
  box.write("conf.d/.hidden.json", "oops");
  box.write("conf.d/notes.txt", "oops");
  box.write("empty.json", "");
  box.write("target", "{tags: [0], linked: true}");
  Deno.symlinkSync(at("target"), at("conf.d/20-link.json5"));
  const tree = await loadLayers(
    [at("defaults.toml.gz"), at("conf.d/"), pathToFileURL(at("empty.json")), { debug: true }],
    { set: "a.b=1" },
  );
  ok(tree instanceof OptionsTree);
  strictEqual(
    stringify(tree),
    '{"server":{"port":443,"host":"a"},"ratio":1.10,"tags":[1],"linked":true,"debug":true,"a":{"b":1}}',
  );
  const pointers = ["/server/host", "/server/port", "/tags/0", "/debug", "/a/b", "/tags/1", "/b"];
  deepStrictEqual(pointers.map((it) => tree.originOf(it)), [
    { source: at("defaults.toml.gz"), line: 3 },
    { source: at("conf.d/10-prod.toml"), line: 3 },
    { source: at("conf.d/9-last.rb"), line: 2 },
    layer(3),
    { source: "--set", line: 0 },
    undefined,
    undefined,
  ]);
});

processTest("a long file is read whole, in the format that is asked for", async (box) => {
  const text = Array.from({ length: 30_000 }, (_, n) => `{key${n}: '${n}'}\n`).join("");
  box.write("plain", text.replaceAll("'", '"'));
  box.write("zipped", gzipSync(`{a: '${"x".repeat(600_000)}', b: .5}`));
  box.write("json.toml", `{"a": "${"x".repeat(600_000)}", "b": 1}`);
  strictEqual((await loadLayers([`${box.folder}/json.toml`])).get("/b"), 1);
  const plain = await loadLayers([`${box.folder}/plain`]);
  deepStrictEqual([plain.get("/key29999"), plain.originOf("/key29999").line], ["29999", 30_000]);
  strictEqual((await loadLayers([`${box.folder}/zipped`], { format: "json5" })).get("/b"), 0.5);
});

processTest("a layer that is rejected or cannot be read is named by the error", async (box) => {
  const at = (name) => `${box.folder}/${name}`;
  box.write("bad.json", '{"a": 1}\n{"a": oops}\n');
  box.write("bad.toml", "a = 1\nb = \n");
  box.write("cut.json.gz", gzipSync('{"a": 1}').subarray(0, -6));
  Deno.mkdirSync(at("links"));
  Deno.symlinkSync(at("gone"), at("links/a.json"));
  const cases = [
    [at("bad.json"), { code: "syntax", line: 2, column: 7, message: /bad\.json:2:7: / }],
    [at("bad.toml"), { code: "syntax", line: 2 }],
    [at("absent"), { code: "unreadable", message: /absent: cannot be read: no such file/ }],
    [at("cut.json.gz"), { code: "unreadable", message: /gzip/ }],
    [at("links"), { code: "unreadable", source: at("links/a.json") }],
    [{ a: NaN }, { code: "value", source: "layers[1]", line: 0 }],
    [42, { code: "argument", source: "layers[1]", line: 0 }],
    [[1], { source: "layers[1]", line: 0 }],
  ];
  for (const [source, expected] of cases) {
    await rejects(loadLayers([{}, source]), PopulateError);
    await rejects(loadLayers([{}, source]), { source, ...expected });
  }
  await rejects(loadLayers([{ a: 1 }], { set: "a=x" }), { source: "--set", message: /:=/ });
});

processTest("notices go to onNotice", async (box) => {
  const notices = [];
  await loadLayers([box.folder, { a: 1 }], {
    ignore: "b",
    shema: 1,
    onNotice: (message) => notices.push(message),
  });
  match(notices.join("\n"), /^.*did you mean `schema`\?\n.* has no file.*\n.*matched nothing$/);
});

processTest("variables are read, and a missing permission names its flag", async (box) => {
  box.write("a.json", '{"db": {"maxSize": 1}}');
  box.write(
    "user.js",
    `import { loadLayers } from "${ROOT}layers.ts";
    await loadLayers(["a.json"], { env: "APP" }).then(
      (tree) => console.log(tree.get("/db/maxSize"), tree.originOf("/db/maxSize").source),
      (error) => console.log(error.name, error.source, /--allow-\\w+/.exec(error.message)?.[0]),
    );`,
  );
  const { stdout, stderr } = await box.shell(
    "for flags in -RE -R -E; do deno run -q --no-prompt $flags user.js; done",
    { env: { APP_DB__MAX_SIZE: "5" } },
  );
  deepStrictEqual(stdout.split("\n"), [
    "5 $APP_DB__MAX_SIZE",
    "PopulateError $APP_* --allow-env",
    "PopulateError a.json --allow-read",
    "",
  ], stderr);
});

Deno.test("a value is folded as by merge, and the tree keeps the options", async () => {
  const values = [{ id: "a", list: [{ n: 1 }] }, [{ id: "a", list: [{ n: 2 }] }, { id: "b" }]];
  const options = { key: "id", arrays: "list=append", logs: true };
  const [loaded, merged] = [await loadLayers(values, options), new OptionsTree(options)];
  merged.merge(...values);
  for (const tree of [loaded, merged]) tree.merge({ id: "a", list: [3] });
  deepStrictEqual(loaded.toJSON(), merged.toJSON());
  deepStrictEqual(loaded.get("/a/list"), [{ n: 1 }, { n: 2 }, 3]);
});

Deno.test("a value that changes after loading has no origin, and the others keep theirs", async () => {
  const changes = [
    (tree) => tree.merge({ a: { b: 2 } }),
    (tree) => tree.fold(":a => [:b => 2]\n:a => [:b => 1]"),
    (tree) => tree.apply([{ op: "move", from: "/z", path: "/a/b" }]),
    (tree) => tree.apply([{ op: "remove", path: "/a/b" }, { op: "add", path: "/a/b", value: 1 }]),
    (tree) => {
      const stream = new PatchLineStream({ tree });
      return Array.fromAsync(new Blob(['{"a": {"b": 2}}']).stream().pipeThrough(stream));
    },
  ];
  for (const change of changes) {
    const tree = await loadLayers([{ a: { b: 1, c: 1 }, z: 1 }, { list: [1, 2] }]);
    const origins = (...pointers) => pointers.map((it) => tree.originOf(it));
    await change(tree);
    deepStrictEqual(origins("/a/b", "/a", "/a/c", "/list/1"), [
      undefined,
      undefined,
      layer(0),
      layer(1),
    ]);
    tree.subscribe("/list", () => deepStrictEqual(origins("/list/0"), [undefined]));
    tree.apply([{ op: "remove", path: "/list/0" }, { op: "replace", path: "/a", value: { c: 1 } }]);
    deepStrictEqual(origins("/a/c"), [undefined]);
  }
});

Deno.test("bad arguments of loadLayers and originOf are refused", async () => {
  await rejects(loadLayers("a.json"), TypeError);
  for (const options of [{ schema: {} }, { format: "xml" }, { set: "a" }]) {
    await rejects(loadLayers([], options), TypeError);
  }
  const tree = await loadLayers([]);
  throws(() => tree.originOf("a.b"), PopulateError);
  throws(() => tree.originOf(), TypeError);
});
