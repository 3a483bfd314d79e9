import { deepStrictEqual, match, ok } from "node:assert/strict";
import jsonPatch from "fast-json-patch";
import { callCommand } from "../support/command.js";
import { processTest } from "../support/process.js";

const BASE = '{"s":"x","n":1,"b":false,"z":null,"o":{"k":1},"l":[{"id":1},2]}';

const run = (args, input = BASE, variables = {}) =>
  callCommand("/nowhere", args, input, undefined, variables);
const sets = (...assignments) => assignments.flatMap((text) => ["--set", text]);
/** The lines that were printed after the one for the input. */
const linesAfterFirst = ({ stdout }) => stdout.split("\n").slice(1, -1);
const includes = (text, part) => ok(text.includes(part), `${text} lacks ${part}`);
const add = (path, json) => `[{"op":"add","path":"${path}","value":${json}}]`;
const replace = (path, json) => `[{"op":"replace","path":"${path}","value":${json}}]`;

Deno.test("a setting prints one patch, with a value of the old one's kind", async () => {
  const patches = {
    "s=1.10": replace("/s", '"1.10"'),
    's="q"\n': replace("/s", '"\\"q\\"\\n"'),
    "s=": replace("/s", '""'),
    "s=a:=b": replace("/s", '"a:=b"'),
    "s=\ufeffé\u2028😀": replace("/s", '"\ufeffé\u2028😀"'),
    "s:=1.10": replace("/s", "1.10"),
    "n=12345678901234567890.0": replace("/n", "12345678901234567890.0"),
    "n=1.0": replace("/n", "1.0"),
    "b=TRUE": replace("/b", "true"),
    'o={\r\n"2": [], "1": 0, "1": null}\n': replace("/o", '{"2":[],"1":null}'),
    'l=[{"a":1},{"a":2}]': replace("/l", '[{"a":1},{"a":2}]'),
    "z=1e999": replace("/z", "1e999"),
    "z=TRUE": replace("/z", '"TRUE"'),
    "new=01234": add("/new", '"01234"'),
    "new=1 // c": add("/new", '"1 // c"'),
    'new="q"': add("/new", '"q"'),
    "new.a[0][0].0=1": add("/new", '{"a":[[{"0":1}]]}'),
    "z[0].a=1": replace("/z", '[{"a":1}]'),
    "o[0]=1": add("/o/0", "1"),
    'a\\.b/"~=1': add('/a.b~1\\"~0', "1"),
    "l.0.id=5": replace("/l/0/id", "5"),
    "l[2].id=3": add("/l/2", '{"id":3}'),
    "/l/-=3": add("/l/2", "3"),
    '.={"a":1}': replace("", '{"a":1}'),
  };
  for (const [assignment, patch] of Object.entries(patches)) {
    const result = await run(sets(assignment));
    deepStrictEqual([linesAfterFirst(result), result.stderr, result.code], [[patch], "", 0]);
  }
});

Deno.test("a rejected setting changes nothing, and the next is applied", async () => {
  const reasons = {
    "n=auto": "`/n` is a number, and `auto` is not\n  hint: to give it another kind, write JSON",
    "n=null": ":=",
    "n=": ":=",
    "b=1": "is a boolean",
    "o=[]": "is an object",
    "l={}": "is an array",
    "s:=word": "is not JSON",
    "s.a=1": "`/s` is a string",
    "l[1].a=1": "`/l/1` is a number",
    "l[3]=1": "`/l` has 2 items",
    "l.id=1": "is not an index",
    "new.a[1]=1": "`/new/a` has 0 items",
    ".:=1": "must stay an object",
  };
  for (const [assignment, reason] of Object.entries(reasons)) {
    const result = await run(["--output", "tree", ...sets(assignment, "last=1")]);
    deepStrictEqual([result.stdout, result.code], [`${BASE.slice(0, -1)},"last":1}\n`, 1]);
    match(result.stderr, /^--set: /);
    includes(result.stderr, reason);
  }
});

Deno.test("settings count for --strict, --exit-code, --stats and the limits", async () => {
  const strict = await run(["--strict", ...sets("a=1", "n=x", "c=1")]);
  deepStrictEqual([linesAfterFirst(strict), strict.code], [[add("/a", "1")], 1]);
  deepStrictEqual((await run(["--strict", ...sets("a=1")], "populate 42\n")).stdout, "");
  deepStrictEqual((await run(["--exit-code", ...sets("a=1")], "")).code, 1);
  deepStrictEqual((await run(["--exit-code", ...sets(".={}")], "")).code, 0);
  deepStrictEqual((await run(["--exit-code", ...sets("n=x")])).code, 2);
  const { stderr } = await run(["--stats", ...sets("a=1", "a=1", "a=x")], "");
  includes(stderr, "2 instructions accepted, 1 rejected, 1 patch, 1 operation");
  deepStrictEqual((await run(["--max-depth", "2", ...sets("a.b=1", "c=[1]")], "")).code, 0);
  for (const deep of ["a.b.c=1", "a=[[1]]"]) {
    includes((await run(["--max-depth", "2", ...sets(deep)], "")).stderr, "max-depth");
  }
  const long = await run(["--max-bytes", "20", ...sets(`a=${"x".repeat(21)}`)], "");
  includes(long.stderr, "--max-bytes");
});

Deno.test("no merge mode or record flag touches a setting", async () => {
  const choices = ["--merge keep", "--merge sync", "--arrays append", "--ignore /o", "--under u"];
  for (const flags of choices) {
    const settings = sets('.:={"o":{"k":1},"l":[1]}', 'o={"j":2}', "l=[2]", "m=null");
    const { stdout } = await run([...flags.split(" "), "--output", "tree", ...settings]);
    deepStrictEqual(stdout, '{"o":{"j":2},"l":[2],"m":null}\n');
  }
});

