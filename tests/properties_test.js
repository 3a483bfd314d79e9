import { deepStrictEqual, doesNotMatch, ok, strictEqual, throws } from "node:assert/strict";
import * as fc from "fast-check";
import jsonPatch from "fast-json-patch";
import { OptionsTree, PopulateError, stringify } from "../mod.ts";
import { MERGE_MODES } from "../src/rule/merge_modes.ts";
import {
  cutAt,
  fold,
  foldInKernel,
  jsonLines,
  utf16be,
  utf16le,
  utf32le,
  utf8,
} from "./support/fold.js";
import {
  check,
  cuts,
  documents,
  instructions,
  layOut,
  ruleOptions,
  script,
  spacing,
  spell,
  variations,
} from "./support/generators.js";
import { jsonOf, Model } from "./support/model.js";

const similarInstructions = variations.map((lists) =>
  lists.map((args, n) => ({ args, text: spell(args, [n]) }))
);

function withoutArrays(json) {
  let depth = 0;
  return json.replace(/"(?:\\.|[^"\\])*"|./gs, (token) => {
    if (token === "[") depth++;
    if (token === "]") depth--;
    return depth > 0 ? "" : token;
  });
}

for (const merge of Object.keys(MERGE_MODES)) {
  Deno.test(`the fold agrees with the recursive model under ${merge}`, () =>
    check(
      fc.property(fc.oneof(instructions, similarInstructions), ruleOptions, (list, others) => {
        const options = { ...others, merge };
        const [tree, model] = [new OptionsTree(options), new Model(options)];
        for (const { args, text } of list) {
          const before = stringify(tree);
          const patch = tree.fold(text);
          model.populate(args);
          const [actual, expected] = [stringify(tree), jsonOf(model.tree)];
          if (merge === "sync") {
            // The order of the keys in an array's item depends on which old item it is matched with.
            deepStrictEqual(JSON.parse(actual), JSON.parse(expected));
            strictEqual(withoutArrays(actual), withoutArrays(expected));
          } else strictEqual(actual, expected);
          if (before !== actual) ok(patch.length > 0);
        }
      }),
      400,
    ));
}

Deno.test("a new key in front changes nothing about the operations after it", () =>
  check(
    fc.property(variations, (lists) => {
      const [plain, withNewKey] = [new OptionsTree(), new OptionsTree()];
      lists.forEach((args, n) => {
        const [, ...expected] = withNewKey.fold(spell([{ symbol: `new_${n}` }, ...args], [n]));
        deepStrictEqual(plain.fold(spell(args, [n])), expected);
      });
    }),
    1500,
  ));

Deno.test("an independent RFC 6902 library rebuilds the tree from the patches", () =>
  check(fc.asyncProperty(script, ruleOptions, async (text, options) => {
    const { output, tree } = await fold(text, options);
    const mirror = {};
    for (const patch of jsonLines(output)) jsonPatch.applyPatch(mirror, patch, true);
    deepStrictEqual(mirror, JSON.parse(tree));
  })));

Deno.test("a mirror built from patch lines has the same JSON, key order included", () =>
  check(fc.asyncProperty(script, ruleOptions, async (text, options) => {
    const { output, tree } = await fold(text, options);
    const mirror = new OptionsTree();
    for (const line of output.split("\n").filter(Boolean)) mirror.apply(line);
    strictEqual(stringify(mirror), tree);
  })));

Deno.test("a patch that fails at its end changes nothing", () =>
  check(fc.property(script, script, ruleOptions, (first, second, options) => {
    const source = new OptionsTree(options);
    source.fold(first);
    const mirror = OptionsTree.from(source);
    const before = stringify(mirror);
    const patch = source.fold(second);
    const bad = { op: "replace", path: "/no such key/x", value: 1 };
    throws(() => mirror.apply([...patch, bad]), { code: "patch" });
    strictEqual(stringify(mirror), before);
    mirror.apply(patch);
    deepStrictEqual(mirror.toJSON(), source.toJSON());
  })));

Deno.test("kept patches do not change later, and changing them leaves the tree alone", () =>
  check(fc.property(instructions, ruleOptions, (list, options) => {
    const tree = new OptionsTree(options);
    const kept = list.map(({ text }) => tree.fold(text));
    const final = stringify(tree);
    tree.fold("populate :a => [:later], :b => 1");
    const other = new OptionsTree(options);
    list.forEach(({ text }, i) => {
      const patch = other.fold(text);
      deepStrictEqual(kept[i], patch);
      for (const { value } of patch) if (value instanceof Object) value.changed = true;
    });
    strictEqual(stringify(other), final);
  })));

