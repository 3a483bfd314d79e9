import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { clusterTest, DONE, numbered } from "../support/cluster.js";
import { slow } from "../support/effort.js";
import { freePort, NatsServer } from "../support/nats_servers.js";
import { ROOT } from "../support/process.js";

const user = (name, permissions = "") => `{ user: ${name}, password: secret, ${permissions} }`;

clusterTest("tree and patches say when instructions are waiting", async (cluster) => {
  await cluster.create("t", "--partitions", "2");
  await cluster.ok(["send", "t"], numbered(0, 20));
  for (
    const [args, count] of [[["tree", "t"], 2], [["patches", "t"], 2], [["tree", "t", "/k0"], 1]]
  ) {
    match((await cluster.call(args)).stderr, RegExp(`^populate: ${count} batch.* still waiting`));
  }
});

clusterTest("a leaf node without JetStream of its own will do", async (cluster, box) => {
  const [hub] = cluster.servers;
  const [port, domain] = [freePort(), 'default_js_domain { "$G": "" }'];
  hub.config = `leafnodes { listen: 127.0.0.1:${port} }\n${domain}`;
  const config = `leafnodes { remotes: [{ url: "nats://127.0.0.1:${port}" }] }\n${domain}`;
  const leaf = new NatsServer(box.folder, { config, jetstream: false });
  cluster.servers.push(leaf);
  await hub.start();
  await leaf.start();
  await cluster.ok(["create", "t", "--partitions", "1"]);
  cluster.address = ["--server", leaf.url];
  cluster.work("t");
  await cluster.ok(["send", "t"], ":a");
  await cluster.matchesCommand("t", [], ":a");
}, { startsItself: true });

clusterTest(
  "a create that fails leaves nothing, and a sender resumes at max_streams",
  async (cluster, box) => {
    cluster.logIn("admin");
    for (
      const [name, partitions, message] of [["admin", "2", /maximum number of streams/], [
        "nokv",
        "1",
        /\$KV\./,
      ]]
    ) {
      const { code, stderr } = await cluster.logIn(name).call([
        "create",
        "t",
        "--partitions",
        partitions,
      ]);
      match(stderr, message);
      deepStrictEqual([code, await cluster.streams()], [2, []]);
    }
    await cluster.logIn("admin").create("t", "--partitions", "1");
    box.write("log", ":a\n");
    for (let run = 0; run < 2; run++) {
      await cluster.ok([
        "send",
        "t",
        "--sender",
        "s",
        `${box.folder}/log`,
      ]);
    }
    strictEqual((await cluster.streams()).length, 7);
  },
  {
    config: `accounts { A { jetstream { max_streams: 7 }, users: [
    ${user("admin")}, ${user("nokv", 'permissions: { publish: { deny: "$KV.>" } }')}
  ] } }`,
  },
);

slow(clusterTest)(
  "each command works with the permissions that the manual gives it",
  async (cluster, box) => {
    const manual = Deno.readTextFileSync(`${ROOT}docs/cluster.md`).split("## Permissions")[1];
    const rows = [...manual.split("\n## ")[0].matchAll(/^\| (?:All|`(\w+)`).*?\|(.*)\|(.*)\|$/gm)];
    const subjects = (verb, column) =>
      JSON.stringify(
        rows.filter((row) => !row[1] || row[1] === verb)
          .flatMap((row) => row[column].match(/(?<=`)[$_p][^` ]*\.[^` ]*(?=`)/g) ?? []),
      );
    const users = ["create", "send", "work", "status", "patches", "tree", "delete"].map((verb) =>
      user(verb, `permissions: { publish: ${subjects(verb, 2)}, subscribe: ${subjects(verb, 3)} }`)
    );
    const deaf = user("deaf", 'permissions: { subscribe: "_INBOX.>" }');
    for (const server of cluster.servers) {
      server.config = `authorization { users: [${users}, ${deaf}] }`;
    }
    await Promise.all(cluster.servers.map((server) => server.start()));
    const run = (verb, ...args) => cluster.logIn(verb).ok([verb, "t", ...args]);
    await run("create", "--partitions", "1", "--replicas", "3");
    const worker = cluster.logIn("work").work("t");
    box.write("log", ":a\n");
    await run("send", "--sender", "s", `${box.folder}/log`);
    await run("status", "--wait");
    strictEqual(await run("tree"), '{"a":{}}\n');
    await run("patches");
    deepStrictEqual(await worker.kill("SIGTERM"), { ...DONE, code: 143 });
    const { code, stderr } = await cluster.logIn("deaf").call([
      "send",
      "t",
      "--sender",
      "s",
      `${box.folder}/log`,
    ]);
    match(
      `${code} ${stderr}`,
      /^0 populate: warning: going on without a permission .*Subscription to "populate\./,
    );
    await run("delete");
  },
  { servers: 3, startsItself: true },
);
