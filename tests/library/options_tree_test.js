import { deepStrictEqual, ok, strictEqual, throws } from "node:assert/strict";
import * as library from "../../mod.ts";

const { OptionsTree, PopulateError, stringify, sym } = library;

Deno.test("the module exports what is documented and no more", () => {
  deepStrictEqual(
    Object.keys(library),
    [
      "OptionsTree",
      "PatchLineStream",
      "PopulateError",
      "PopulateStream",
      "invert",
      "stringify",
      "sym",
    ],
  );
});

Deno.test("fold takes several instructions, all or none", () => {
  const tree = new OptionsTree();
  deepStrictEqual(tree.fold(":a\n:b => 1\n").map(({ path }) => path), ["/a", "/b"]);
  throws(() => tree.fold(":c\n:d => oops"), {
    code: "syntax",
    line: 2,
    column: 7,
    excerpt: ":d => oops",
  });
  deepStrictEqual(tree.toJSON(), { a: {}, b: 1 });
});

Deno.test("a tree that reads logs does so in fold, and takes values as any other", () => {
  const tree = new OptionsTree({ after: "> " });
  tree.fold("noise\nx > :a");
  throws(() => tree.fold("x > :b => ["), { code: "unfinished" });
  tree.populate({ c: "> d" });
  deepStrictEqual(tree.toJSON(), { a: {}, c: "> d" });
});

Deno.test("a tree goes on as usual after a fold that broke off", () => {
  const tree = new OptionsTree();
  throws(() => tree.fold(":a => [oops,"), PopulateError);
  deepStrictEqual(tree.fold(":b"), [{ op: "add", path: "/b", value: {} }]);
});

Deno.test("populate runs the rule on values", () => {
  const tree = new OptionsTree({ symbols: "prefixed" });
  tree.populate("bare", [sym("x y")], {
    keys: [sym("k"), { n: 2n ** 64n }],
    data: [sym("k"), "#{s} \\#{t}\n\ud800"],
    date: new Date(0),
  });
  deepStrictEqual(tree.toJSON(), {
    "bare": {},
    "x y": {},
    "keys": { k: {}, n: 2n ** 64n },
    "data": [":k", "#{s} \\#{t}\n\ud800"],
    "date": "1970-01-01T00:00:00.000Z",
  });
  throws(() => tree.populate(42), { code: "argument", line: 0 });
  throws(() => new OptionsTree({ maxDepth: 2 }).populate({ a: [[]] }), { code: "max-depth" });
});

Deno.test("values with no JSON form are errors that change nothing", () => {
  const cycle = [];
  cycle.push({ cycle });
  const tree = new OptionsTree();
  const bad = [cycle, () => {}, NaN, -Infinity, undefined, Symbol(), new Map(), /a/, new Date(NaN)];
  for (const value of [...bad, new Array(1), new Uint8Array(1)]) {
    const error = { name: "PopulateError", code: "value", message: /a\/b.* has no JSON form/ };
    throws(() => tree.populate(sym("first"), { a: { b: value } }), error);
    throws(() => OptionsTree.from({ a: { b: value } }), error);
  }
  deepStrictEqual(tree.toJSON(), {});
  const shared = { n: 1 };
  strictEqual(stringify([shared, shared]), '[{"n":1},{"n":1}]');
});

Deno.test("get follows RFC 6901, into arrays too", () => {
  const tree = OptionsTree.from({ "a/b": { "~": [{ c: null }, 2n ** 60n] }, "": 0, 's"': "text" });
  strictEqual(tree.get("/a~1b/~0/0/c"), null);
  strictEqual(tree.get("/a~1b/~0/1"), 2n ** 60n);
  strictEqual(tree.get("/"), 0);
  strictEqual(tree.get('/s"'), "text");
  for (
    const absent of ["/x/y", "/toString", '/s"/0', "/a~1b/~0/length", "/a~1b/~0/01", "/a~1b/~0/-"]
  ) {
    strictEqual(tree.get(absent), undefined);
  }
  for (const malformed of ["a", "/~2"]) throws(() => tree.get(malformed), PopulateError);
});

