import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { main } from "../../src/cluster/main.ts";
import { prefixOf } from "../../src/cluster/store/names.ts";
import { clusterTest, eventually } from "../support/cluster.js";
import { callMain } from "../support/command.js";
import { slow } from "../support/effort.js";

const refusal = (message) => ({ code: 2, stdout: "", stderr: `populate: ${message}\n` });

const BAD_USAGE = [
  ["", /^start with create, send, work, patches, tree, status, delete or --help/],
  ["make t", /^`make` is no command; start with create/],
  ["send", /^send needs the name of a tree/],
  ["work t u", /^work has no use for `u`/],
  ["create t --merge sync", /^--merge sync needs --key on a cluster/],
  ["create t --merge keep --arrays append", /^--arrays needs --merge deep or patch/],
  ["create t --partitions 0", /^--partitions must be a whole number from 1 to 1024, not `0`/],
  ["create t --replicas 6", /^--replicas must be a whole number from 1 to 5/],
  ["create t --scan", /^--scan goes with send, not with create/],
  ["send t --key /id", /^--key goes with create, not with send/],
  ["send t --resume", /^--resume is only for cli.ts; --sender ID resumes/],
  ["send t --sender web", /^stdin cannot be resumed/],
  ["send t --follow", /^--follow needs a FILE/],
  ["tree t name", /^`name` is no JSON Pointer/],
  ["status t --wiat", /did you mean --wait\?/],
  ["send t nats://me:secret@127.0.0.1:1", /^a server's URL goes after --server\n$/],
  ["send t --server http://127.0.0.1:1", /^--server must be nats:/],
  ["send t --server nats://me:sec/ret@127.0.0.1:1", /^--server must be (?!.*sec\/)/],
  ["send t --creds /nowhere/x", /^cannot use the credentials in \/nowhere\/x/],
];

Deno.test("bad usage is refused before any server is asked", async () => {
  for (const [line, message] of BAD_USAGE) {
    const args = [...line.split(" ").filter(Boolean), "--server", "127.0.0.1:1"];
    const { code, stdout, stderr } = await callMain("none", (it) => main(args, it));
    match(stderr.replace("populate: ", ""), message);
    deepStrictEqual([code, stdout], [2, ""]);
  }
});

clusterTest("create can be repeated, but not with other options", async (cluster) => {
  const flags = ["--partitions", "2", "--merge", "sync", "--key", "/id"];
  await cluster.create("t", ...flags);
  const count = (await cluster.streams()).length;
  await cluster.create("t", ...flags);
  deepStrictEqual(
    await cluster.call(["create", "t", "--key", "/id"]),
    refusal(
      'the tree `t` already exists with other options (--partitions was 2, --merge was "sync"); nothing was changed',
    ),
  );
  match((await cluster.call(["create", "u", "--replicas", "3"])).stderr, /too few servers/);
  strictEqual((await cluster.streams()).length, count);
});

slow(clusterTest)(
  "names are text, and delete takes one tree and nothing else",
  async (cluster, box) => {
    const names = [
      "a",
      "a_b",
      "a-b",
      "ab",
      "A",
      "a.b",
      "a.*",
      ">",
      "a b\r\nPUB x 0",
      "é/..",
      "x".repeat(300),
    ];
    const { manager } = await cluster.server();
    await manager.streams.add({ name: "populate-a", subjects: ["a.>"] });
    const workers = [];
    for (const name of names) {
      await cluster.create(name, "--partitions", "1");
      box.write("log", `${JSON.stringify({ [name]: 1 })}\n`);
      await cluster.ok(["send", name, "--sender", name, `${box.folder}/log`]);
      if (workers.length < 2) workers.push(cluster.work(name));
    }
    await Promise.all(["a", "a_b"].map((name) => cluster.folded(name)));
    const before = (await cluster.streams()).length - 1;
    await cluster.ok(["delete", "a"]);
    strictEqual((await cluster.streams()).length - 1, before - before / names.length);
    deepStrictEqual(await workers[0].finish(), refusal("the tree `a` has been deleted"));
    strictEqual(await cluster.ok(["tree", "a_b"]), '{"a_b":1}\n');
    for (const name of names.slice(2)) {
      strictEqual((await cluster.status(name)).partitions[0].behind, 1);
    }
    for (const verb of ["send", "work", "patches", "tree", "status", "delete"]) {
      deepStrictEqual(
        await cluster.call([verb, "a"]),
        refusal("there is no tree `a` on this server; `create` makes one"),
      );
    }
    for (const name of names.slice(1)) await cluster.ok(["delete", name]);
    deepStrictEqual((await cluster.streams()).map(({ config }) => config.name), ["populate-a"]);
  },
);

slow(clusterTest)("those who knew a deleted tree leave its namesake alone", async (cluster) => {
  await cluster.create("t", "--partitions", "1");
  const sender = cluster.start(["send", "t"]);
  await sender.send(":old\n");
  await eventually(async () => (await cluster.status("t")).partitions[0].behind === 1);
  await cluster.ok(["delete", "t"]);
  await cluster.create("t", "--partitions", "1");
  deepStrictEqual(await sender.finish(":late\n"), refusal("the tree `t` has been deleted"));
  strictEqual((await cluster.status("t")).partitions[0].behind, 0);
});

clusterTest("a tree of a later format is refused, and left as it is", async (cluster) => {
  const { buckets } = await cluster.server();
  await (await buckets.create(prefixOf("t"))).put("definition", '{"version":3}');
  for (const verb of ["create", "send", "work", "patches", "tree", "status", "delete"]) {
    const { code, stderr } = await cluster.call([verb, "t"]);
    match(
      stderr,
      /^populate: the tree `t` is stored in format 3, and this release knows only 1 and 2/,
    );
    strictEqual(code, 2);
  }
  ok((await cluster.streams()).length === 1);
});

clusterTest("a tree with an unknown option is refused", async (cluster) => {
  const { buckets } = await cluster.server();
  const definition = { version: 2, options: { merge: "deep", laterOn: true } };
  await (await buckets.create(prefixOf("t"))).put("definition", JSON.stringify(definition));
  for (const verb of ["create", "send", "work"]) {
    deepStrictEqual(
      await cluster.call([verb, "t"]),
      refusal(
        "the tree `t` has the option `--later-on`, which this release does not know; use a later one",
      ),
    );
  }
});
