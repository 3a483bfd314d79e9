import * as fc from "fast-check";
import { effort, seed } from "./effort.js";

export function check(property, runs = 300) {
  return fc.assert(property, { seed, numRuns: Math.ceil(runs * effort) });
}

// Few names, so that instructions meet; enough, so that objects outgrow the search along a ring.
const name = fc.oneof(
  { weight: 8, arbitrary: fc.constantFrom("a", "b", "c") },
  { weight: 4, arbitrary: fc.constantFrom(..."defghijklmno", "four", "eight_88", "ok?", "größe") },
  {
    weight: 1,
    arbitrary: fc.constantFrom("", "7", "true", "a/b", "~1", "x y", "#{x}", '"\\', "😀"),
  },
);
const symbol = name.map((symbol) => ({ symbol }));
const string = fc.oneof(name, fc.string({ unit: "binary", maxLength: 5 }), fc.string()).map((
  string,
) => ({ string }));
const literal = fc.constantFrom("null", "false", "true", "0", "7", "-12", "2.5").map((literal) => ({
  literal,
}));
const key = fc.oneof(
  { weight: 10, arbitrary: symbol },
  name.map((string) => ({ string })),
  literal,
);

const few = (arbitrary) => fc.array(arbitrary, { maxLength: 3 });
const { hash } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(literal, string, symbol),
    { weight: 2, arbitrary: few(fc.oneof(symbol, tie("hash"))).map((items) => ({ items })) },
    few(tie("value")).map((items) => ({ items })),
    tie("hash"),
    fc.array(symbol, { minLength: 15, maxLength: 40 }).map((items) => ({ items })),
  ),
  hash: few(fc.tuple(key, tie("value"))).map((pairs) => ({ pairs })),
}));
const item = fc.oneof({ weight: 4, arbitrary: hash }, symbol, string);
const argument = fc.oneof({ weight: 8, arbitrary: item }, few(item).map((items) => ({ items })));

/** `{ args, text }`: an instruction for the model, and one of the ways to write it in valid Ruby. */
export const instruction = fc.tuple(few(argument), fc.array(fc.nat(99), { minLength: 7 }))
  .map(([args, dice]) => ({ args, text: spell(args, dice) }));

/** One hash in braces, on one line. */
export const hashText = fc.tuple(hash, fc.array(fc.nat(99), { minLength: 7 }))
  .map(([value, dice]) => new Speller(dice).value(value).replaceAll(",\n", ","));

export const spell = (args, dice) => new Speller(dice).instruction(args);

/** Argument lists that are mostly alike, as the lines from one program are. */
export const variations = fc.tuple(
  few(argument),
  fc.array(fc.noBias(fc.nat(15)), { minLength: 99 }),
)
  .map(([args, [...dice]]) => Array.from({ length: 6 }, () => args.map((arg) => vary(arg, dice))));

function vary(value, dice) {
  if (value.items) return { items: value.items.map((item) => vary(item, dice)) };
  if (!value.pairs) return value;
  const pairs = value.pairs.map(([key, inner]) => {
    const scalars = [{ literal: "0" }, { literal: "false" }, { string: "0" }, { symbol: "longer" }];
    const choices = inner.items || inner.pairs
      ? [[key, scalars[0]], [key, { pairs: [[key, inner]] }], [{ string: key.symbol ?? "" }, inner]]
      : [...scalars, ...scalars, { items: [] }].map((other) => [key, other]);
    return choices[dice.pop()] ?? [key, vary(inner, dice)];
  });
  return { pairs };
}

export const instructions = fc.array(instruction, { minLength: 1, maxLength: 8 });
export const script = instructions.map((list) => list.map(({ text }) => `${text}\n`).join(""));

export const ruleOptions = fc.record({
  merge: fc.constantFrom("deep", "keep", "replace"),
  flags: fc.boolean(),
  expand: fc.nat(4).map(Boolean),
  symbols: fc.constantFrom("plain", "prefixed"),
}, { noNullPrototype: true });

export const cuts = fc.array(fc.nat(), { maxLength: 30, size: "max" });

const jsonKey = fc.oneof({ weight: 4, arbitrary: fc.constantFrom(..."abcd") }, name);
const jsonText = fc.oneof(
  name,
  fc.string({ unit: fc.constantFrom(..."{}[]\"\\,:#' é\n"), maxLength: 4 }),
);
const plain = { noNullPrototype: true, maxKeys: 4 };
const json = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(fc.constantFrom(null, true, false, 0, 1, -2.5), jsonText),
    fc.array(tie("value"), { maxLength: 6 }),
    tie("object"),
  ),
  object: fc.dictionary(jsonKey, tie("value"), plain),
}));