Deno.test("every JSON object is an instruction that means itself", () =>
  check(fc.asyncProperty(
    fc.dictionary(fc.string({ unit: "binary" }), fc.jsonValue({ stringUnit: "binary" })),
    fc.constantFrom(0, 2, "\t"),
    async (object, indent) => {
      const { tree, errors } = await fold(JSON.stringify(object, null, indent));
      deepStrictEqual([tree, errors], [JSON.stringify(object), []]);
    },
  )));

const SPLINTERS = [
  ..."[]{}(),:\"'\\#%.-_0e\n\r\x1e\0\x1b“\ufeff\u00a0;=",
  ...["=>", "#<A ", ">", "%w[", "..", "\\u", "\\x", "\\M-", "populate ", "2031-04-05", "\x1b[1m"],
];

const laidOut = fc.tuple(documents, spacing, fc.boolean()).map(([list, spaces, asArray]) =>
  asArray ? layOut(list, spaces) : list.map((object) => layOut(object, spaces)).join(spaces[0])
);

/** Instructions with a few bytes cut out and others put in. */
const mutated = fc.tuple(
  fc.oneof(script, laidOut),
  fc.array(fc.tuple(
    fc.nat(),
    fc.nat(3),
    fc.oneof(fc.constantFrom(...SPLINTERS).map(utf8), fc.uint8Array({ maxLength: 2 })),
  )),
).map(([text, edits]) => {
  const bytes = [...utf8(text)];
  for (const [at, count, insert] of edits) bytes.splice(at % (bytes.length + 1), count, ...insert);
  return Uint8Array.from(bytes);
});

const readerOptions = fc.tuple(
  fc.constantFrom({}, {}, { logs: true }, { after: "ate" }, { scan: true }, {
    scan: true,
    after: "ate",
  }),
  fc.constantFrom({}, {}, { maxDepth: 2 }, { maxBytes: 40 }, { maxBytes: 3 }),
).map(([reader, limits]) => ({ ...reader, ...limits, output: "events" }));

Deno.test("mutated input gives the same output and errors however it is cut", () =>
  check(
    fc.asyncProperty(mutated, cuts, readerOptions, async (bytes, positions, options) => {
      const whole = await fold(bytes, options);
      deepStrictEqual(await fold(cutAt(bytes, positions), options), whole);
      if (options.maxBytes !== 3) {
        deepStrictEqual(await foldInKernel(cutAt(bytes, positions), options), whole);
      }
      for (const error of whole.errors) {
        doesNotMatch(error, /\p{Cc}/u);
      }
      JSON.parse(whole.tree);
    }),
    1000,
  ));

Deno.test("mutated text is folded, or is a PopulateError that changes nothing", () =>
  check(fc.property(mutated, (bytes) => {
    const tree = OptionsTree.from({ a: { b: 1 } });
    try {
      tree.fold(new TextDecoder().decode(bytes));
    } catch (error) {
      ok(error instanceof PopulateError, error);
      ok(error.line >= 1 && error.column >= 1);
      strictEqual(stringify(tree), '{"a":{"b":1}}');
    }
  })));

Deno.test("no damage takes the next instruction with it", () =>
  check(fc.asyncProperty(mutated, readerOptions, async (bytes, { maxBytes: _, ...options }) => {
    const { tree } = await fold(["# start\n", bytes, "\npopulate({next: 1})"], options);
    strictEqual(JSON.parse(tree).next, 1);
  })));

const FORMS = {
  "text": (text) => text,
  "UTF-8": utf8,
  "CRLF": (text) => utf8(text.replaceAll("\n", "\r\n")),
  "CR": (text) => utf8(text.replaceAll("\n", "\r")),
  "no final newline": (text) => utf8(text.slice(0, -1)),
  "byte order marks": (text) => utf8(text.replace(/^populate/gm, "\ufeff$&")),
  "record separators": (text) => utf8(text.replace(/^populate/gm, "\x1e$&")),
  "UTF-16LE": (text) => utf16le(`\ufeff${text}`),
  "UTF-16BE": (text) => utf16be(`\ufeff${text}`),
  "UTF-16LE without a mark": utf16le,
  "UTF-32LE": (text) => utf32le(`\ufeff${text}`),
};

for (const [name, save] of Object.entries(FORMS)) {
  Deno.test(`${name}, cut anywhere, gives the same events`, () =>
    check(
      fc.asyncProperty(script, cuts, fc.boolean(), async (text, positions, logs) => {
        if (logs) {
          text = text.replaceAll(",\n", ",").replaceAll("\n", "\nnoise é\n\x1b[32mINFO\x1b[0m ");
        }
        const options = { output: "events", logs };
        const clean = await fold(text + "\n", options);
        deepStrictEqual(await fold(cutAt(save(text + "\n"), positions), options), clean);
      }),
      40,
    ));
}
