import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { OptionsTree } from "../../mod.ts";
import { KeyPointer } from "../../src/tree/indexes/key_pointer.ts";
import { fold } from "../support/fold.js";
import { treeTable } from "../support/tables.js";

const itemKey = "/id";

treeTable("--item-key", { itemKey }, [
  [
    '{"l":[{"id":1},{"id":9007199254740993}]}\n{"l":[{"id":"1"},{"id":1.0},{"id":9007199254740992},{"v":0,"id":1}]}',
    '{"l":[{"id":1,"v":0},{"id":9007199254740993},{"id":"1"},{"id":1.0},{"id":9007199254740992}]}',
  ],
  [':l => [{"id" => :a}], :t => [1]\n:l => [], :t => []\n{"l":[]}', '{"l":[{"id":"a"}],"t":{}}'],
  ['{"l":[{"id":null,"a":1}]}\n{"l":[{"id":null}]}', '{"l":[{"id":null}]}'],
  ['{"l":[{"id":[1],"a":1}]}\n{"l":[{"id":[1]}]}', '{"l":[{"id":[1]}]}'],
]);

treeTable("--item-key through arrays and escapes", { itemKey: ["/a~1b/1", "/0"] }, [
  ['{"l":[{"a/b":[0,7],"x":1}]}\n{"l":[{"a/b":[1,7]}]}', '{"l":[{"a/b":[1,7],"x":1}]}'],
  ['{"l":[["a",1],["b",2]]}\n{"l":[["b",3]]}', '{"l":[["a",1],["b",3]]}'],
]);

treeTable("--item-key under patch", { itemKey, merge: "patch" }, [
  [
    '{"l":[{"id":1,"a":null,"o":{"b":null},"k":[{"id":1,"c":null}],"u":[null,{"d":null}]}]}',
    '{"l":[{"id":1,"o":{},"k":[{"id":1}],"u":[null,{"d":null}]}]}',
  ],
  [
    '{"l":[{"id":1,"a":1}]}\n{"l":[{"id":2,"a":null},{"id":1,"a":null}]}',
    '{"l":[{"id":1},{"id":2}]}',
  ],
]);

treeTable("--item-key and --ignore", { itemKey, merge: "sync", ignore: "/l/*/at" }, [
  [
    '{"l":[{"id":1,"at":1},{"id":2}]}\n{"l":[{"id":2,"at":2},{"id":1}]}',
    '{"l":[{"id":1},{"id":2}]}',
  ],
]);

for (
  const [options, input, ...lines] of [
    [
      { merge: "sync" },
      '{"l":[{"id":"a/~\\"\\n\u202e","v":1},{"id":2}]}\n{"l":[{"id":true},{"id":"a/~\\"\\n\u202e"}]}',
      '- /l/[id=2]: {"id":2}',
      '+ /l/[id=true]: {"id":true}',
      '- /l/[id="a/~\\"\\n\\u202e"]/v: 1',
    ],
    [
      { merge: "sync" },
      '{"l":[{"k":[{"id":1,"t":[1]}]}]}\n{"l":[{"k":[{"id":1,"t":[2]}]}]}',
      "~ /l/0/k/[id=1]/t/0: 1 -> 2",
    ],
    [
      { take: "/*" },
      '{"a":{"l":[{"id":1,"v":1}]}}\n{"a":{"l":[{"id":1,"v":2},{"id":2}]},"b":{"l":[{"id":2,"v":0},{"id":1,"v":3}]}}',
      "~ /l/[id=1]/v: 1 -> 3",
      '+ /l/[id=2]: {"id":2,"v":0}',
    ],
  ]
) {
  Deno.test(`a diff names items: ${lines[0]}`, async () => {
    const { output } = await fold(input, { ...options, itemKey, output: "diff" });
    strictEqual(output.split("@ stream:2\n")[1], `${lines.join("\n")}\n`);
  });
}

const AS_WITHOUT = "so the array is handled as without --item-key";
for (
  const [input, ...expected] of [
    ['{"l":[{"id":1}]}'],
    ['{"l":[0,{"k":[{"id":1}]}]}'],
    ['{"l":[{"id":1}],"t":[]}\n{"l":[],"t":[1]}\n{"t":[2]}'],
    ['{"l":[{"name":1}],"e":[]}\n{"l":[{"name":2}],"e":[]}', "--item-key `/id` matched nothing"],
    [
      '{"l":[{"id":1}]}\n{"l":[{"id":2},{"id":2}]}\n{"l":[{"id":3}]}',
      `stream:2: two items of \`/l\` have the same \`/id\`, ${AS_WITHOUT}`,
    ],
    [
      '{"l":[{"id":0},{"id":1,"k":[{"id":1}]}]}\n\n{"l":[{"id":0},{"id":1,"k":[1]}]}',
      `stream:3: a new item of \`/l/1/k\` has no \`/id\`, ${AS_WITHOUT}`,
    ],
  ]
) {
  Deno.test(`notices of --item-key: ${JSON.stringify(input)}`, async () => {
    for (const merge of ["sync", "deep", "patch"]) {
      const said = [];
      await fold(input, { merge, itemKey, onNotice: (message) => said.push(message) });
      deepStrictEqual(said, expected);
    }
  });
}

const items = (count) => Array.from({ length: count }, (_, id) => ({ id }));

Deno.test("an update of one keyed item does not look at the others", () => {
  const tree = OptionsTree.from({ l: items(5000) }, { itemKey, invertible: true, expand: false });
  tree.fold('{"l":[{"id":0}]}');
  const { keyOf } = KeyPointer.prototype;
  let looks = 0;
  KeyPointer.prototype.keyOf = function (item) {
    looks++;
    return keyOf.call(this, item);
  };
  try {
    for (let n = 1; n <= 50; n++) {
      const patch = tree.fold(`populate {"l":[{"id":${-n}}]}, {"l":[{"id":${n * 7},"v":1}]}`);
      deepStrictEqual(patch.map(({ path }) => path), [`/l/${4999 + n}`, `/l/${n * 7}/v`]);
      tree.apply([{ op: "replace", path: `/l/${n * 7}/v`, value: 2 }]);
    }
  } finally {
    KeyPointer.prototype.keyOf = keyOf;
  }
  ok(looks < 5000, `${looks} looks`);
});

Deno.test("a keyed array is not replaced, however many items go", () => {
  const name = "n".repeat(200);
  const tree = OptionsTree.from({ [name]: items(6000) }, { merge: "sync", itemKey });
  strictEqual(tree.fold(`{"${name}":[{"id":5}]}`).filter(({ op }) => op === "remove").length, 5999);
});

Deno.test("keyed arrays nest deeper than the stack", async () => {
  const nested = (leaf) =>
    `${'{"id":1,"l":['.repeat(30_000)}{"id":1,"v":${leaf}}${"]}".repeat(30_000)}`;
  for (const merge of ["sync", "deep", "patch"]) {
    strictEqual((await fold(`${nested(1)}\n${nested(2)}`, { merge, itemKey })).tree, nested(2));
  }
});

Deno.test("an item that was appended is not lost when its array is overwritten and restored", () => {
  const tree = OptionsTree.from({ a: [1] }, { arrays: "append" });
  const patch = tree.fold("{a: [2]}, {a: 0}, {a: [1, 2]}");
  deepStrictEqual(patch, [{ op: "replace", path: "/a", value: [1, 2] }]);
});