Deno.test("__proto__ is an ordinary key, beside a big integer too", () => {
  for (const number of ["1", "12345678901234567890"]) {
    const json = `{"__proto__":{"polluted":${number}}}`;
    const copy = OptionsTree.from(json).toJSON();
    deepStrictEqual([Object.keys(copy), copy.polluted], [["__proto__"], undefined]);
    strictEqual(stringify(OptionsTree.from(copy)), json);
  }
});

Deno.test("numbers keep their digits through patches and copies, until they are changed", () => {
  const numbers = [
    "1.0",
    "1.10",
    "1e2",
    "1e400",
    "-0",
    "0.0000001",
    "0.1234567890123456789",
    "-9007199254740993",
  ];
  for (const number of numbers) {
    const [tree, mirror] = [new OptionsTree(), new OptionsTree()];
    const json = `{"a":${number},"b":[${number}]}`;
    mirror.apply(tree.fold(json));
    strictEqual(stringify(mirror), json);
    const copy = tree.toJSON();
    strictEqual(stringify(copy), json);
    copy.a = 5;
    strictEqual(stringify(copy), `{"a":5,"b":[${number}]}`);
  }
  strictEqual(OptionsTree.from({ n: Number.MAX_SAFE_INTEGER }).get("/n"), Number.MAX_SAFE_INTEGER);
});

Deno.test("from takes only a JSON object, as data", () => {
  strictEqual(stringify(OptionsTree.from({ a: [{ b: [] }] }, { maxDepth: 1 })), '{"a":[{"b":[]}]}');
  const bad = [
    [],
    null,
    "",
    "{}\n{}",
    "{a: 1}",
    '{"a":nil}',
    '{"a":1,}',
    '{"a"=>1}',
    '{"a":01}',
    "{} # c",
  ];
  for (const value of [...bad, '{"a":"\\e"}', '{"a":["b":1]}', "{1:2}", '{"a":1..2}', "{"]) {
    throws(() => OptionsTree.from(value), PopulateError, `accepted ${value}`);
  }
});

Deno.test("a bad option is a TypeError that lists the good values", () => {
  throws(() => new OptionsTree({ merge: "dep" }), {
    name: "TypeError",
    message: /deep, keep, replace, patch or sync/,
  });
  for (const options of [{ maxDepth: 0 }, { maxBytes: 1.5 }, { flags: "no" }]) {
    throws(() => new OptionsTree(options), TypeError);
  }
});

const DEPTH = 50_000;
const DEEP = {
  subkeys: (leaf) => `${":a => [".repeat(DEPTH)}:a => ${leaf}${"]".repeat(DEPTH)}`,
  hashes: (leaf) => `${'{"a":'.repeat(DEPTH + 1)}${leaf}${"}".repeat(DEPTH + 1)}`,
  arrays: (leaf) => `{"a":${'[{"a":'.repeat(DEPTH)}${leaf}${"}]".repeat(DEPTH)}}`,
};

for (const merge of ["deep", "keep", "replace"]) {
  for (const [name, write] of Object.entries(DEEP)) {
    Deno.test(`nothing recurses: deep ${name} in ${merge} mode`, () => {
      const [tree, mirror] = [new OptionsTree({ merge }), new OptionsTree()];
      for (const leaf of ["1.0", "2", "2"]) mirror.apply(tree.fold(write(leaf)));
      const expected = DEEP[name === "arrays" ? name : "hashes"](merge === "keep" ? "1.0" : "2");
      ok(stringify(mirror) === expected);
      ok(stringify(tree.toJSON()) === expected);
    });
  }
}

Deno.test("under scan, what one text leaves open hides nothing in the next", () => {
  const tree = new OptionsTree({ scan: true });
  tree.fold('a| {"open": [');
  deepStrictEqual(tree.fold('b|   "key": {"n": 1}'), [{ op: "add", path: "/n", value: 1 }]);
});
