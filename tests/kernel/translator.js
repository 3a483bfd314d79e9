import { deepStrictEqual, strictEqual, throws } from "node:assert/strict";
import { createProgram } from "../../kernel/translate/program.ts";
import { Translator } from "../../kernel/translate/translator.ts";

const FILES = {
  "src/other.ts": `
    export const Field = { NEXT: 1, SIZE: 2 * 3 } as const;
    export const SEED: number = 7;
    export function helper(): void {}
    export function replaced(): void {}
    export interface Exchange { number(value: number): number; }
    export class Part { exchange(state: Exchange): void {} }`,
  "own.ts": "export class Int32Array {} export function replaced() {} export let SEED = 0;",
};
const IMPORTS = 'import { Exchange, Field, helper, Part, replaced, SEED } from "./other.ts";';
const PLAN = {
  replacements: [
    { by: "own.ts", names: ["Int32Array"] },
    { by: "own.ts", in: "src/other.ts", names: ["replaced", "SEED"] },
  ],
  leftOut: [],
  singletons: [],
  sharesSingleton: [],
  staysBehind: [],
};

/** Each case is a file whose `f` the kernel uses. One program has them all, which is far quicker. */
let program;
let count = 0;
function test(name, source, verify, { checks, ...plan } = {}) {
  const [path, entry] = [`src/case_${++count}.ts`, `entry_${count}.ts`];
  FILES[path] = `${IMPORTS}\n${source}`;
  FILES[entry] = `import { f } from "./${path}";`;
  Deno.test(name, () => {
    program ??= createProgram(Object.keys(FILES), (path) => FILES[path]);
    verify(
      () => new Translator(program, { ...PLAN, entries: [entry], ...plan }, checks),
      path,
    );
  });
}

const inFunction = (body) => `export function f(a: number, b: number): void { ${body} }`;
const squeeze = (code) => code.replace(/\s+/g, " ").trim();

function emits(what, source, expected, plan) {
  test(`the translator ${what}`, source, (translator, path) => {
    strictEqual(squeeze(translator().translate(path)), squeeze(expected));
  }, plan);
}

function spells(body, expected, plan) {
  test(`it spells ${body}${plan ? " with checks" : ""}`, inFunction(body), (translator, path) => {
    strictEqual(/: void \{ (.*) \}$/.exec(squeeze(translator().translate(path)))[1], expected);
  }, plan);
}

function refuses(source, what, plan) {
  test(`it refuses ${what}: ${squeeze(source)}`, source, (translator, path) => {
    throws(translator, { message: `${path}:2: the kernel cannot have ${what}` });
  }, plan);
}

const BODIES = [
  ["const c = a < b, d = 'x';", "const c: bool = a < b, d: string = 'x';"],
  ["a = Field.SIZE - 1_000;", "a = (-994);"],
  ["a = '{}'.length;", "a = (2);"],
  ["a = 2 ** 31 - 1;", "a = (2147483647);"],
  ["a &= 0x80000000;", "a &= (-2147483648);"],
  ["a = Math.imul(a, 0xffffffff);", "a = i32.mul(a, (-1));"],
  ["a = Math.max(Math.clz32(a), Infinity);", "a = max<i32>(clz<i32>(a), i32.MAX_VALUE);"],
  ["if (a * b > 1) a = a * b;", "if (i64(a) * i64(b) > (1)) a = a * b;"],
  ["a = SEED;", "a = SEED;"],
  ["a = b!;", "a = b;"],
  ["throw new Error(`${a}`);", "throw unreachable();"],
  ["try { a++; } catch { b++; }", "{ a++; }"],
  ["for (;;) a++;", "{ for (;;) a++; throw unreachable(); }"],
  ["for (;;) break;", "for (;;) break;"],
  ["for (;;) while (a) break;", "{ for (;;) while (a) break; throw unreachable(); }"],
];
for (const [body, expected] of BODIES) spells(body, expected);

