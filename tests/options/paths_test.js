import { deepStrictEqual, match, strictEqual, throws } from "node:assert/strict";
import { OptionsTree } from "../../mod.ts";
import { parseCommand } from "../../src/cli/arguments.ts";
import { toPointer } from "../../src/options/paths.ts";

Deno.test("a dotted path stands for a pointer", () => {
  for (
    const [path, pointer] of [
      ["servers[0].host", "/servers/0/host"],
      ["labels.app\\.io/name", "/labels/app.io~1name"],
      [".items[*][2].~", "/items/*/2/~0"],
      ["[0].a\\[\\\\", "/0/a[\\"],
      [".", ""],
      ["../a.b", "../a.b"],
      ["**/a", "**/a"],
      ...["", "a..b", "a.", "..", "a[", "a[x]", "a[01]", "a[0]b", "a\\", "/~2"].map((bad) => [bad]),
    ]
  ) strictEqual(toPointer(path), pointer, path);
});

Deno.test("options take dotted paths, and methods only pointers", () => {
  const tree = new OptionsTree({
    take: "row",
    key: "meta.id",
    ignore: "meta",
    deleteWhen: "op=a.b",
  });
  tree.merge({ row: { meta: { id: 1 }, v: 1 } }, { row: { meta: { id: 2 }, v: 2 } });
  tree.merge({ op: "a.b", row: { meta: { id: 1 } } });
  deepStrictEqual(tree.toJSON(), { 2: { v: 2 } });
  throws(() => tree.get("2.v"), { name: "PopulateError" });
});

Deno.test("a path that names no single place is refused by --get and --set", async () => {
  for (
    const args of [
      "--get a[*]",
      "--get **/a",
      "--get ../a",
      "--set a.*=1",
      "--set a",
      "--set a..b:=1",
      "--key .",
    ]
  ) {
    const { message } = await parseCommand(args.split(" ")).catch((error) => error);
    match(message, /must be a JSON Pointer or a dotted path/, args);
  }
});
