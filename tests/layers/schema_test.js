import { deepStrictEqual, doesNotMatch, rejects, strictEqual } from "node:assert/strict";
import { z } from "zod";
import { loadLayers } from "../../layers.ts";
import { processTest } from "../support/process.js";

const WITHHELD = "not accepted (the reason is left out, as it may quote a variable)";
const issuesOf = ({ message }) => message.split("\n  ").slice(1);

Deno.test("a tree that fits is left as it is, without defaults or transforms", async () => {
  const schema = z.object({ size: z.string().transform(Number), host: z.string().default("a") });
  const tree = await loadLayers([{ size: "1", extra: 2 }], { schema });
  deepStrictEqual(tree.toJSON(), { size: "1", extra: 2 });
});

Deno.test("an async schema is awaited, and a path may have its keys in objects", async () => {
  const schema = z.object({ a: z.number().refine((it) => Promise.resolve(it > 1), "small") });
  await rejects(loadLayers([{ a: 1 }], { schema }), { message: /\/a \(layers\[0\]\): small/ });
  const issues = [{ message: "no\x1b", path: [{ key: "a/b" }, { key: 0 }] }, { message: "all" }];
  const byHand = { "~standard": { version: 1, validate: () => ({ issues }) } };
  const error = await loadLayers([{ "a/b": [1] }], { schema: byHand }).catch((it) => it);
  deepStrictEqual(issuesOf(error), ["/a~1b/0 (layers[0]): no\\u001b", "the whole tree: all"]);
});

processTest("a failure gives each bad value's pointer and origin", async (box) => {
  const path = `${box.folder}/a.json`;
  box.write("a.json", '{\n  "port": "80",\n  "hosts": ["a", 1]\n}\n');
  const schema = z.object({
    port: z.number("no number"),
    hosts: z.array(z.string("no string")),
    name: z.string("missing"),
    size: z.number().max(1, "large"),
  });
  const error = await loadLayers([path], { schema, set: "size=2" }).catch((it) => it);
  deepStrictEqual([error.name, error.code, error.source], ["PopulateError", "schema", path]);
  deepStrictEqual(issuesOf(error), [
    `/port (${path}:2): no number`,
    `/hosts/1 (${path}:3): no string`,
    "/name (not set): missing",
    "/size (--set): large",
  ]);
});

processTest("no failure shows a variable's value", async () => {
  const variables = { SCHEMA_TEST_DB__PIN: "x7", SCHEMA_TEST_KEYS: '["hunter2"]' };
  const schema = z.any().superRefine(({ db, keys }, context) => {
    const issue = (message, ...path) => context.addIssue({ code: "custom", message, path });
    issue(db.pin, "db", "pin");
    issue(JSON.stringify(db), "db");
    issue(keys[0], "keys", 0);
    issue(`differs from ${keys[0]}`, "db", "host");
    issue("missing", "db", "name");
  });
  for (const [name, value] of Object.entries(variables)) Deno.env.set(name, value);
  try {
    const options = { schema, env: "SCHEMA_TEST", set: ["db.host=a", "keys[1]=b"] };
    const error = await loadLayers([], options).catch((it) => it);
    doesNotMatch(Deno.inspect(error), /x7|hunter2/);
    strictEqual(error.source, "$SCHEMA_TEST_DB__PIN");
    deepStrictEqual(issuesOf(error), [
      `/db/pin ($SCHEMA_TEST_DB__PIN): ${WITHHELD}`,
      `/db (--set): ${WITHHELD}`,
      `/keys/0 (--set): ${WITHHELD}`,
      `/db/host (--set): ${WITHHELD}`,
      "/db/name (not set): missing",
    ]);
  } finally {
    for (const name of Object.keys(variables)) Deno.env.delete(name);
  }
});