const CHECKS = { checks: "checked.ts" };
const CHECKED_BODIES = [
  ["a = a + b;", "a = checked(i64(a) + i64(b));"],
  ["a -= b;", "a = checked(i64(a) - i64(b));"],
  ["a++;", "a = checked(i64(a) + i64(1));"],
  ["for (; b; a++, b = 0);", "for (; b; a = checked(i64(a) + i64(1)), b = (0));"],
  ["b = ++a;", "b = (a = checked(i64(a) + i64(1)));"],
  ["b = a--;", "b = ((a = checked(i64(a) - i64(1))) - (-1));"],
  ["a = a / b;", "a = quotient(a, b);"],
  ["a = a >>> 0;", "a = checked(i64(u32(a)));"],
  ["a = a / b | 0;", "a = a / b | (0);"],
  ["a = a / b + a | 0;", "a = quotient(a, b) + a | (0);"],
  ["a = (a + b) - a & b;", "a = (a + b) - a & b;"],
  ["a = a * b | 0;", "a = checked(i64(a) * i64(b)) | (0);"],
];
for (const [body, expected] of CHECKED_BODIES) spells(body, expected, CHECKS);

emits(
  "takes only what is reached, and inlines what is short",
  "function unused() { for (const a of []); } function g() { ;;;; } export function f() { g(); }",
  "export function g(): void { ;;;; } @inline export function f(): void { g(); }",
);
emits(
  "imports from src, and from the kernel what that replaces",
  "export function f(words: Int32Array) { helper(); replaced(); }",
  `import { Int32Array } from "./../own"; import { helper } from "./other";
   import { replaced } from "./../own";
   @inline export function f(words: Int32Array): void { helper(); replaced(); }`,
);
emits(
  "leaves alone a name that is replaced in another file",
  "function Int32Array() {} export function f() { Int32Array(); }",
  `@inline export function Int32Array(): void {}
   @inline export function f(): void { Int32Array(); }`,
);
for (const [name, path] of [["helper", "own.ts"], ["Int32Array", "src/other.ts"]]) {
  test(`it refuses to replace ${name}, which ${path} lacks`, inFunction(""), (translator) => {
    throws(translator, { message: `the plan replaces ${name}, which ${path} does not declare` });
  }, { replacements: [{ by: "own.ts", in: "src/other.ts", names: [name] }] });
}
emits(
  "makes a trap of what is left out",
  "export function f(): number { return new Map().size; }",
  "@inline export function f(): i32 { throw unreachable(); }",
  { leftOut: ["f"] },
);
emits(
  "keeps variables and arrays",
  "let table = [1, 2]; export function f() { return table; }",
  `export let table: StaticArray<i32> = [(1), (2)];
   @inline export function f(): StaticArray<i32> { return table; }`,
);

const LIST = `class List {
  #next: List | undefined; size = 0; unused = 0;
  get isLast() { const { size } = this; return this.#next === undefined; }
} export function f(list: List) { return list.isLast; }`;
const listAs = (modifier, owner, counter = "") =>
  `export class List {
     ${modifier} _next: List = changetype<List>(0); ${modifier} size: i32 = (0);
     @inline get isLast(): bool {
       const size = ${owner}.size; return changetype<usize>(${owner}._next) === 0;
     } ${counter}
   } @inline export function f(list: List): bool { return list.isLast; }`;
emits("spells a class, with null for undefined", LIST, listAs("", "this"));
const counterOf = (name) =>
  `static _count: i32 = 0; _isOnly${name}: bool = ${name}._count++ == 0 ? true : unreachable();`;