/** JSON objects with few keys, so that they meet, and with strings that look like syntax. */
export const document = json.object;
export const documents = fc.array(document, { minLength: 1, maxLength: 5 });
/** Texts of instructions in both syntaxes, and options from all that can go together. */
export const anyInstructions = fc.array(
  fc.oneof(
    instruction.map(({ text }) => text),
    fc.array(document, { minLength: 1, maxLength: 3 }).map((list) =>
      JSON.stringify(list).slice(1, -1)
    ),
  ),
  { minLength: 1, maxLength: 8 },
);
export const anyOptions = fc.tuple(
  ruleOptions,
  fc.constantFrom(
    {},
    ...["patch", "sync", "sync"].map((merge) => ({ merge })),
    ...["deep", "patch"].flatMap((merge) =>
      ["append", "union"].map((arrays) => ({ merge, arrays }))
    ),
  ),
  fc.constantFrom({}, {}, {}, { key: "/a" }, { ignore: ["/b", "/*/0"] }),
).map((parts) => Object.assign({}, ...parts));

export const spacing = fc.array(fc.constantFrom("", "", " ", "\n", "\n", "\r\n", "\n\t", "\n\n"), {
  minLength: 1,
});

/** The JSON of `value`, with the next of `spaces` after each token but the last. */
export function layOut(value, spaces) {
  const tokens = JSON.stringify(value).match(/"(?:[^"\\]|\\.)*"|[\w.-]+|./gs);
  return tokens.map((token, i) => (i > 0 ? spaces[i % spaces.length] : "") + token).join("");
}

const PLAIN_NAME = /^[a-zöß_][\wöß]*\??$/;

class Speller {
  #rolls = 0;

  constructor(dice) {
    this.dice = dice;
  }

  pick(...choices) {
    return choices[this.dice[this.#rolls++ % this.dice.length] % choices.length];
  }

  instruction(args) {
    const list = this.list(args);
    const call = /^[{[%]/.test(list) ? `(${list})` : this.pick(`(${list})`, ` ${list}`);
    return `populate${call}${this.pick("", "", " # note")}`;
  }

  list(items) {
    const last = items.at(-1);
    const isBraceless = last?.pairs?.length > 0 && this.pick(true, true, false);
    const write = (item, i) =>
      isBraceless && i === items.length - 1 ? this.pairs(item) : this.value(item);
    return items.map(write).join(this.pick(", ", ",", ",\n  "));
  }

  pairs({ pairs }) {
    return pairs.map(([key, value]) => this.key(key) + this.value(value)).join(", ");
  }

  key(key) {
    const arrow = this.value(key) + (key.symbol?.endsWith("?") ? " => " : this.pick(" => ", "=>"));
    if (!("symbol" in key)) return arrow;
    return this.pick(
      arrow,
      `${PLAIN_NAME.test(key.symbol) ? key.symbol : this.quote(key.symbol)}: `,
    );
  }

  value(value) {
    if (value.pairs) return `{${this.pairs(value)}}`;
    if (
      value.items?.every(({ symbol }) => PLAIN_NAME.test(symbol ?? "")) && this.pick(true, false)
    ) {
      return `%i[${value.items.map(({ symbol }) => symbol).join(" ")}]`;
    }
    if (value.items) {
      return `[${this.list(value.items)}${value.items.length ? this.pick("", ",") : ""}]`;
    }
    if (value.literal) {
      return { null: "nil", 7: this.pick("7", "0x7", "0b1_11", "07") }[value.literal] ??
        value.literal;
    }
    if ("string" in value) return this.quote(value.string);
    return `:${PLAIN_NAME.test(value.symbol) ? value.symbol : this.quote(value.symbol)}`;
  }

  quote(text) {
    const double = JSON.stringify(text).replaceAll("#", "\\#");
    const escaped = `"${[...text].map((c) => `\\u{${c.codePointAt(0).toString(16)}}`).join("")}"`;
    const single = /\p{Cc}/u.test(text) ? double : `'${text.replace(/['\\]/g, "\\$&")}'`;
    return this.pick(double, double, single, escaped);
  }
}
