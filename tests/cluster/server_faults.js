/** Servers that are full, refuse writes or lose messages. Part of `deno task test:faults`. */

import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import {
  accountOf,
  clusterTest,
  DONE,
  eventually,
  noise,
  numbered,
  pause,
} from "../support/cluster.js";

const APPEND = ["--arrays", "append"];
const bulky = (count, keys) =>
  Array.from(
    { length: count },
    (_, n) => `{"k${n % keys}":{"n":[${n}],"pad":"${noise(1000, n)}"}}\n`,
  ).join("");
const outcome = ({ code, stderr }) => `${code} ${stderr}`;

/** Leaves three batches in each of two partitions. */
async function sendThrice(cluster) {
  await cluster.create("t", "--partitions", "2", ...APPEND);
  for (const n of [0, 20, 40]) await cluster.ok(["send", "t"], numbered(n, n + 20));
  return await cluster.tree("t");
}

for (
  const [what, lose, missing] of [
    ["one batch", (inbox) => inbox.drop(3), "1 batch of instructions, message 3, is"],
    ["the last batch", (inbox) => inbox.drop(4), "1 batch of instructions, message 4, is"],
    [
      "all batches",
      (inbox) => inbox.dropAll(),
      "3 batches of instructions, from message 2 to 4, are",
    ],
  ]
) {
  clusterTest(`the loss of ${what} stops that partition, and says so`, async (cluster) => {
    const tree = await sendThrice(cluster);
    await lose(tree.input(0));
    const worker = cluster.work("t");
    const reason = `${missing} missing from the stream ${tree.input(0).name}`;
    const message = `populate: partition 0 has stopped: ${reason}\n`;
    const waited = await cluster.call(["status", "t", "--wait"]);
    deepStrictEqual([waited.code, waited.stderr.endsWith(message)], [2, true]);
    for (const verb of ["tree", "patches"]) {
      strictEqual(outcome(await cluster.call([verb, "t"])), `2 ${message}`);
    }
    const { partitions } = await cluster.status("t");
    deepStrictEqual(partitions.map(({ behind, lost }) => [behind > 0, lost]), [[true, reason], [
      false,
      undefined,
    ]]);
    ok((await cluster.ok(["status", "t"])).includes(`stopped: ${reason}`));
    strictEqual((await worker.kill("SIGTERM")).stderr, message);

    // As the manual says, an operator accepts the loss by removing the receipts.
    await tree.pieces.dropKind("receipt.in-0");
    cluster.work("t");
    await cluster.folded("t");
    await cluster.ok(["tree", "t"]);
  });
}

clusterTest("folded batches may vanish, and so may numbers that no batch had", async (cluster) => {
  const inbox = (await sendThrice(cluster)).input(0);
  const worker = cluster.work("t");
  await cluster.folded("t");
  await worker.kill("SIGKILL");
  await cluster.shortenLeases("t", 1);
  await inbox.dropAll();
  const useUpNumber = async () => inbox.drop(await inbox.tryToAppend("batch", new Uint8Array()));
  await useUpNumber();
  await cluster.ok(["send", "t"], numbered(60, 80));
  await useUpNumber();
  cluster.work("t");
  await cluster.matchesCommand("t", APPEND, numbered(0, 80));
});

clusterTest("lost patches and a sender's lost position are errors", async (cluster, box) => {
  const tree = await sendThrice(cluster);
  box.write("log", numbered(60, 80));
  const send = () => cluster.call(["send", "t", "--sender", "s", `${box.folder}/log`]);
  deepStrictEqual(await send(), DONE);
  const worker = cluster.work("t");
  await cluster.folded("t");
  await worker.kill("SIGTERM");
  await tree.output(0).drop((await tree.output(0).state()).last_seq);
  match(
    outcome(await cluster.call(["tree", "t"])),
    /^2 populate: the .*patches.*out-0 are missing\n$/,
  );
  cluster.work("t");
  await eventually(async () =>
    /out-0 are missing/.test((await cluster.status("t")).partitions[0].lost)
  );
  const { config } = (await cluster.streams()).find(({ config }) => config.name.includes("sender"));
  await tree.server.manager.streams.purge(config.name);
  match(outcome(await send()), /^2 populate: the position of the sender `s` is missing/);
});

