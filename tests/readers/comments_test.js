import { deepStrictEqual, match, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import { OptionsTree, stringify } from "../../mod.ts";
import { cutAt, cutEvery, fold, foldInKernel } from "../support/fold.js";
import { check, cuts, documents, layOut } from "../support/generators.js";
import { treeTable } from "../support/tables.js";

const SETTINGS = `// See https://example.com/settings
{
  /* Layout */
  "paths": { "@/*": ["./src/*"] }, // it's "quoted
  // "strict": true,
  "include": [
    "src/**/*.ts", /* a } */
    // "old",
  ],
  /**
   * populate :no
{"no": 1}
   */
  "size" /* px */ : /* was 3 */ 2,
}
`;
const SETTINGS_TREE = '{"paths":{"@/*":["./src/*"]},"include":["src/**/*.ts"],"size":2}';
const NEVER_CLOSED = /this comment is never closed/;

treeTable("comments", {}, [
  [SETTINGS, SETTINGS_TREE],
  ["/**/ /***/ /*/ :no */ :a//", '{"a":{}}'],
  ["populate/*a*/:a/*b*/=>/*c*/[1/*d*/,nil//e\n]; // f", '{"a":[1,null]}'],
  ["populate /* a\n */ :a /*\n*/ => 1 /*\n*/, :b /*\n*/\n:c", '{"a":1,"b":{},"c":{}}'],
  ["populate :a /*\n*/ /**/ populate :b", '{"a":{},"b":{}}'],
  ["populate :a,\n/**/ populate :b", '{"b":{}}', /^unfinished 1:1/],
  ['{"a":1}/*{"x":1}*/{"b":2} /*\n*/ {"c":3} /**/, // d\n{"e":4}', '{"a":1,"b":2,"c":3,"e":4}'],
  ['[ // a\n/* ] */ {"a":1} /*,\n{"x":1} */, {"b":2} // ]\n] // c', '{"a":1,"b":2}'],
  ['[/* a */ {"a":1}] /**/ [ /**/ ] // b', '{"a":1}'],
  ['{"a":[\n  [1] // one\n  ,\n  [2] /* two */\n]}', '{"a":[[1],[2]]}'],
  [
    "{a: %w[/* //\n/* b], c: :/, d: #<A /*> // e\n}",
    '{"a":["/*","//","/*","b"],"c":"/","d":"#<A /*>"}',
  ],
  ["{a:// b\n1}", '{"a":1}'],
  ['{"a":[http://b,\n "c"]}', "{}", /^syntax 1:12/],
  ["# /*\n:a # /*\n:b // /*\n:c", '{"a":{},"b":{},"c":{}}'],
  ['{"a":1}\n  /* oh\n{"b":2}', '{"a":1}', /^unfinished 2:3: this comment/],
  ['{"a":1} /* oh\n{"b":2}', '{"a":1}', /^unfinished 1:9: this comment/],
  ['[{"a":1},\n{"b": /* oh\n2}]', '{"a":1}', /^unfinished 2:7: this comment/],
  ["populate 42 /*\n*/\n:a", '{"a":{}}', /^argument 1:1/],
]);

treeTable("comments around an object in column 1", {}, [
  ['{"a":[\n{"b":1} // c\n/* d\n{"x":1}\n*/ ,\n{"b":2}\n]}', '{"a":[{"b":1},{"b":2}]}'],
  ['{"a":[\n{"b":1 /* }\npopulate :x\n{"x":1}\n*/ }\n=begin\n:x\n=end\n]}', '{"a":[{"b":1}]}'],
  ['{"cut":\n{"a":1} /* c\n, */\n// ]\n{"b":2}', '{"a":1,"b":2}', /^unfinished 1:1/],
  ['{"cut":\n{"a":1}\n__END__\n}', '{"a":1}', /^unfinished 1:1/],
]);

treeTable("comments in rejected text", {}, [
  ['{"a": bad, /* }\n{"x":1}\npopulate :x\n*/ // }\n "b": {"x":1}}\n:c', '{"c":{}}', /^syntax 1:7/],
  ['{"a": bad} /*\n{"x":1}\n*/ {"b":1}', '{"b":1}', /^syntax 1:7/],
  ['{"a": bad}, // c\n  {"b":1}', '{"b":1}', /^syntax 1:7/],
  ["populate bad /*\n:x\n*/\n=begin\n:x\n=end\n:b", '{"b":{}}', /^syntax 1:10/],
  ["populate bad, [\n=begin\npopulate :x\n=end\n]\n:b", '{"b":{}}', /^syntax 1:10/],
  ['[7 /* , {"x":1} */, {"a":1}]', '{"a":1}', /^argument 1:2/],
  ['{"a": bad /* oh\n{"x":1}', "{}", /^syntax 1:7/, NEVER_CLOSED],
  ['{"cut":"a{"accept":"*/*","glob":"/api/*"}\n{"b":1}', '{"b":1}', /^syntax 1:/],
  ["populate :a => src/*.js\n:b", '{"b":{}}', /^syntax 1:16/],
]);

treeTable("comments and the size limit", { maxBytes: 20 }, [
  [`/*${"\n:x".repeat(9)}*/ :a`, '{"a":{}}', /^max-bytes 1:1: comment longer/],
  [`:a\n //${"x".repeat(19)}\n//${"x".repeat(18)}`, '{"a":{}}', /^max-bytes 2:2/],
  [`=begin${"\n:x".repeat(9)}\n=end\n:a`, '{"a":{}}', /^max-bytes 1:1/],
  [`{"x": /*${"\n}".repeat(12)}*/\n {"y":1}}\n:a`, '{"a":{}}', /^max-bytes 1:7/],
  ['{"a":1/*}*/} /* " */ {"b":2} /**/ {"c":3}', '{"a":1,"b":2,"c":3}'],
]);

treeTable("Ruby's block comments and end", {}, [
  ["=begin why\npopulate :x\n =end\n=ending\n=end :x\n:a", '{"a":{}}'],
  ["populate :a,\r\n=begin\r\n/*\r\n=end\r\n  :b\r\n", '{"a":{},"b":{}}'],
  ['[\n=begin\n{"x":1}\n=end\n{"a":1}]', '{"a":1}'],
  ["/*\n=begin\n__END__\n*/ :a\n=begin\n__END__\n=end\n:b", '{"a":{},"b":{}}'],
  [":a\n=begin\n:x", '{"a":{}}', /^unfinished 2:1: .*`=end`/],
  ["\ufeff=begin\n=end\n:a\n__END__ \r\n:x\n/*", '{"a":{}}'],
  [":a,\n__END__\n:x", "{}", /^unfinished 1:1/],
  [" __END__\n__END__s\n =begin\n:a", '{"a":{}}', /^syntax 1:2/, /^syntax 2:1/, /^syntax 3:2/],
]);

treeTable("comments with --under", { under: "u" }, [["[ /*\n]*/ 1, // ]\n2]", '{"u":[1,2]}']]);

treeTable("comments with --scan", { scan: true }, [
  [`loaded ${SETTINGS.slice(SETTINGS.indexOf("{")).replace('\n{"no', '\n {"no')}`, SETTINGS_TREE],
  ['// {"a":1} /* {"b":2}\n=begin\n{"c":3}\n__END__\n{"d":4}', '{"a":1,"b":2,"c":3,"d":4}'],
  ['x { /* a */ "b" /* c */ : {"d":1}} {/**/}', '{"b":{"d":1}}'],
  ['w | { // a\nw |   /* {"x":1}\nw |   */ "b": {"c":1}\nw | }', '{"b":{"c":1}}'],
  ['x {"a": 1, /* oh\ny {"b":2}', '{"b":2}'],
  ['x {"a": bad, /* }\n  {"x":1} */ // }\n  "b": {"x":1}\n}\n{"c":1}', '{"c":1}'],
  ['{"a": /b//c, d: http://e/*} {"f":1}', '{"f":1}'],
  [
    "{a: //, b: [//i], c: // d\n  Net::E // f\n  , //\n  g: //\n}",
    '{"a":"//","b":["//i"],"c":"Net::E","g":"//"}',
  ],
]);

treeTable("a brace that ends its line", { scan: true }, [
  ['a {\n\n  ...rest,\n  b: {"x":1}\n}\n{"c":1}', '{"c":1}'],
  ['a { // b\n  run({"x":1})\n}\n{"c":1}', '{"c":1}'],
  ['a { /* b */\n\t[c]: {"x":1}\n}', "{}"],
  ['w | state {\nw |   run({"x":1})\nw | }\nw | {"c":1}', '{"c":1}'],
  ['w | state { // a\nw |   ...b,\nw |   {"x":1}\nw | }', "{}"],
  ['w | state {\nw | run({"b":1})', '{"b":1}'],
  ['  a {\n  run({"b":1})', '{"b":1}'],
  ['a { // b\nrun({"c":1})', '{"c":1}'],
]);

treeTable("comments with --logs", { logs: true }, [
  ["x populate :a => {b: /* c */ [1 /* d */], e: //}", '{"a":{"b":[1],"e":"//"}}'],
  ["/* populate({a: 1}) /* b\n__END__\n// populate :c", '{"a":1,"c":{}}'],
  ["x populate :a /* b */", "{}", /^syntax 1:15/],
  ["x populate({a: 1 /* b\n*/})\npopulate :c", '{"c":{}}', /^unfinished 1:18: this comment/],
]);

Deno.test("only text after __END__ gets a notice", async () => {
  for (const [rest, count] of [["\n \n", 0], ["\n\n:x\n:y", 1]]) {
    const notices = [];
    await fold(cutEvery(`:a\n__END__${rest}`, 1), { onNotice: (text) => notices.push(text) });
    strictEqual(notices.length, count);
    if (count > 0) match(notices[0], /2: .*__END__/);
  }
});

Deno.test("neither __END__ nor an open comment reaches the next call of fold", () => {
  const tree = new OptionsTree();
  tree.fold(":a\n__END__\n:x");
  tree.fold("__END__");
  throws(() => tree.fold(":x /* oh"), { code: "unfinished", line: 1, column: 4 });
  tree.fold(":b /* c */ // d");
  strictEqual(stringify(tree), '{"a":{},"b":{}}');
});

Deno.test("a saved tree may have comments, but not patches or JSON in a string", async () => {
  const saved = '/* a\n*/ // b\n{"a" /*\n{"x":1} */ : [1 // c\n]} /* d\n*/\n// e';
  strictEqual(stringify(OptionsTree.from(saved)), '{"a":[1]}');
  throws(() => OptionsTree.from("{} /* a\n"), { code: "unfinished", line: 1, column: 4 });
  for (const patch of ["// a\n[]", "[/* a */]", "[]\n// a"]) {
    throws(() => new OptionsTree().apply(patch), { code: "syntax" });
  }
  const { tree } = await fold('{"k":"a","v":"{/**/}"}', { take: "/v", key: "../k" });
  strictEqual(tree, '{"a":"{/**/}"}');
});

Deno.test("comments in a line of many slices change nothing", async () => {
  const items = Array.from({ length: 4000 }, (_, i) => `{"k${i % 7}" /* }" */ :${i}}`);
  const long = `/*${"{'* /".repeat(40_000)}*/`;
  const { output } = await fold(items.join("").replaceAll('/* }" */', ""));
  for (const text of [`[${long}${items.join("/*]*/,")}]`, long + items.join(" /*{*/ ") + long]) {
    for (const size of [997, 65_536]) {
      const commented = await fold(cutEvery(text, size));
      deepStrictEqual([commented.errors, commented.output], [[], output]);
    }
  }
});

const remark = fc.array(
  fc.constantFrom(..."{}[]\"',:#\\ é", '{"x":1}', "populate :x", "//", "/* ", "* ", "=end"),
  { maxLength: 4 },
).map((pieces) => pieces.join(""));
const inlineComment = remark.map((text) => `/*${text} */`);
const commentsBetween = (lineBreak) =>
  fc.oneof(
    inlineComment,
    remark.map((text) => ` // a${text}${lineBreak}`),
    fc.array(remark, { maxLength: 3 }).map((lines) => `/* ${lines.join(lineBreak)} */`),
  );
const blanks = (comment, ...spaces) =>
  fc.array(fc.oneof(comment, fc.constantFrom("", " ", ...spaces)), {
    minLength: 1,
    size: "medium",
  });

async function foldsAlike(commented, plain, positions, options = {}) {
  const expected = await fold(plain, options);
  deepStrictEqual(await fold(commented, options), expected);
  deepStrictEqual(await fold(cutAt(commented, positions), options), expected);
  deepStrictEqual(await foldInKernel(commented, options), expected);
}

Deno.test("comments put in at white space change nothing", () =>
  check(fc.asyncProperty(
    documents,
    blanks(
      fc.oneof(commentsBetween("\n"), remark.map((text) => `\n=begin\n ${text}\n=end\n`)),
      "\n",
    ),
    fc.boolean(),
    cuts,
    (list, spaces, asArray, positions) =>
      foldsAlike(
        spaces.at(-1) +
          (asArray ? layOut(list, spaces) : list.map((one) => layOut(one, spaces)).join(spaces[0])),
        list.map((one) => layOut(one, [""])).join("\n"),
        positions,
      ),
  )));

Deno.test("comments put into a logged hash change nothing", () =>
  check(
    fc.asyncProperty(documents, blanks(commentsBetween("\n ")), cuts, (list, spaces, at) => {
      const log = (blanks) => list.map((one) => `x ${layOut({ k: one }, blanks)}`).join("\n");
      return foldsAlike(log(spaces), log([""]), at, { scan: true });
    }),
  ));
