/** Slow runs with faults, on three servers with three replicas: `deno task test:faults`. */

import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import {
  clusterTest,
  DONE,
  eventually,
  noise,
  numbered,
  pause,
  replay,
} from "../support/cluster.js";

const APPEND = ["--arrays", "append"];
let seed = Number(Deno.args[0] ?? 2901041);
const roll = (bound) => ((seed = Math.imul(seed, 1103515245) + 12345 | 0) >>> 8) % bound;
const SEND = ["send", "t", "--sender", "web", "log*"];

/** Lines whose patches soon call for a snapshot. */
const heavy = (from, to) =>
  numbered(from, to).replace(
    /^\{"k(\d+)":\[(\d+)\]/gm,
    (start, key, n) => `${start},"f${key}":"${n.repeat(1500)}"`,
  );

function faultTest(name, body, { partitions = 4, lease = 3 } = {}) {
  clusterTest(name, async (cluster, box) => {
    await cluster.create("t", "--partitions", `${partitions}`, ...APPEND);
    if (lease) await cluster.shortenLeases("t", lease);
    await body(cluster, box);
  }, { servers: 3 });
}

/** Appends to the log, and rotates it now and then, until `during` is over. Gives all the lines. */
async function whileLogging(box, during) {
  let [count, isOver] = [0, false];
  box.write("log", "");
  const writing = (async () => {
    for (let turn = 1; !isOver; turn++, await pause(40)) {
      box.append("log", heavy(count, count += 1 + roll(20)));
      if (turn % 100 > 0) continue;
      box.rename("log", `log-${20260000 + turn / 100}`);
      box.write("log", "");
    }
  })();
  try {
    await during();
  } finally {
    isOver = true;
    await writing;
  }
  return heavy(0, count);
}

async function workersOf(cluster) {
  return (await cluster.status("t")).partitions.map(({ worker }) =>
    Number(worker?.split("-").at(-1))
  );
}

const hasAll = async (cluster, { child }) =>
  (await workersOf(cluster)).every((it) => it === child.pid);
const wasKilled = async ({ child }) => strictEqual((await child.status).signal, "SIGKILL");

faultTest("workers and a sender are killed at random", async (cluster, box) => {
  const starts = [
    () => cluster.start([...SEND, "--follow"]),
    () => cluster.work("t"),
    () => cluster.work("t"),
  ];
  const follower = cluster.start(["patches", "t", "--follow"]);
  const printed = follower.readUntil((text) => text.slice(-100).includes('"/end"'));
  const input = await whileLogging(box, async () => {
    const running = starts.map((start) => start());
    for (let kills = 0; kills < 18; kills++) {
      await pause(300 + roll(2000));
      const victim = roll(2) && 1 + roll(2);
      deepStrictEqual(await running[victim].kill("SIGKILL"), { ...DONE, code: 137 });
      running[victim] = starts[victim]();
    }
    await running[0].end();
  });
  deepStrictEqual(await cluster.start(SEND).finish(), DONE);
  await cluster.matchesCommand("t", APPEND, input);
  await pause(1500);
  await cluster.ok(["send", "t"], ":end");
  deepStrictEqual(replay(await printed), JSON.parse(await cluster.ok(["tree", "t"])));
});

faultTest("leaders are killed, one after another, and come back", async (cluster, box) => {
  const tree = await cluster.tree("t");
  const streams = [tree.output(0), tree.input(1), tree.output(2)];
  const workers = [cluster.work("t"), cluster.work("t")];
  const sender = cluster.start([...SEND, "--follow"]);
  const input = await whileLogging(box, async () => {
    for (const { server, name } of streams) {
      await pause(2000 + roll(2000));
      const info = () => server.retry(() => server.manager.streams.info(name));
      await eventually(async () => (await info()).cluster.leader);
      const { cluster: { leader }, state } = await info();
      const victim = cluster.servers.find(({ name }) => name === leader);
      await victim.kill();
      await eventually(async () => (await info()).state.last_seq > state.last_seq + 10);
      await victim.start();
      await eventually(async () =>
        (await cluster.streams()).every(({ cluster }) =>
          cluster.replicas?.every((it) => it.current)
        )
      );
    }
  });
  deepStrictEqual(await sender.kill("SIGTERM"), { ...DONE, code: 143 });
  deepStrictEqual(await cluster.start(SEND).finish(), DONE);
  await cluster.matchesCommand("t", APPEND, input);
  ok(workers.every(({ hasEnded }) => !hasEnded));
}, { lease: 0 });

faultTest("a worker that wakes after its lease has its write refused", async (cluster) => {
  const sleeper = cluster.work("t", "SIGSTOP before patches 2");
  await cluster.ok(["send", "t"], numbered(0, 100));
  await cluster.folded("t");
  await cluster.ok(["send", "t"], numbered(100, 200));
  const heir = cluster.work("t");
  await eventually(() => hasAll(cluster, heir));
  await cluster.folded("t");
  heir.child.kill("SIGSTOP");
  const output = (await cluster.tree("t")).output(0);
  const { last_seq } = await output.state();
  sleeper.child.kill("SIGCONT");
  // Its next message is a new claim, once the heir's lease has run out in turn.
  await eventually(() => output.find(last_seq + 1));
  strictEqual(output.kindOf(await output.next(last_seq + 1, true)), "claim");
  heir.child.kill("SIGCONT");
  await cluster.ok(["send", "t"], numbered(200, 300));
  await cluster.matchesCommand("t", APPEND, numbered(0, 300));
}, { partitions: 1 });

faultTest("workers are killed in a snapshot, a hand-over and a large patch", async (cluster) => {
  const large = (n) => `{"k0":["${noise(3e6, n)}"]}\n`;
  let input = "";
  const send = (text) => (input += text, cluster.ok(["send", "t"], text));
  const faults = [
    "after snapshot 1",
    "after keys 1",
    "after claim 1",
    "after piece 2",
    "after patches 1",
  ];
  for (const [i, fault] of faults.entries()) {
    const worker = cluster.work("t", `SIGKILL ${fault}`);
    await send(i < 2 ? heavy(i * 2000, i * 2000 + 2000) : large(i));
    await wasKilled(worker);
  }
  const [giver, taker] = [cluster.work("t"), "SIGKILL after claim 1"];
  await eventually(() => hasAll(cluster, giver));
  const dying = cluster.work("t", taker);
  await send(numbered(4000, 4100));
  await wasKilled(dying);
  await send(numbered(4100, 4200));
  await cluster.matchesCommand("t", APPEND, input);
}, { partitions: 2 });

faultTest("a sender is killed at each step of a 3 MB instruction", async (cluster, box) => {
  cluster.work("t");
  box.write("log", "");
  const faults = [
    "after piece 2",
    "after round 1",
    "after pieces\\..* 2",
    "before large 1",
    "after large 1",
  ];
  for (const [i, fault] of faults.entries()) {
    box.append("log", `{"k0":["${noise(3e6, i)}"],"k1":[${i}],"k2":[${i}]}\n`);
    await wasKilled(cluster.start(SEND, { fault: `SIGKILL ${fault}` }));
    deepStrictEqual(await cluster.start(SEND).finish(), DONE);
  }
  await cluster.matchesCommand("t", APPEND, box.read("log"));
  await cluster.dropsPieces("t");
});

faultTest(
  "a sender that is back late, its log rotated or gone, repeats nothing",
  async (cluster, box) => {
    const { manager } = await cluster.server();
    for (const { config: { name } } of await cluster.streams()) {
      if (name.includes("-in-")) await manager.streams.update(name, { duplicate_window: 1e8 });
    }
    cluster.work("t");
    box.write("log", numbered(0, 100));
    await wasKilled(cluster.start(SEND, { fault: "SIGKILL after batch 1" }));
    await pause(1000);
    box.append("log", numbered(100, 150));
    box.rename("log", "log.1");
    box.write("log", numbered(150, 200));
    deepStrictEqual(await cluster.start(SEND).finish(), DONE);
    box.append("log", numbered(200, 250));
    await wasKilled(cluster.start(SEND, { fault: "SIGKILL before batch 1" }));
    box.write("log", numbered(250, 300));
    strictEqual((await cluster.start(SEND).finish()).code, 0);
    await cluster.matchesCommand("t", APPEND, numbered(0, 300));
  },
);

faultTest("a sender that wakes after another has taken its ID is refused", async (cluster, box) => {
  cluster.work("t");
  box.write("log", numbered(0, 100));
  const sleeper = cluster.start(SEND, { fault: "SIGSTOP before round 1" });
  await eventually(async () =>
    (await cluster.streams()).some(({ config, state }) =>
      config.name.includes("sender") && state.messages
    )
  );
  deepStrictEqual(await cluster.start(SEND).finish(), DONE);
  sleeper.child.kill("SIGCONT");
  const { code, stderr } = await sleeper.finish();
  deepStrictEqual([code, stderr], [
    2,
    "populate: another sender is using the ID `web`; give each sender its own\n",
  ]);
  await cluster.matchesCommand("t", APPEND, numbered(0, 100));
});

clusterTest("of two creates at once, one wins", async (cluster) => {
  await Promise.all(Array.from({ length: 6 }, async (_, n) => {
    const results = await Promise.all(
      ["deep", "keep"].map((merge) =>
        cluster.call(["create", `t${n}`, "--replicas", "3", "--partitions", "1", "--merge", merge])
      ),
    );
    deepStrictEqual(results.map(({ code }) => code).sort(), [0, 2], JSON.stringify(results));
    const { merge } = (await cluster.tree(`t${n}`)).definition.options;
    strictEqual(results[merge === "deep" ? 0 : 1].code, 0);
    match(results[merge === "deep" ? 1 : 0].stderr, /already exists with other options/);
  }));
  strictEqual((await cluster.streams()).length, 6 * 6);
}, { servers: 3 });

faultTest("what is stored follows the tree, through five million lines", async (cluster) => {
  const { WORKLOADS } = await import("../../bench/workloads.ts");
  await cluster.create("churn");
  cluster.work("churn");
  const sender = cluster.start(["send", "churn"]);
  let [text, count, most] = ["", 0, 0];
  for (const line of WORKLOADS.churnJson(5e6)) {
    text += line;
    if (++count % 250_000 > 0) continue;
    await sender.send(text);
    text = "";
    await cluster.folded("churn");
    most = Math.max(most, await cluster.storedBytes());
  }
  deepStrictEqual(await sender.finish(), DONE);
  // All its patches would take 30 MB, deflated, and so would its instructions.
  ok(most < 15e6, `${most} bytes`);
  strictEqual(Object.keys(JSON.parse(await cluster.ok(["tree", "churn"]))).length, 400);
});
