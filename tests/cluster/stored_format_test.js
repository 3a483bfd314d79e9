import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { headers } from "../../src/cluster/nats/client.ts";
import { newDefinition } from "../../src/cluster/store/definition.ts";
import { settingsFrom } from "../../src/options/settings.ts";
import { clusterTest, replay } from "../support/cluster.js";
import { ROOT } from "../support/process.js";

/**
 * The fixture has the streams of a tree `old` as release 0.3.0 left them, each message as its
 * sequence number, subject, headers and data in base64. There is a snapshot, a backlog with a batch
 * in pieces, and a sender that was killed when it had delivered half of its last round.
 */
const FOLDER = `${ROOT}tests/fixtures/cluster_1`;

async function restore({ manager, jetstream }) {
  for (const { config, messages } of JSON.parse(Deno.readTextFileSync(`${FOLDER}/streams.json`))) {
    await manager.streams.add(config);
    const first = messages[0]?.seq ?? 1;
    // Stand-ins for what had been dropped give the others their numbers.
    for (let seq = 1; seq < first; seq++) await jetstream.publish(messages[0].subject);
    if (first > 1) await manager.streams.purge(config.name);
    for (const { seq, subject, fields, data } of messages) {
      const options = { headers: headers() };
      for (const [name, value] of Object.entries(fields)) options.headers.set(name, value);
      strictEqual(
        (await jetstream.publish(subject, Buffer.from(data, "base64"), options)).seq,
        seq,
      );
    }
  }
}

clusterTest("a tree of format 1 opens, and its sender and backlog go on", async (cluster, box) => {
  await restore(await cluster.server());
  const log = Deno.readTextFileSync(`${FOLDER}/log`);
  const expected = JSON.parse(Deno.readTextFileSync(`${FOLDER}/tree.json`));
  box.write("log", `${log}{"id":"a","list":["new"]}\n`);
  expected.a.list.push("new");
  strictEqual((await cluster.start(["send", "old", "--sender", "web", "log"]).finish()).code, 0);
  cluster.work("old");
  await cluster.folded("old");
  deepStrictEqual(JSON.parse(await cluster.ok(["tree", "old"])), expected);
  deepStrictEqual(replay(await cluster.ok(["patches", "old"])), expected);
  for (const key of Object.keys(expected)) {
    deepStrictEqual(JSON.parse(await cluster.ok(["tree", "old", `/${key}`])), expected[key]);
  }
});

Deno.test("only a tree with an option that release 0.3.0 lacks has version 2", () => {
  const stored = (given) => {
    const { version, options } = newDefinition("t", settingsFrom(given, ["create"]));
    return [version, Object.keys(options).join(" ")];
  };
  const old = "merge arrays itemKey flags expand symbols take key deleteWhen ignore under";
  deepStrictEqual(stored({ arrays: "union", ignore: "/a" }), [1, old]);
  deepStrictEqual(stored({ only: "a" }), [2, old.replace("ignore", "ignore only")]);
  deepStrictEqual(stored({ arrays: "a=union" }), [2, old.replace("arrays", "arrays arraysAt")]);
});