Deno.test("under --merge patch, null removes what is there", async () => {
  const settings = sets("n:=null", "l[0]:=null", "no.such=null", "l[1]=null", "s=null");
  deepStrictEqual(linesAfterFirst(await run(["--merge", "patch", ...settings])), [
    '[{"op":"remove","path":"/n"}]',
    '[{"op":"remove","path":"/l/0"}]',
    replace("/s", '"null"'),
  ]);
});

Deno.test("invertible patches of settings lead to the tree, and repeats print nothing", async () => {
  const changing = ["l[0].id=2", "l[2][0]=1", "l[1]:=null", "o.k=2", '.={"l":[]}', "l[0]=1"];
  const args = ["--merge", "patch", ...sets(...changing, "l=[1]", "l[0]=1", '.={"l":[1]}')];
  for (const flags of [[], ["--invertible"]]) {
    const patches = (await run([...flags, ...args])).stdout.trim().split("\n").map(JSON.parse);
    deepStrictEqual(patches.length, 1 + changing.length);
    deepStrictEqual(patches.flat().filter(({ op }) => op === "test").length, flags.length * 4);
    deepStrictEqual(jsonPatch.applyPatch({}, patches.flat(), true).newDocument, { l: [1] });
  }
});

Deno.test("a setting has line 0 in events, and no line in diffs and origins", async () => {
  const show = async (output, ...more) =>
    (await run(["--env", "A", "--output", output, ...more], '{"a":1,"b":[1]}', { A_A: "2" }))
      .stdout;
  includes(await show("events"), `{"source":"$A_A","line":0,"patch":[`);
  includes(
    await show("diff", ...sets("b[0]=3")),
    "@ $A_A\n~ /a: 1 -> 2\n@ --set\n~ /b/0: 1 -> 3\n",
  );
  deepStrictEqual(await show("origins", ...sets("b[0]=1")), "$A_A\t/a\t2\n--set\t/b\t[1]\n");
  deepStrictEqual(
    await show("origins", "--merge", "patch", ...sets("b[0]:=null", "c.d=1")),
    "$A_A\t/a\t2\n--set\t/b\t[]\n--set\t/c/d\t1\n",
  );
});

Deno.test("variables find their keys, in the order of their names and before --set", async () => {
  const input = '{"logLevel":"a","max-age":1,"ID":1,"id":2,"l":[{"x":1}]}';
  const variables = {
    APP_NEW__B: "2",
    APP_NEW__API_KEY: "k",
    APP_LOG_LEVEL: "5",
    APP_MAXAGE: "9",
    APP_ID: "3",
    APP_L__0__X: "4",
    APPLE: "1",
    app_x: "1",
  };
  for (const prefix of ["APP", "APP_"]) {
    const args = [...sets("max-age=7"), "--env", prefix, "--output", "tree"];
    deepStrictEqual(await run(args, input, variables), {
      code: 0,
      stdout: '{"logLevel":"5","max-age":7,"ID":3,"id":2,"l":[{"x":4}],' +
        '"new":{"api_key":"k","b":2}}\n',
      stderr: "",
    });
  }
});

Deno.test("no message shows a variable's value", async () => {
  const input = '{"n":1,"s":"x","l":[],"a_b":1,"a-b":2}';
  for (const name of ["A_N", "A_S__X", "A_L__1", "A_L__X", "A_AB", "A_", "A_X__", "A_X__Y__Z"]) {
    const args = ["--env", "A", "--max-depth", "2"];
    const result = await run(args, input, { [name]: "hunter2" });
    deepStrictEqual([linesAfterFirst(result), result.code], [[], 1]);
    ok(result.stderr.startsWith(`$${name}: `) && !/hunter2|:=/.test(result.stderr));
  }
});

Deno.test("a notice suggests __ where single underscores spell an old path", async () => {
  const input = '{"server":{"logLevel":"a","tls":{}},"l":[{"x":1}]}';
  const suggestions = {
    A_SERVER_LOG_LEVEL: "A_SERVER__LOG_LEVEL",
    A_SERVER_TLS__CERT: "A_SERVER__TLS__CERT",
    A_L_0_X: "A_L__0__X",
    A_SERVER_NAME: undefined,
    A_L_1_X: undefined,
  };
  for (const [name, suggestion] of Object.entries(suggestions)) {
    const { stderr, code } = await run(["--env", "A"], input, { [name]: "hunter2" });
    deepStrictEqual([/as in (.*)/.exec(stderr)?.[1], code], [suggestion, 0]);
    ok(!stderr.includes("hunter2"));
  }
});

Deno.test("--get ends with status 1 if nothing is there, unless the status is worse", async () => {
  deepStrictEqual(await run(["--get", "o.j"]), {
    code: 1,
    stdout: "",
    stderr: "populate: the tree has nothing at `/o/j`\n",
  });
  deepStrictEqual((await run(["--get", "o.j", "--exit-code", ...sets("n=x")])).code, 2);
  deepStrictEqual((await run(["--get", "o.j", ...sets("o.j=2")])).stdout, "2\n");
});

processTest("--env names the permission that it lacks, before any output", async (box) => {
  const runWith = (flags) =>
    box.shell(`deno run ${flags} $CLI --env APP`, { input: "{}", env: { APP_A: "1" } });
  const { code, stdout, stderr } = await runWith("");
  deepStrictEqual([code, stdout], [2, ""]);
  match(stderr, /^populate: .*--allow-env \(-E\).*\n$/);
  deepStrictEqual(
    (await runWith("'--allow-env=APP_*' --ignore-env")).stdout,
    `${add("/a", "1")}\n`,
  );
});