emits("makes a singleton's fields static", LIST, listAs("static", "List", counterOf("List")), {
  singletons: ["List"],
});
emits(
  "makes no second instance for a variable that shares a singleton",
  "class A {} const a = new A(); export function f() { return a; }",
  `export class A { ${counterOf("A")} } export let a: A = changetype<A>(0);
   @inline export function f(): A { return a; }`,
  { singletons: ["A"], sharesSingleton: ["a"] },
);
emits(
  "keeps `this` in the first value of an instance's field",
  "class A { a = 1; b = this.a; } export function f() { return new A().b; }",
  `export class A { a: i32 = (1); b: i32 = this.a; }
   @inline export function f(): i32 { return new A().b; }`,
);
emits(
  "passes null for undefined, and calls the constructor that an interface has become",
  `interface A { m(): void; } class B implements A { constructor(a?: A) {} m() {} }
   export function f() { new B(undefined); }`,
  `export abstract class A { } export class B extends A { constructor(a: A) { super(); {} } }
   @inline export function f(): void { new B(changetype<A>(0)); }`,
);
emits(
  "makes a class of an interface, and follows a call into what implements it",
  `interface A { m(): void; } class B implements A { m() {} n() {} }
   export function f(a: A = new B()) { a.m(); }`,
  `export abstract class A { abstract m(): void; }
   export class B extends A { @inline m(): void {} }
   @inline export function f(a: A = new B()): void { a.m(); }`,
);

test(
  "an override is kept, however late the method that it overrides is reached",
  `class A { m() {} } class B extends A { m() {} } class C extends B { m() {} }
   export function f(a: A = new C()) { a.m(); }`,
  (make, path) => strictEqual(make().translate(path).match(/ m\(\): void/g).length, 3),
);

test("a file counts as used for a constant alone", inFunction("a = Field.NEXT;"), (make, path) => {
  deepStrictEqual([...make().usedFiles], [path, "src/other.ts"]);
});

const REFUSED_BODIES = [
  ["(() => a)();", "a closure"],
  ["(function () {})();", "a closure"],
  ["function g() {}", "a closure"],
  ["for (a of [b]);", "for…of"],
  ["for (const key in [b]);", "for…in"],
  ["const [c] = [a];", "an array pattern"],
  ["const { NEXT = 1 } = Field;", "a default or a rest in a pattern"],
  ["const { ...rest } = Field;", "a default or a rest in a pattern"],
  ["({ a });", "an object literal"],
  ["Math.max(...[a]);", "a spread"],
  ["`${a}`;", "a template"],
  ["typeof a;", "typeof"],
  ["a = a ?? b;", "??"],
  ["a ??= b;", "??="],
  ["new Part()?.exchange;", "?."],
  ["try {} finally {}", "finally"],
  ["new Map();", "Map"],
  ["Math.floor(a);", "Math"],
  ["a = 0.5;", "0.5, which is no 32-bit integer"],
  ["a = 1 / 4;", "0.25, which is no 32-bit integer"],
  ["a = 0x80000000;", "2147483648, which is no 32-bit integer"],
  ["a &= Field.SIZE * 2 ** 30;", "6442450944, which is no 32-bit integer"],
  ["let c: number | undefined;", "the type number | undefined"],
  ["let c: number | string;", "the type string | number"],
  ["let c: bigint;", "the type bigint"],
  ["let c: { d: number };", "the type { d: number; }"],
];
for (const [body, what] of REFUSED_BODIES) refuses(inFunction(body), what);
refuses(inFunction("[a][b++] += 1;"), "a call or an assignment in what it updates", CHECKS);

const exchanging = (body) =>
  `export class f { #a = 0; part = new Part(); exchange(state: Exchange) { ${body} } }`;
const [NUMBER, PART] = ["this.#a = state.number(this.#a);", "this.part.exchange(state);"];
const forgotten = (name) =>
  `f.${name} neither carried by its exchange nor in the plan's staysBehind`;

refuses(exchanging(PART), forgotten("#a"));
refuses(exchanging(NUMBER), forgotten("part"));
refuses(exchanging(`state.number(this.#a); ${PART}`), forgotten("#a"));
refuses(exchanging(`this.#a = state.number(0); ${PART}`), forgotten("#a"));
refuses(exchanging(NUMBER + PART), "f.#a both in its exchange and in the plan's staysBehind", {
  staysBehind: ["f.#a"],
});
emits("lets a field stay behind", exchanging(NUMBER), "export class f { }", {
  staysBehind: ["f.part"],
});