clusterTest("an account that has been full goes on once it has room", async (cluster, box) => {
  const [server] = cluster.servers;
  await cluster.logIn("me").create("t", "--partitions", "2", ...APPEND);
  box.write("log", bulky(9000, 9000));
  const send = () => cluster.call(["send", "t", "--sender", "s", `${box.folder}/log`]);
  match(outcome(await send()), /^2 .* is full/);
  const worker = cluster.work("t");
  await cluster.folded("t");
  match(outcome(await send()), /^2 .* is full/);
  await worker.end();
  await server.kill();
  server.config = accountOf("500MB");
  await server.start();
  await cluster.shortenLeases("t", 1);
  deepStrictEqual(await send(), DONE);
  cluster.work("t");
  await cluster.matchesCommand("t", APPEND, box.read("log"));
}, { config: accountOf("6MB") });

clusterTest(
  "a worker empties a server that is full of updates to a small tree",
  async (cluster, box) => {
    await cluster.create("t", "--partitions", "64");
    const line = (n) => `{"host${n * 7919 % 500}":{"a":"${noise(8, n)}","b":${n % 97},"c":${n}}}\n`;
    box.write("log", Array.from({ length: 300_000 }, (_, n) => line(n)).join(""));
    const send = () => cluster.call(["send", "t", "--sender", "s", `${box.folder}/log`]);
    match(outcome(await send()), /^2 .* is full/);
    const worker = cluster.work("t");
    for (let tries = 0; await cluster.folded("t"), (await send()).code !== 0;) ok(++tries < 10);
    await cluster.matchesCommand("t", [], box.read("log"));
    ok(!worker.hasEnded);
  },
  { jetstream: "max_file_store: 4MB" },
);

clusterTest("a worker gives up on a server that is too small for the tree", async (cluster) => {
  await cluster.logIn("me").create("t", "--partitions", "1");
  // Its patches are larger than the instruction, since each names its whole path.
  const keys = (value) => Array.from({ length: 20 }, (_, n) => `"${n}":${value}`);
  const input = [1, 2].map((value) => `{"${noise(40_000)}":{${keys(value)}}}\n`).join("");
  await cluster.ok(["send", "t"], input);
  match(outcome(await cluster.work("t").finish()), /^2 .* is full; .* give it more room\n$/);
  strictEqual((await cluster.status("t")).partitions[0].behind, 1);
}, { config: accountOf("200KB") });

clusterTest("delete ends a sender and a reader that are idle", async (cluster, box) => {
  await cluster.create("t", "--partitions", "1");
  box.write("log", ":a\n");
  cluster.work("t");
  const idle = [["send", "t", "--sender", "s", "--follow", "log"], ["patches", "t", "--follow"]]
    .map((args) => cluster.start(args));
  await idle[1].readLines(1);
  await pause(2500);
  await cluster.ok(["delete", "t"]);
  for (const running of idle) {
    match(outcome(await running.finish()), /^2 [^]*the tree `t` has been deleted\n$/);
  }
});

clusterTest(
  "a worker loads a large tree without being cut off as a slow consumer",
  async (cluster) => {
    await cluster.create("t", "--partitions", "128");
    const first = cluster.work("t");
    const input = Array.from({ length: 400 }, (_, n) => `{"k${n}":"${noise(100_000, n)}"}\n`).join(
      "",
    );
    await cluster.ok(["send", "t"], input);
    await cluster.folded("t");
    await first.kill("SIGTERM");
    cluster.work("t");
    await cluster.ok(["send", "t"], numbered(0, 400, 400).replaceAll('"k', '"new'));
    await cluster.folded("t");
    ok(!/Slow Consumer/.test(cluster.servers[0].log));
  },
  { config: "max_pending: 16MB" },
);
